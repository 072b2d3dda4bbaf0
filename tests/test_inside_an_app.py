"""The bundled analysis in the hands of a spaCy developer."""

import gc
import pickle
import subprocess
import sys

import numpy
import pytest
import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc, DocBin
from spacy.training import Example

import hr_depparse
from hr_depparse.annotations import vectors

TEXT = "Čovjek koji je jučer došao iz Splita čita novine. Stara kuća ima crveni krov."
OUR_TOKENIZER = {"nlp": {"tokenizer": {"@tokenizers": "hr_depparse.Tokenizer.v1"}}}


def analysis(doc):
    return [
        (t.text, t.lemma_, t.tag_, t.pos_, str(t.morph), t.head.i, t.dep_, t._.readings)
        for t in doc
    ]


def extras(doc):
    return (
        [chunk.text for chunk in doc.noun_chunks],
        [(span.text, span.label_) for span in doc.spans["clauses"]],
        [(t._.cg_function, t._.head_confidence) for t in doc],
    )


@pytest.fixture(scope="module")
def host():
    host = spacy.blank("hr", config=OUR_TOKENIZER)
    host.add_pipe("hr_depparse")
    return host


def test_one_component_equals_the_pipeline(nlp, host):
    assert analysis(host(TEXT)) == analysis(nlp(TEXT))
    assert extras(host(TEXT)) == extras(nlp(TEXT))


def test_the_hosts_tokens_and_sentences_are_kept(host):
    words = ["Ana", "spava", ".", "Pas", "(tj.", "Rex", ")", "laje", "New York", "spava"]
    starts = [True, False, False, False, False, False, False, False, True, False]
    doc = host(Doc(host.vocab, words=words, sent_starts=starts))
    assert [t.text for t in doc] == words
    assert [t.is_sent_start for t in doc] == starts
    assert [t.dep_ for t in doc].count("ROOT") == 2


def test_it_leaves_the_hosts_own_models_alone():
    host = spacy.blank("hr")
    host.add_pipe("tok2vec")
    host.add_pipe("entity_ruler")
    host.add_pipe("hr_depparse")
    host.add_pipe("textcat")
    example = Example.from_dict(host.make_doc("Ana spava."), {"cats": {"a": 1.0, "b": 0.0}})
    host.initialize(lambda: [example])
    host.get_pipe("entity_ruler").add_patterns([{"label": "LOC", "pattern": "Splita"}])
    assert "textcat" in host.update([example], exclude=["tok2vec"])
    with host.select_pipes(disable="hr_depparse"):
        before = host(TEXT)
    doc = host(TEXT)
    assert [(ent.text, ent.lemma_) for ent in doc.ents] == [("Splita", "Split")]
    assert doc.cats == before.cats
    numpy.testing.assert_array_equal(doc.tensor, before.tensor)


def test_settings_reach_the_pipes_inside_and_are_saved(tmp_path):
    grammar = tmp_path / "mine.cg3"
    grammar.write_text('"<novine>" SELECT (gen) ;', encoding="utf-8")
    host = spacy.blank("hr")
    host.add_pipe("hr_depparse", config={"components": {"hr_cg": {"extra_grammar": str(grammar)}}})
    host.to_disk(tmp_path / "host")
    grammar.unlink()
    assert spacy.load(tmp_path / "host")("Ana čita novine.")[2].morph.get("Case") == ["Gen"]


def test_sourcing_single_components(nlp):
    host = spacy.blank("hr", config=OUR_TOKENIZER)
    for name in ("hr_senter", "hr_analyzer", "hr_encoder", "hr_tagger", "hr_parser"):
        host.add_pipe(name, source=nlp)
    doc = host(TEXT)
    assert [sent.root.lemma_ for sent in doc.sents] == ["čitati", "imati"]
    assert "crveni krov" in [chunk.text for chunk in doc.noun_chunks]


@pytest.mark.parametrize(
    ("names", "missing"),
    [(["hr_encoder"], "hr_analyzer"), (["hr_analyzer", "hr_parser"], "hr_encoder")],
)
def test_a_missing_stage_is_named(nlp, names, missing):
    host = spacy.blank("hr")
    for name in names:
        host.add_pipe(name, source=nlp)
    with pytest.raises(ValueError, match=missing):
        host(TEXT)


def test_an_untrained_pipe_says_so():
    host = spacy.blank("hr")
    host.add_pipe("hr_parser")
    with pytest.raises(ValueError, match="not trained"):
        host(TEXT)


