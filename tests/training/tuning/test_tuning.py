"""Tuning the bundled pipeline, and what it refuses."""

import numpy
import pytest
import spacy

import hr_depparse
from hr_depparse.components.tokenizer import Tokenizer
from hr_depparse.layers.weights import get_weights
from hr_depparse.training.tuning.network import Network
from hr_depparse.training.tuning.scores import mistakes

CORRECTED = (
    "Nosi/xpos=Vmm2s kacigu .",
    "Štedi/xpos=Vmm2s vodu",
    "Majke/xpos=Ncfpa/head=2/deprel=obj vole/head=0 sestre/xpos=Ncfpn/head=2/deprel=nsubj .",
    "Ljudi/lemma=ljudi spavaju .",
    "Kupio je šmrkljo/lemma=šmrkljo/xpos=Ncmsan .",
    "Došla je jutros/head=1/deprel=advmod:tmod .",
)
IMPOSSIBLE = (
    "Pas/head=2/deprel=nsubj vidi/head=0 mačka/head=2/deprel=nsubj",
    "Ovo je kuća/xpos=Ncfsn/upos=VERB",
    "Stoji zid/xpos=Ncmsn/feats=Case=Voc",
    "More/xpos=Ncnsn šumi",
    "Rekla je da,/xpos=Qr",
)
OTHERS = [
    "Voli kavu.",
    "Ana radi u banci.",
    "Vlada je vrlo brzo objavila novi proračun za iduću godinu.",
]


def analyses(nlp):
    return [[(t.lemma_, t.tag_, t.head.i, t.dep_) for t in doc] for doc in nlp.pipe(OTHERS)]


@pytest.fixture(scope="module")
def tuned(write_conllu, tmp_path_factory):
    """The report, the pipeline as it loads from disk, and the file."""
    folder, train = tmp_path_factory.mktemp("tuned"), write_conllu(*CORRECTED, *IMPOSSIBLE)
    (folder / "own.cg3").write_text('REMOVE:never-the-sea ("more" n sg nom) ;\n', "utf-8")
    (folder / "own.txt").write_text(" ".join(OTHERS[1:]), "utf-8")
    nlp = hr_depparse.load(config={"components.hr_cg.extra_grammar": str(folder / "own.cg3")})
    numpy.random.seed(5)
    report = hr_depparse.tune(nlp, train, dev=write_conllu(CORRECTED[2]), texts=folder / "own.txt")
    assert numpy.random.rand() == numpy.random.RandomState(5).rand()
    nlp.to_disk(folder / "saved")
    return report, spacy.load(folder / "saved"), train


def test_the_saved_pipeline_gives_the_corrections(tuned):
    report, saved, _ = tuned
    assert [saved(text)[0].tag_ for text in ("Nosi kacigu.", "Štedi vodu")] == ["Vmm2s"] * 2
    assert [t.dep_ for t in saved("Majke vole sestre.")] == ["obj", "ROOT", "nsubj", "punct"]
    assert saved("Došla je jutros.")[2].dep_ == "advmod:tmod"
    assert report.labels == ["advmod:tmod"]
    assert [own["LAS"] for own in report.scores["dev"]] == [0, 100]


def test_lemmas_and_readings_join_the_lexicon_for_any_sentence(tuned):
    report, saved, _ = tuned
    assert {("ljudi", "ljudi", "Ncmpn"), ("šmrkljo", "šmrkljo", "Ncmsan")} <= set(report.readings)
    assert saved("Ti ljudi rade.")[1].lemma_ == "ljudi"


def test_what_cannot_be_learned_is_reported_with_its_reason(tuned):
    report, saved, train = tuned
    reasons = {(own.form, own.column): own.reason for own in report.unlearned}
    assert "hard constraint" in reasons.get(("Pas", "deprel"), "") + reasons.get(
        ("mačka", "deprel"), ""
    )
    assert "does not go with" in reasons["kuća", "upos"]
    assert "follow from the MSD" in reasons["zid", "feats"]
    assert "never-the-sea" in reasons["More", "xpos"]
    assert "tokenizer" in reasons["da,", "form"]
    assert f"{train}, sentence 8, word 3 (kuća): upos is NOUN, not VERB" in str(report)
    # The report is true of the pipeline that was saved.
    network = Network(saved)
    samples = network.samples_in(train)
    left = list(mistakes(samples, network.analyse(samples)))
    assert [m[2:] for m in left] == [own[2:5] for own in report.unlearned if own.column != "form"]
    assert min(mistake.sample for mistake in left) == len(CORRECTED)


