"""The bundled entities, and the programs that knew nothing of them."""

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example

TEXT = "Predsjednik Zoran Milanović posjetio je Vukovar i Hrvatsku narodnu banku."
NAMES = [("Zoran Milanović", "PER"), ("Vukovar", "LOC"), ("Hrvatsku narodnu banku", "ORG")]


def names(doc):
    return [(span.text, span.label_) for span in doc.spans["entities"]]


def test_they_are_in_a_span_group_and_not_in_ents(nlp):
    doc = nlp(TEXT)
    assert names(doc) == NAMES and not doc.has_annotation("ENT_IOB")
    assert doc.spans["entities"][2]._.dictionary_form == "Hrvatska narodna banka"
    assert names(nlp("Ovo je Markova knjiga.")) == [("Markova", "DERIV_PER")]


def test_lower_case_and_no_diacritics(nlp):
    text = "jucer je zoran milanovic bio u sibeniku"
    assert names(nlp(text)) == [("zoran milanovic", "PER"), ("sibeniku", "LOC")]


def test_they_go_around_what_is_set_or_blocked():
    nlp = spacy.load("hr_depparse", config={"components.hr_ner.annotate_ents": True})
    doc = nlp.make_doc(TEXT)
    doc.set_ents([Span(doc, 2, 3, "SURNAME")], blocked=[doc[5:6]], default="unmodified")
    found = [(span.text, span.label_) for span in nlp(doc).ents]
    assert ("Milanović", "SURNAME") in found and NAMES[2] in found and NAMES[1] not in found
    assert [doc[i].ent_iob_ for i in (3, 5)] == ["O", "B"]


def test_it_steps_aside_without_the_encoder(nlp):
    doc = nlp(TEXT, disable=[name for name in nlp.pipe_names[3:] if name != "hr_ner"])
    assert doc[0]._.readings and "entities" not in doc.spans


def test_an_applications_own_group_stays(nlp):
    doc = nlp.make_doc(TEXT)
    doc.spans["entities"] = [Span(doc, 0, 1, "TITLE")]
    assert names(nlp(doc)) == [("Predsjednik", "TITLE")]


@pytest.mark.parametrize("merged", [slice(0, 3), slice(7, 10)])
def test_they_follow_the_text_when_tokens_are_merged(nlp, merged):
    doc = nlp(TEXT)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[merged])
    assert names(Doc(doc.vocab).from_bytes(doc.to_bytes()))[1:] == NAMES[1:]


def test_it_steps_aside_from_a_doc_whose_tokens_were_split(nlp):
    split, whole = nlp.pipe([TEXT, TEXT], disable=["hr_ner"])
    with split.retokenize() as retokenizer:
        retokenizer.split(split[0], ["Pred", "sjednik"], heads=[(split[0], 1), split[3]])
    list(nlp.get_pipe("hr_ner").pipe([split, whole]))
    assert "entities" not in split.spans and names(whole) == names(nlp(TEXT))


def wine(nlp):
    return [Example.from_dict(nlp.make_doc("Pijem graševinu."), {"entities": [(6, 15, "WINE")]})]


def test_it_leaves_the_scores_to_the_pipe_that_writes_ents(nlp):
    assert nlp.evaluate(wine(nlp))["ents_f"] == 0
    app = spacy.blank("hr")
    app.add_pipe("entity_ruler").add_patterns([{"label": "WINE", "pattern": "graševinu"}])
    app.add_pipe("hr_depparse")
    assert app.evaluate(wine(app))["ents_f"] == 1


def test_it_does_not_stop_the_training_of_an_applications_own_ner(nlp):
    with pytest.warns(UserWarning, match="no label 'WINE'"):
        assert nlp.get_pipe("hr_ner").update(wine(nlp)) == {"hr_ner": 0}
    alone = spacy.load("hr_depparse", exclude=nlp.pipe_names[:-1])
    example = Example.from_dict(alone.make_doc("Vidim Anu."), {"entities": [(6, 9, "PER")]})
    assert alone.update([example]) == {"hr_ner": 0}
