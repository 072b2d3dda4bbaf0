import pytest

from hr_depparse.formats.entities import Entity, add_entities, entities_of, entity_tags
from hr_depparse.formats.readers.conllu import read_conllu
from hr_depparse.formats.readers.iob2 import read_iob2
from hr_depparse.text.decoding import InputError

WORDS = ["Ana", "Anić", "#", "5", "Ivinu", "Splitu"]
TAGS = ["B-PER", "I-PER", "O", "O", "B-deriv-per", "I-LOC"]


@pytest.mark.parametrize(
    "layout",
    [
        *("{1}\t{2}", "{1} X {2}", "{1}\tX\t{2}", "{1}\tX\tB-NP\t{2}"),
        *("{0}\t{1}\t{2}", "{0} {1} {2}", "{0}\t{1}\t{2}\t-\t-"),
    ],
)
def test_the_layouts_of_iob2(layout):
    rows = [layout.format(i, *pair) for i, pair in enumerate(zip(WORDS, TAGS), 1)]
    first, second = read_iob2(["# sent_id = a", *rows, "", rows[0]], "a.iob2")
    assert [row["form"] for row in first.words] == WORDS and first.get("sent_id") == "a"
    assert entities_of(first) == [(0, 2, "PER"), (4, 5, "DERIV_PER"), (5, 6, "LOC")]
    assert entities_of(second) == [(0, 1, "PER")]


def test_the_last_or_only_word_of_a_name_closes_it():
    rows = [f"a\t{prefix}-PER" for prefix in "UILLSBEI"]
    (sentence,) = read_iob2(rows, "a.iob2")
    spans = [entity[:2] for entity in entities_of(sentence)]
    assert spans == [(0, 1), (1, 3), (3, 4), (4, 5), (5, 7), (7, 8)]


def test_a_document_may_start_anywhere():
    start, row = "-DOCSTART- -X- O", "Ana N B-PER"
    sentences = list(read_iob2([start, "", row, start, row, "", row, "", start, ""], "a.iob2"))
    assert ["# newdoc" in sentence.comments for sentence in sentences] == [True, True, False]


def test_an_error_has_its_place_as_fields():
    with pytest.raises(InputError, match="a.iob2, line 2: 'spava' is not") as caught:
        list(read_iob2(["Ana\tB-PER", "spava"], "a.iob2"))
    assert (caught.value.file, caught.value.line) == ("a.iob2", 2)


def test_given_tags_win_and_a_multiword_token_lends_its_own():
    miscs = {"1-2": "NER=B-org", "1": "_", "2": "_", "3": "NER=O", "4": "A=b", "5": "_"}
    (sentence,) = read_conllu([f"{i}\ta" + "\t_" * 7 + f"\t{m}" for i, m in miscs.items()], "a")
    add_entities(sentence, [Entity(1, 2, "PER"), Entity(2, 3, "PER"), Entity(3, 5, "MY LABEL")])
    assert entity_tags(sentence) == ["B-org", "I-org", "O", r"B-MY\sLABEL", r"I-MY\sLABEL"]