@pytest.mark.parametrize("which", ["nlp", "host"])
def test_saving_pickling_and_processes(which, request, tmp_path):
    original = request.getfixturevalue(which)
    expected = analysis(original(TEXT)), extras(original(TEXT))
    original.to_disk(tmp_path)
    docs = [spacy.load(tmp_path)(TEXT), pickle.loads(pickle.dumps(original))(TEXT)]
    docs += original.pipe([TEXT, TEXT], n_process=2, batch_size=1)
    docs.append(pickle.loads(pickle.dumps(docs[0])))
    stored = DocBin(store_user_data=True, docs=docs[:1]).to_bytes()
    docs += DocBin().from_bytes(stored).get_docs(original.vocab)
    assert [(analysis(doc), extras(doc)) for doc in docs] == [expected] * 6


def test_a_batch_equals_its_texts_one_by_one(nlp):
    texts = [TEXT, "", "Pada kiša.", " ", "Ne znam tko je došao."]
    assert [analysis(doc) for doc in nlp.pipe(texts)] == [analysis(nlp(text)) for text in texts]


def test_vectors_that_were_let_go_are_computed_again(nlp, monkeypatch):
    monkeypatch.setattr(vectors, "_HELD_WORDS", 0)
    docs = [nlp.make_doc(text) for text in (TEXT, "Pada kiša.")]
    for _, pipe in nlp.pipeline:
        docs = [pipe(doc) for doc in docs]
    assert analysis(docs[0]) == analysis(nlp(TEXT))


@pytest.mark.parametrize("name", ["default", "hmm"])
def test_a_doc_can_be_saved_after_tokens_are_merged(name):
    doc = hr_depparse.load(name)("Stara kuća ima crveni krov.")
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:5])
    copy = Doc(doc.vocab).from_bytes(doc.to_bytes())
    clauses = [doc.text] if name == "default" else []
    assert [span.text for span in copy.spans["clauses"]] == clauses
    assert [span.text for span in doc.spans["clauses"]] == clauses


def test_the_parsers_can_be_disabled(nlp):
    doc = nlp(TEXT, disable=["hr_parser", "hr_graph_parser"])
    assert not doc.has_annotation("DEP") and len(doc._.clauses) == 3


def test_one_component_has_the_scores_of_all(nlp, host):
    scores = host.evaluate([Example(host.make_doc(TEXT), nlp(TEXT))])
    assert scores["tag_acc"] == scores["dep_las"] == scores["sents_f"] == 1


def test_displacy_and_the_dependency_matcher(nlp):
    doc = nlp(TEXT)
    assert "nsubj" in displacy.render(doc, jupyter=False)
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"LEMMA": "čitati"}}
    what = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "what", "RIGHT_ATTRS": {"DEP": "obj"}}
    matcher.add("reads", [[verb, what]])
    assert [[doc[i].text for i in found] for _, found in matcher(doc)] == [["čita", "novine"]]


def test_nothing_needs_importing_and_pytorch_is_not_needed(tmp_path):
    program = (
        "import sys; sys.modules['torch'] = None\n"
        "import spacy\n"
        "assert spacy.load('hr_depparse')('Ana spava.')[1].lemma_ == 'spavati'\n"
        "try: __import__('hr_depparse').load('trf')('Ana spava.')\n"
        "except ImportError as error: print(error)\n"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"'trf' extra" in done.stdout


def test_bad_names_and_saved_data_are_refused(nlp):
    with pytest.raises(ValueError, match="'large'.*default, hmm"):
        hr_depparse.load("large")
    with pytest.raises(ValueError, match="must be trained again"):
        hr_depparse.load(config={"components": {"hr_parser": {"system": "arc-eager"}}})
    tagger = spacy.blank("hr").add_pipe("hr_tagger")
    with pytest.raises(ValueError, match="damaged"):
        tagger.from_bytes(nlp.get_pipe("hr_tagger").to_bytes()[:100])
    newer = spacy.blank("hr").add_pipe("hr_tagger")
    newer.format_version += 1
    with pytest.raises(ValueError, match="Upgrade"):
        tagger.from_bytes(newer.to_bytes())


@pytest.mark.parametrize("is_enabled", [True, False])
def test_the_garbage_collector_is_left_as_the_application_set_it(nlp, is_enabled):
    (gc.enable if is_enabled else gc.disable)()
    try:
        assert [gc.isenabled() for _ in nlp.pipe(["Pada kiša.", "Puše."])] == [is_enabled] * 2
        with pytest.raises(ValueError, match="no vectors"):
            list(nlp.get_pipe("hr_tagger").pipe([nlp.make_doc("Pada kiša.")]))
        assert gc.isenabled() == is_enabled
    finally:
        gc.enable()
