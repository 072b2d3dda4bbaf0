"""`hr_reconciler` in the bundled pipeline: valid trees, and a user's rules and values."""

import random
import warnings
from pathlib import Path

import pytest
import spacy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from spacy.language import Language
from spacy.pipeline._parser_internals.nonproj import is_nonproj_tree
from spacy.tokens import Doc

import hr_depparse
from hr_depparse.annotations import vectors
from hr_depparse.formats import to_conllu
from hr_depparse.limits import InputWarning
from hr_depparse.training.corpus import read_gold

TOY = Path(__file__).parents[1] / "data" / "toy.conllu"
ODD = (
    "je su bi će neće bio se si li da što koji kao nego i a ili u na zbog % € 5 3. 2,5 dr. itd. "
    "Ivane Zagreb nekoliko puno sve to , , . ( ) \" - : ; ! … ' xqz OK"
)


def arcs(doc):
    return [(t.text, t.dep_, t.head.text) for t in doc]


def with_rules(tmp_path, rules):
    (tmp_path / "mine.cg3").write_text(rules, "utf-8")
    return hr_depparse.load(config={"components.hr_cg.extra_grammar": str(tmp_path / "mine.cg3")})


@settings(max_examples=4, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 10**6))
def test_word_salad_is_valid(nlp, validate, seed):
    rng = random.Random(seed)
    words = [t.text for doc in read_gold(nlp.vocab, TOY) for t in doc] + 4 * ODD.split()
    sizes = [rng.randint(1, 25) for _ in range(150)] + [330]
    salad = [
        Doc(nlp.vocab, rng.choices(words, k=n), sent_starts=[i == 0 for i in range(n)])
        for n in sizes
    ]
    validate(to_conllu(nlp.pipe(salad)), level=5)


def test_a_predicate_has_one_object_and_its_subject_is_a_nominative(nlp):
    doc = nlp("Ribu jede mačka.")
    assert [(t.dep_, t.tag_) for t in doc[:3]] == [
        ("obj", "Ncfsa"),
        ("ROOT", "Vmr3s"),
        ("nsubj", "Ncfsn"),
    ]
    assert next(doc.sents)._.trees[0].labels == [t.dep_ for t in doc]


@pytest.mark.parametrize(
    ("text", "subject"),
    [("U nesreći je ozlijeđeno pet radnika.", 5), ("Bez krova je ostalo 300 ljudi.", 5)],
)
def test_what_is_counted_stays_the_subject_though_its_verb_does_not_agree(text, subject):
    strict = hr_depparse.load(config={"components.hr_reconciler.weight": 3.0})
    word = strict(text)[subject]
    assert (word.dep_, word.morph.get("Case")) == ("nsubj", ["Gen"])


def test_a_relative_pronoun_agrees_with_its_noun():
    strict = hr_depparse.load(config={"components.hr_reconciler.weight": 3.0})
    pronoun = strict("Kupio je sela koja gradi općina.")[3]
    assert (pronoun.tag_, pronoun.dep_) == ("Pi-npa", "obj")


def test_a_vocative_that_stands_apart(nlp):
    assert nlp("Pogledaj ovo, prijatelju moj, molim te.")[3].dep_ == "vocative"


@pytest.mark.parametrize(
    ("case", "relations"), [("acc", ["obj", "nsubj"]), ("nom", ["nsubj", "obj"])]
)
def test_relations_follow_a_rule_on_the_case(tmp_path, case, relations):
    nlp = with_rules(tmp_path, f'SELECT ({case}) IF (0 ("mlijeko")) ;')
    doc = nlp("Mlijeko pije mačka." if case == "acc" else "Mlijeko pije dijete.")
    assert [doc[0].dep_, doc[2].dep_] == relations


def test_a_rule_binds_a_head_and_a_relation(tmp_path):
    nlp = with_rules(
        tmp_path, 'SETPARENT ("dalekozor") TO (-2 ("čovjek")) ;\nADD (@nmod:with) ("dalekozor") ;'
    )
    assert arcs(nlp("Vidim čovjeka s dalekozorom."))[1:4] == [
        ("čovjeka", "obj", "Vidim"),
        ("s", "case", "dalekozorom"),
        ("dalekozorom", "nmod:with", "čovjeka"),
    ]


def test_rules_that_cannot_all_hold_are_named_once(tmp_path):
    rules = (
        'ADD:first (@root) ("pas") ;\nADD:second (@root) ("lajati") ;\nADD:fine (@amod) ("star") ;'
    )
    with pytest.warns(InputWarning) as caught:
        doc = with_rules(tmp_path, rules)("Stari pas laje.")
    (message,) = [str(warning.message) for warning in caught]
    assert "first" in message and "second" in message and "fine" not in message
    assert [t.dep_ for t in doc].count("ROOT") == 1


def test_one_kept_arc_and_the_rest_follows(nlp):
    doc = nlp("Selo vidi dijete.")
    for subject, other in ((0, 2), (2, 0)):
        copy = doc.copy()
        nlp(hr_depparse.keep(copy[subject], dep="nsubj", head=copy[1]))
        assert [copy[subject].dep_, copy[other].dep_] == ["nsubj", "obj"]
        assert [copy[i].morph.get("Case") for i in (subject, other)] == [["Nom"], ["Acc"]]


