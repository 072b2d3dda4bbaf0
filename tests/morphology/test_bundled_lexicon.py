import conllu
import pytest
import spacy

import hr_depparse.components.analyzer  # noqa: F401
from hr_depparse import bundled

pytestmark = pytest.mark.skipif(
    "default" not in bundled.pipeline_names(), reason="needs the bundled pipeline"
)


@pytest.fixture(scope="module")
def analyzer():
    return spacy.blank("hr").add_pipe("hr_analyzer").analyzer


@pytest.mark.parametrize(
    ("form", "lemma", "msd"),
    [
        ("Dođoše", "doći", "Vma3p"),
        ("sjedoše", "sjesti", "Vma3p"),
        ("Rekosmo", "reći", "Vma1p"),
        ("gledahu", "gledati", "Vme3p"),
        ("Pjevahu", "pjevati", "Vme3p"),
        ("mnome", "ja", "Pp1-si"),
        ("Kumrovcu", "Kumrovec", "Npmsl"),
        ("Karlovcu", "Karlovac", "Npmsl"),
        ("Čakovcu", "Čakovec", "Npmsl"),
        ("30-minutnom", "30-minutni", "Agpmsly"),
        ("45-godišnjeg", "45-godišnji", "Agpmsgy"),
        ("HNK-om", "HNK", "Npmsi"),
        ("kulturno-umjetničkih", "kulturno-umjetnički", "Agpnpgy"),
        ("crno-bijelih", "crno-bijel", "Agpmpgy"),
    ],
)
def test_hard_words_have_one_lemma(analyzer, form, lemma, msd):
    readings = analyzer.analyze(form)
    assert msd in [reading.msd for reading in readings]
    assert {reading.lemma for reading in readings} == {lemma}


def test_readings_hold_the_gold_msd_and_little_else(analyzer, data_dir):
    sentences = conllu.parse((data_dir / "hr_set-ud-dev.conllu").read_text("utf-8"))
    words = [word for sentence in sentences for word in sentence if word["xpos"] != "Z"]
    offered = [[reading.msd for reading in analyzer.analyze(word["form"])] for word in words]
    assert sum(word["xpos"] in msds for word, msds in zip(words, offered)) / len(words) >= 0.98
    assert sum(map(len, offered)) / len(words) <= 7


@pytest.mark.parametrize("form", ["IT", "WHO", "NEWS"])
def test_a_foreign_word_in_capitals_keeps_them(analyzer, form):
    assert {r.lemma for r in analyzer.analyze(form) if r.msd == "Xf"} == {form}
