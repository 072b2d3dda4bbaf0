"""Programs written for `hr_core_news_lg`, run on `core`, and on that pipeline if it is here."""

import os
import pickle
import subprocess
import sys
from functools import cache, partial

import numpy
import pytest
import spacy
from spacy.language import Language
from spacy.matcher import Matcher
from spacy.tokens import Doc, DocBin
from spacy.training import Example

import hr_depparse

TEXT = "Ivana Kovač radi u Splitu. Njezin brat čita novine."
ENTITIES = [("Ivana Kovač", "PER"), ("Splitu", "LOC")]
ATTRIBUTES = {
    "tagger": "TAG",
    "morphologizer": "MORPH",
    "parser": "DEP",
    "lemmatizer": "LEMMA",
    "ner": "ENT_IOB",
}


@pytest.fixture(scope="module", params=["core", "hr_core_news_lg"])
def load(request):
    if request.param == "core":
        return partial(hr_depparse.load, "core")
    folder = os.environ.get("HR_CORE_NEWS_LG") or pytest.skip("needs HR_CORE_NEWS_LG, its folder")
    return partial(spacy.load, folder)


@pytest.fixture(scope="module")
def model(load):
    return load()


def entities(doc):
    return [(entity.text, entity.label_) for entity in doc.ents]


def analysis(doc):
    return [(t.lemma_, t.tag_, t.pos_, str(t.morph), t.norm_, t.head.i, t.dep_) for t in doc]


@pytest.mark.filterwarnings("error::UserWarning")
def test_names_labels_and_attributes(model):
    assert model.pipe_names == [
        "tok2vec",
        "tagger",
        "morphologizer",
        "parser",
        "lemmatizer",
        "attribute_ruler",
        "ner",
    ]
    assert model.disabled == ["senter"]
    assert model.get_pipe("ner").labels == ("DERIV_PER", "LOC", "MISC", "ORG", "PER")
    assert "Ncfsn" in model.get_pipe("tagger").labels and "obj" in model.pipe_labels["parser"]
    assert "Case=Nom|Gender=Fem|Number=Sing|POS=NOUN" in model.get_pipe("morphologizer").labels
    doc = model(TEXT)
    assert entities(doc) == ENTITIES and doc[2].ent_iob_ == "O"
    assert [sent.root.lemma_ for sent in doc.sents] == ["raditi", "čitati"]
    assert len(doc.tensor) == len(doc) and model("").tensor.shape == (0, doc.tensor.shape[1])


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_each_pipe_writes_its_own_attribute(model, name):
    with model.select_pipes(disable=name):
        doc = model(TEXT)
    assert [own for own, column in ATTRIBUTES.items() if not doc.has_annotation(column)] == [name]
    with model.select_pipes(enable=["tok2vec", name]):
        doc = model(TEXT)
    assert [own for own, column in ATTRIBUTES.items() if doc.has_annotation(column)] == [name]


def test_entities_alone_and_the_senter(load):
    nlp = load(exclude=["tok2vec", "tagger", "morphologizer", "parser", "lemmatizer"])
    assert entities(nlp(TEXT)) == ENTITIES and not nlp(TEXT).has_annotation("SENT_START")
    nlp.enable_pipe("senter")
    assert len(list(nlp(TEXT).sents)) == 2


@Language.component("test_semicolons")
def split_at_semicolons(doc):
    for token in doc[:-1]:
        if token.text == ";":
            doc[token.i + 1].is_sent_start = True
    return doc


def test_a_users_components_among_the_pipes(load):
    nlp = load()
    nlp.add_pipe("test_semicolons", before="parser")
    ruler = nlp.add_pipe("entity_ruler", before="ner")
    ruler.add_patterns([{"label": "CLUB", "pattern": [{"LEMMA": "Split"}]}])
    nlp.get_pipe("attribute_ruler").add([[{"ORTH": "brat"}]], {"LEMMA": "braco"})
    nlp.add_pipe("merge_entities")
    doc = nlp("Ivana Kovač radi u Splitu; brat čita novine.")
    assert entities(doc) == [("Ivana Kovač", "PER"), ("Splitu", "CLUB")]
    assert [sent[0].lemma_ for sent in doc.sents][-1] == "braco"
    assert Doc(nlp.vocab).from_bytes(doc.to_bytes())[0].text == "Ivana Kovač"


def test_vectors_and_the_matcher(model):
    dog, cat, budget = model("pas mačka proračun")
    assert dog.has_vector and not dog.is_oov and dog.similarity(cat) > dog.similarity(budget)
    numpy.testing.assert_array_equal(model.vocab["pas"].vector, dog.vector)
    matcher = Matcher(model.vocab)
    matcher.add("reads", [[{"LEMMA": "čitati"}, {"POS": "NOUN", "DEP": "obj"}]])
    assert [span.text for span in matcher(model(TEXT), as_spans=True)] == ["čita novine"]


