"""Named entities as IOB2 tags in MISC: `NER=B-PER`, `NER=I-PER`."""

from collections.abc import Iterable
from typing import NamedTuple

from .sentence import Sentence, add_misc, misc_value

KEY = "NER"


class Entity(NamedTuple):
    start: int  # a place among the sentence's words, from 0
    end: int  # past its last word
    label: str


def standard_label(label: str) -> str:
    """Corpora write one label as `deriv-per`, `DERIV-PER` or `DERIV_PER`."""
    return label.upper().replace("-", "_")


def entity_tags(sentence: Sentence) -> list[str]:
    """Each word's tag as written, or "". A multiword token's tag counts for its words."""
    tags: list[str] = []
    shared, last = "", 0
    for row in sentence.rows:
        tag = misc_value(row, KEY)
        if row["id"].isdigit():
            tags.append(tag or (shared if len(tags) < last else ""))
            shared = "I-" + shared[2:] if shared[1:2] == "-" else shared
        elif "-" in row["id"]:
            shared, last = tag, int(row["id"].partition("-")[2])
    return tags


def entities_of(sentence: Sentence) -> list[Entity]:
    """With standard labels. An `I-` that continues nothing starts an entity, as in IOB1."""
    found: list[Entity] = []
    is_open = False
    for i, tag in enumerate(entity_tags(sentence)):
        if tag in ("", "O", "_"):
            continue
        prefix, label = (tag[0].upper(), tag[2:]) if tag[1:2] == "-" else ("I", tag)
        label = standard_label(label)
        if prefix in "ILE" and is_open and found[-1][1:] == (i, label):
            found[-1] = found[-1]._replace(end=i + 1)
        else:
            found.append(Entity(i, i + 1, label))
        is_open = prefix not in "LEUS"  # the last word of a name, or its only one
    return found


def add_entities(sentence: Sentence, entities: Iterable[Entity]) -> None:
    """Write those that touch no word with a tag of its own, be it `O`."""
    words, given = sentence.words, entity_tags(sentence)
    for start, end, label in entities:
        if not any(given[start:end]):
            for i in range(start, end):
                add_misc(words[i], KEY, f"{'I' if i > start else 'B'}-{label}")