def test_all_that_a_doc_has_is_kept(nlp):
    words = ["Ana", "vidi", "more", ".", "Pas", "spava", "."]
    given_values = {
        "tags": ["", "", "Ncfpa", "", "", "", ""],
        "lemmas": ["Anica", "", "", "", "", "", ""],
        "pos": ["", "", "", "", "PROPN", "", ""],
        "heads": [None, None, 0, None, None, None, None],
        "deps": [None, None, "nmod", None, None, None, None],
    }
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        doc = nlp(hr_depparse.keep(Doc(nlp.vocab, words, **given_values)))
    assert len(list(doc.sents)) == 2
    assert (doc[0].lemma_, doc[2].tag_, doc[2].lemma_) == ("Anica", "Ncfpa", "mora")
    assert arcs(doc)[2] == ("more", "nmod", "Ana") and doc[4].tag_.startswith("Np")


def test_what_a_users_pipe_changes_stays():
    @Language.component("test_retag")
    def retag(doc):
        doc[0].tag_, doc[2].dep_ = "MINE", "thing"
        return doc

    nlp = hr_depparse.load()
    nlp.add_pipe("test_retag", after="hr_graph_parser")
    doc = nlp("Ribu jede mačka.")
    assert (doc[0].tag_, doc[2].dep_) == ("MINE", "thing")


@pytest.mark.parametrize(
    "off", [["hr_graph_parser"], ["hr_tagger", "hr_clauses", "hr_tree_clauses"]]
)
def test_it_steps_aside(nlp, off):
    text = "Ribu jede mačka."
    assert arcs(nlp(text, disable=off)) == arcs(nlp(text, disable=[*off, "hr_reconciler"]))


def test_scores_that_were_let_go_are_computed_again(nlp, monkeypatch):
    monkeypatch.setattr(vectors, "_HELD_WORDS", 0)
    texts = ["Ribu jede mačka.", "Pada kiša."]
    docs = list(nlp.pipe(texts, disable=["hr_reconciler"], batch_size=1))
    assert arcs(nlp.get_pipe("hr_reconciler")(docs[0])) == arcs(nlp(texts[0]))


def test_a_users_constraints_are_read_and_saved(tmp_path):
    file = tmp_path / "mine.txt"
    file.write_text("never obj\n")
    config = {"components.hr_reconciler.extra_constraints": str(file)}
    hr_depparse.load(config=config).to_disk(tmp_path / "saved")
    file.write_text("never\n")
    assert spacy.load(tmp_path / "saved")("Ana čita novine.")[2].dep_ != "obj"
    with pytest.raises(ValueError, match="mine.txt, line 1"):
        hr_depparse.load(config=config)


@pytest.mark.filterwarnings("error::hr_depparse.limits.InputWarning")
def test_a_kept_value_replaces_the_one_before(nlp):
    doc = nlp("Selo vidi dijete.")
    for dep in ("nsubj", "obj", "nsubj"):
        assert nlp(hr_depparse.keep(doc[2], dep=dep))[2].dep_ == dep
    doc = hr_depparse.keep(nlp("Vidim čovjeka s dalekozorom."))
    for head in (0, 1):
        assert nlp(hr_depparse.keep(doc[3], head=doc[head]))[3].head.i == head


@pytest.mark.filterwarnings("error::hr_depparse.limits.InputWarning")
def test_a_relation_with_no_head_is_not_kept_as_a_root(nlp):
    doc = nlp.make_doc("Selo vidi dijete.")
    doc[2].dep_ = "nsubj"
    assert arcs(nlp(hr_depparse.keep(doc)))[2] == ("dijete", "nsubj", "vidi")


def test_features_are_kept_in_each_form_that_spacy_takes(nlp):
    for morph in ("Case=Dat", {"Case": "Dat"}, Doc(nlp.vocab, ["a"], morphs=["Case=Dat"])[0].morph):
        assert str(nlp(hr_depparse.keep(nlp("Pas spava.")[0], morph=morph))[0].morph) == "Case=Dat"


@pytest.mark.parametrize(
    "value", [{"dep": ""}, {"dep": 3}, {"tag": " "}, {"head": 0}, {"morph": "Nom"}, {"morph": 3}]
)
def test_a_value_that_cannot_be_kept_is_named(nlp, value):
    with pytest.raises(ValueError, match=f"`{[*value][0]}` must be"):
        hr_depparse.keep(nlp.make_doc("Pas spava.")[0], **value)


def test_a_word_that_a_users_pipe_changes_keeps_all_its_values(nlp):
    doc = nlp("Ribu jede mačka.", disable=["hr_reconciler"])
    doc[0].lemma_, doc[2].lemma_ = "RIBA", ""
    doc[0].set_morph("Food=Yes")
    nlp.get_pipe("hr_reconciler")(doc)
    assert (doc[0].lemma_, str(doc[0].morph), doc[2].lemma_) == ("RIBA", "Food=Yes", "")


def test_eisners_trees_stay_projective():
    nlp = hr_depparse.load(config={"components.hr_graph_parser.decoder": "eisner"})
    rng, words = random.Random(0), [t.text for doc in read_gold(nlp.vocab, TOY) for t in doc]
    texts = [" ".join(rng.choices(words, k=20)) for _ in range(60)]
    assert not any(is_nonproj_tree([t.head.i for t in doc]) for doc in nlp.pipe(texts))