def test_batches_processes_and_stored_docs(model):
    docs = [*model.pipe([TEXT, TEXT]), *model.pipe([TEXT, TEXT], n_process=2, batch_size=1)]
    docs += DocBin().from_bytes(DocBin(docs=docs[:1]).to_bytes()).get_docs(model.vocab)
    assert [(analysis(doc), entities(doc)) for doc in docs] == [
        (analysis(model(TEXT)), ENTITIES)
    ] * 5
    scores = model.evaluate([Example(model.make_doc(TEXT), model(TEXT))])
    assert {scores[key] for key in ("token_f", "tag_acc", "lemma_acc", "dep_las", "ents_f")} == {1}


def test_a_copied_doc_can_be_merged_and_saved(model):
    doc = model("Ovo je Ivana Kovač").copy()
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:])
    assert not doc.spans and Doc(doc.vocab).from_bytes(doc.to_bytes())[2].text == "Ivana Kovač"


def test_only_the_morphologizer_overwrites(model):
    doc = model(Doc(model.vocab, ["Pas", "spava"], tags=["A", ""], pos=["X", ""], lemmas=["b", ""]))
    assert (doc[0].tag_, doc[0].pos_, doc[0].lemma_) == ("A", "NOUN", "b")


def test_the_entity_recognizer_learns_a_new_label(load):
    nlp = load()
    text = "Pijem graševinu."
    example = Example.from_dict(nlp.make_doc(text), {"entities": [(6, 15, "WINE")]})
    with nlp.select_pipes(enable="ner"):
        optimizer = nlp.resume_training()
        for _ in range(100):
            nlp.update([example], sgd=optimizer)
    assert entities(nlp(text)) == [("graševinu", "WINE")]


@cache
def core():
    return hr_depparse.load("core")


def test_it_is_the_analysis_of_default(nlp):
    text = "Ribu jede  mačka. bas mi je zao, nisam mogla doc u Zadar\n"
    ours, theirs = core()(text), nlp(text)
    assert analysis(ours) == analysis(theirs)
    assert entities(ours) == [(name.text, name.label_) for name in theirs.spans["entities"]]
    assert [c.text for c in ours._.clauses] == [c.text for c in theirs._.clauses]
    assert ours[0]._.readings == theirs[0]._.readings


def test_it_saves_its_weights_once_and_packages(tmp_path):
    core().to_disk(tmp_path / "saved")
    assert len(list(tmp_path.glob("saved/*/state.msgpack"))) == 1
    command = "-m spacy package saved . --name mine --version 1 --build none"
    subprocess.run(
        [sys.executable, *command.split()], cwd=tmp_path, check=True, capture_output=True
    )
    packaged = spacy.load(tmp_path / "hr_mine-1" / "hr_mine" / "hr_mine-1", exclude=["tok2vec"])
    for copy in (packaged, pickle.loads(pickle.dumps(core()))):
        doc = copy(TEXT)
        assert analysis(doc) == analysis(core()(TEXT)) and entities(doc) == ENTITIES
        numpy.testing.assert_array_equal(doc.vector, core()(TEXT).vector)


@pytest.mark.filterwarnings("ignore:.*W113")
def test_one_pipe_can_be_sourced_and_saved(tmp_path):
    host = spacy.blank("hr")
    host.add_pipe("ner", source=core())
    host.to_disk(tmp_path)
    assert entities(spacy.load(tmp_path)(TEXT)) == ENTITIES


def test_loading_again_undoes_training(tmp_path):
    nlp = hr_depparse.load("core", exclude=["vectors"])
    nlp.to_disk(tmp_path)
    nlp.from_disk(tmp_path)
    nlp.get_pipe("ner").add_label("WINE")
    assert "WINE" not in nlp.from_disk(tmp_path).get_pipe("ner").labels
    nlp.to_disk(tmp_path, exclude=["tok2vec"])
    assert (tmp_path / "tagger" / "state.msgpack").exists()


@pytest.mark.filterwarnings("ignore:.*W113")
def test_pipes_with_different_weights_keep_them_when_saved(tmp_path):
    host, other = spacy.blank("hr"), spacy.blank("hr")
    other.add_pipe("hr_core").add_label("WINE")
    for name in ("tagger", "ner"):
        host.add_pipe(name, source=core())
    host.add_pipe("hr_core", "wines", source=other)
    host.to_disk(tmp_path)
    tagger, ner, wines = (pipe for _, pipe in spacy.load(tmp_path).pipeline)
    assert "WINE" in wines.labels and "WINE" not in ner.labels and tagger.engine is ner.engine


def test_keep_changes_the_tags_of_an_analysed_doc():
    doc = core()("Selo vidi dijete.")
    for subject, other in ((0, 2), (2, 0), (0, 2)):
        hr_depparse.keep(doc[subject], dep="nsubj")
        core()(hr_depparse.keep(doc[other], dep="obj"))
        assert [doc[i].tag_ for i in (subject, other)] == ["Ncnsn", "Ncnsa"]


def test_it_takes_the_settings_of_default(tmp_path):
    (rules := tmp_path / "mine.cg3").write_text('ADD (@vocative) ("pas") ;')
    config = {"components.hr_cg.extra_grammar": str(rules)}
    nlp = hr_depparse.load("core", config=config, exclude=["tok2vec", "vectors"])
    assert nlp("Pas spava.")[0].dep_ == "vocative"
