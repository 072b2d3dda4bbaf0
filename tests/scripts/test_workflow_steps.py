"""Single scripts of the workflow. tests/test_workflow.py runs them together."""

import runpy
from http.client import IncompleteRead
from pathlib import Path
from unittest.mock import MagicMock

import pytest
import spacy

from hr_depparse.annotations.gold import SOFT_TAGS
from hr_depparse.training.bundling import assemble

SCRIPTS = Path(__file__).parents[2] / "scripts"
CONFIG = """
[paths]
network = null
[nlp]
lang = "hr"
pipeline = ["sentencizer","hr_ner"]
[components]
[components.sentencizer]
source = ${paths.network}
[components.hr_ner]
source = ${paths.network}
"""


def script(name):
    return runpy.run_path(str(SCRIPTS / f"{name}.py"))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (IncompleteRead(b"1"), "could not be fetched"),
        (b"<html>", "mirror/hr_set-ud-train.conllu has the git blob SHA-1"),
    ],
)
def test_a_bad_download_gets_one_line_and_is_not_kept(monkeypatch, tmp_path, answer, message):
    urlopen = MagicMock()
    urlopen.return_value.__enter__.return_value.read.side_effect = [answer]
    monkeypatch.setattr("urllib.request.urlopen", urlopen)
    with pytest.raises(SystemExit, match=message):
        script("prepare_data")["read_or_fetch"](tmp_path / "hr_set-ud-train.conllu", "mirror")
    assert not list(tmp_path.iterdir())


def test_a_teacher_with_no_entities_labels_text():
    teacher, steps = spacy.load("hr_depparse", exclude=["hr_ner"]), script("label_text")
    sentences = steps["split_sentences"](teacher, ["Ana spava."], set())
    (doc,) = steps["labelled_sentences"](teacher, sentences)
    assert doc[0].dep_ == "nsubj" and list(doc.user_data) == [SOFT_TAGS]
    assert not doc.has_annotation("ENT_IOB")


def test_a_network_with_no_entities_is_assembled(tmp_path):
    network = spacy.blank("hr")
    network.add_pipe("sentencizer")
    network.to_disk(tmp_path / "network")
    (tmp_path / "a.cfg").write_text(CONFIG, "utf-8")
    nlp = assemble(tmp_path / "a.cfg", {"paths.network": str(tmp_path / "network")})
    assert nlp.pipe_names == ["sentencizer"]


def test_a_pipeline_to_score_may_be_an_installed_one():
    is_pipeline = script("report_other_text")["is_pipeline"]
    assert is_pipeline(Path("hr_depparse")) and not is_pipeline(Path("training/gone"))


def test_a_missing_file_gets_one_line(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.argv", ["", str(tmp_path / "gone.conllu"), str(tmp_path / "out")])
    with pytest.raises(SystemExit, match="error: .*gone.conllu"):
        runpy.run_path(str(SCRIPTS / "extract_valency.py"), run_name="__main__")