def test_other_text_stays_as_it_was(tuned, nlp):
    report, saved, _ = tuned
    assert analyses(saved) == analyses(nlp)
    assert min(report.unchanged[measure] for measure in ("XPOS", "LAS")) > 95
    old, new = (get_weights(own.get_pipe("hr_tagger").model) for own in (nlp, saved))
    assert saved.get_pipe("hr_tagger").sure_score == nlp.get_pipe("hr_tagger").sure_score
    assert all((old[name] == new[name]).all() for name in old)


@pytest.mark.parametrize(
    ("sentence", "message"),
    [
        ("Ana spava", "no lemmas, tags, trees or entities"),
        ("Ana/xpos=Npfs9 spava", "sentence 2, word 1: 'Npfs9' is no MULTEXT-East MSD"),
        ("Ana spava/upos=Verb", "word 2: 'Verb' is no UPOS"),
        ("Ana/head=3 spava", "its head, 3, is no word"),
        ("Ana/head=2 spava/head=1 dugo", "sentence 2: .* is its own ancestor"),
        ("Ana/head=0 spava/deprel=root", "2 roots"),
        ("Ana/head=0/deprel=nsubj spava", "go only with each other"),
        ("Ana/deprel=nsubjj spava", "'nsubjj' is no UD relation"),
        ("Ana/misc=NER=B- spava", "no tag like O or B-PER"),
        ("a/upos=X " * 301, "301 words"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_is_refused(nlp, write_conllu, sentence, message):
    with pytest.raises(ValueError, match=message):
        hr_depparse.tune(nlp, write_conllu("Pada kiša", sentence))


def test_the_empty_columns_of_a_split_word_are_no_corrections(nlp, write_conllu):
    path = write_conllu("ne/head=0 koliko/head=1/deprel=goeswith _ ./upos=PUNCT/xpos=Z")
    (sample,) = Network(nlp).samples_in(path)
    stop = {"upos": "PUNCT", "xpos": "Z", "feats": "_"}
    assert sample.values[1:] == [{"head": "1", "deprel": "goeswith"}, {}, stop]


def test_bad_files_are_refused(nlp, write_conllu, tmp_path):
    (tmp_path / "a.spacy").write_bytes(b"text")
    with pytest.raises(ValueError, match="no DocBin"):
        hr_depparse.tune(nlp, tmp_path / "a.spacy")
    (tmp_path / "a.txt").write_text("\n")
    with pytest.raises(ValueError, match="no text to rehearse"):
        hr_depparse.tune(nlp, write_conllu(CORRECTED[0]), texts=[tmp_path / "a.txt"])


def test_a_pipeline_that_lacks_the_pipe_is_refused(nlp, write_conllu):
    for kept, sentence, message in (
        (["hr_analyzer"], CORRECTED[0], "Only a pipeline with a network"),
        (["hr_analyzer", "hr_encoder"], CORRECTED[0], "runs no 'hr_tagger'"),
        (["hr_analyzer", "hr_encoder", "hr_tagger"], "Da/head=0", "runs no 'hr_graph_parser'"),
        (["hr_analyzer", "hr_encoder", "hr_tagger"], "Ana/misc=NER=B-PER", "runs no 'hr_ner'"),
    ):
        with nlp.select_pipes(enable=kept), pytest.raises(ValueError, match=message):
            hr_depparse.tune(nlp, write_conllu(sentence))


def test_the_network_is_found_inside_the_whole_analysis(tuned):
    host = spacy.blank("hr")
    host.tokenizer = Tokenizer(host)
    host.add_pipe("hr_depparse")._nlp = tuned[1]
    assert Network(host).encoder is tuned[1].get_pipe("hr_encoder")
