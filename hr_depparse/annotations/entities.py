"""Named entities on a Doc: `doc.spans["entities"]`, `doc.ents`, and the gold ones of an Example."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy
from spacy.attrs import ENT_IOB, ENT_TYPE
from spacy.scorer import PRFScore
from spacy.tokens import Doc, Span, SpanGroup
from spacy.training import Example
from spacy.util import filter_spans

from ..arrays import Bools
from .fitting_group import FittingGroup
from .gold import same_tokens
from .words import Words, words_of

ENTITIES = "entities"
ENTITY_SCORE_WEIGHTS = {"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None}
# Values of spaCy's ENT_IOB. A token that is blocked from being in any entity has _BEGINS too.
_OUTSIDE, _BEGINS = 2, 3
_OURS = "hr_characters"  # in the group's attrs: each entity's start, end and label


class Entity(NamedTuple):
    start: int  # a place among the Doc's `Words`
    end: int
    label: str


class _EntityGroup(FittingGroup):
    """Renews itself from each entity's place in the text."""

    def renewed(self, doc: Doc) -> SpanGroup:
        places = self.attrs[_OURS]
        spans = (doc.char_span(a, b, label, alignment_mode="expand") for a, b, label in places)
        attrs = self.attrs | {"tokens": len(doc)}
        return SpanGroup(doc, name=self.name, attrs=attrs, spans=filter_spans(filter(None, spans)))


def write_entities(words: Words, entities: Iterable[Entity], to_ents: bool) -> None:
    """With `to_ents` they join `doc.ents`, which they must not overlap."""
    if to_ents:
        add_to_ents(words, entities)
    write_group(words.doc, words.doc.ents if to_ents else _spans(words, entities))


def add_to_ents(words: Words, entities: Iterable[Entity]) -> None:
    """Entities that are set, and tokens that are blocked, stay. Any other token is outside."""
    doc = words.doc
    doc.set_ents(_spans(words, entities), default="unmodified")  # type: ignore[arg-type]
    marks = doc.to_array([ENT_IOB])
    marks[marks == 0] = _OUTSIDE
    doc.from_array([ENT_IOB], marks)  # type: ignore[arg-type]


def _spans(words: Words, entities: Iterable[Entity]) -> list[Span]:
    doc, at = words.doc, words.indices
    return [Span(doc, at[start], at[end - 1] + 1, label) for start, end, label in entities]


def write_group(doc: Doc, spans: Sequence[Span]) -> None:
    """A group that the application itself keeps under our key stays."""
    if ENTITIES not in doc.spans or _OURS in doc.spans[ENTITIES].attrs:
        own = [[span.start_char, span.end_char, span.label_] for span in spans]
        attrs = {"tokens": len(doc), _OURS: own}
        doc.spans[ENTITIES] = _EntityGroup(doc, name=ENTITIES, attrs=attrs, spans=spans)


def taken_words(words: Words) -> Bools:
    """Which words are in one of `doc.ents`, or blocked from being in any."""
    table = words.doc.to_array([ENT_IOB, ENT_TYPE])[list(words.indices)]
    return (table[:, 0] == _BEGINS) | (table[:, 1] != 0)


def gold_entities(example: Example, words: Words) -> tuple[list[Entity], Bools]:
    """The reference's `ents`, or else its group, and for which words they are known."""
    gold, known = example.reference, numpy.zeros(len(words), bool)
    if gold.has_annotation("ENT_IOB"):
        spans: Iterable[Span] = gold.ents
        is_known = gold.to_array(ENT_IOB) != 0
    elif ENTITIES in gold.spans:
        spans, is_known = filter_spans(gold.spans[ENTITIES]), numpy.ones(len(gold), bool)
    else:
        return [], known
    if same_tokens(example):
        known = is_known[list(words.indices)]
    else:
        to_gold = example.alignment.x2y
        is_usable = is_known.copy()
        aligned = []
        for span in spans:
            found = example.get_aligned_spans_y2x([span])
            aligned += found
            is_usable[span.start : span.end] &= bool(found)
        spans, known = (
            aligned,
            numpy.array([is_usable[to_gold[i]].all() for i in words.indices], bool),
        )
    places = (
        (bisect_left(words.indices, s.start), bisect_left(words.indices, s.end), s) for s in spans
    )
    return [Entity(start, end, span.label_) for start, end, span in places if start < end], known


def score_entities(examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
    """spaCy's `ents_f` and the rest, for the entities in the group."""
    by_label: dict[str, PRFScore] = {}
    for example in examples:
        words = words_of(example.predicted)
        entities, known = gold_entities(example, words)
        at = words.indices
        gold = {(at[start], at[end - 1] + 1, label) for start, end, label in entities}
        found = {
            (span.start, span.end, span.label_)
            for span in example.predicted.spans.get(ENTITIES, ())
            if known[bisect_left(at, span.start) : bisect_left(at, span.end)].all()
        }
        for label in {entity[2] for entity in gold | found}:
            own = ({entity for entity in side if entity[2] == label} for side in (found, gold))
            by_label.setdefault(label, PRFScore()).score_set(*own)
    if not by_label:
        return dict.fromkeys(ENTITY_SCORE_WEIGHTS)
    total = sum(by_label.values(), PRFScore())
    scores = {f"ents_{measure}": value for measure, value in total.to_dict().items()}
    return scores | {"ents_per_type": {label: own.to_dict() for label, own in by_label.items()}}
