"""The sentences that tuning reads, with the values that each of them gives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from spacy.tokens import Doc
from spacy.util import filter_spans
from spacy.vocab import Vocab

from ...annotations.entities import ENTITIES
from ...formats.entities import Entity, standard_label
from ...formats.kept import given_values
from ...formats.reading import read_annotated
from ...formats.sentence import Row, Sentence, has_space_after
from ...parsing.graph.windows import LONGEST_WINDOW
from ...parsing.validity import tree_fault
from ...tagging.inventory import UPOS
from ...tagset import is_valid
from ...text.decoding import InputError
from ..docbins import is_docbin, read_docbin
from ..entity_corpus import entity_tag_fault, known_entities


@dataclass
class Sample:
    """A sentence with some of its values, or a pipeline's analysis of it."""

    forms: list[str]
    spaces: list[bool]
    values: list[Row]  # for each word, the CoNLL-U columns that have a value
    entities: list[Entity] | None = None  # None if they are not given
    place: str = ""  # its file and number
    only_labels: frozenset[str] = frozenset()  # if it gives the entities of these labels alone
    unmarked: frozenset[int] = frozenset()  # words of which it does not say if they are in one

    @classmethod
    def of_forms(cls, forms: list[str]) -> "Sample":
        return cls(forms, [True] * len(forms), [{} for _ in forms])

    @property
    def text(self) -> str:
        return "".join(form + " " * space for form, space in zip(self.forms, self.spaces)).rstrip()

    def has_say_on(self, entity: Entity) -> bool:
        """Whether a found entity is wrong unless it is among the given ones."""
        if self.entities is None or self.only_labels and entity.label not in self.only_labels:
            return False
        return not self.unmarked.issuperset(range(entity.start, entity.end))

    def column(self, name: str) -> list[str]:
        """The values that it gives."""
        return [own[name] for own in self.values if name in own]


def read_samples(
    path: Path, vocab: Vocab, labels: tuple[str, ...], split: Callable[[Doc], Doc]
) -> list[Sample]:
    """From CoNLL-U, IOB2 or a DocBin. `labels` are those of the pipeline's entities.

    `split` marks the sentences of a Doc that has none.
    """
    if is_docbin(path):
        samples = list(_read_docs(path, vocab, split))
    else:
        with path.open("rb") as file:
            samples = samples_of_sentences(list(read_annotated(file.read, str(path))), path)
    if not any(any(sample.values) or sample.entities is not None for sample in samples):
        raise InputError("it has no lemmas, tags, trees or entities.", str(path))
    spelled = {standard_label(label): label for label in labels}
    for sample in samples:
        sample.entities = sample.entities and [
            Entity(start, end, spelled.get(standard_label(label), label))
            for start, end, label in sample.entities
        ]
    # Whoever marks only labels of their own has not said that there are no other names.
    if (own := entity_labels(samples)).isdisjoint(labels):
        for sample in samples:
            sample.only_labels = own
    return samples


def entity_labels(samples: list[Sample]) -> frozenset[str]:
    return frozenset(entity.label for sample in samples for entity in sample.entities or ())


def samples_of_sentences(sentences: list[Sentence], path: Path) -> list[Sample]:
    samples = []
    for number, (sentence, entities) in enumerate(zip(sentences, known_entities(sentences)), 1):
        words, place = sentence.words, f"{path}, sentence {number}"
        if fault := entity_tag_fault(sentence):
            raise InputError(f"{place}, {fault}.")
        forms, spaces = [row["form"] for row in words], list(map(has_space_after, words))
        values = list(map(_learnable, given_values(sentence)))
        samples.append(Sample(forms, spaces, values, entities, place))
    return samples


def _learnable(given: Row) -> Row:
    """A `goeswith` word has `_` for its lemma and tags, which no pipe gives and none can learn."""
    is_tagged = given.get("xpos", "_") != "_"
    return {c: value for c, value in given.items() if value != "_" or c == "feats" and is_tagged}


def _read_docs(path: Path, vocab: Vocab, split: Callable[[Doc], Doc]) -> Iterator[Sample]:
    for number, doc in enumerate(read_docbin(path, vocab), 1):
        doc = doc if doc.has_annotation("SENT_START") else split(doc)
        yield from samples_of_doc(doc, f"{path}, Doc {number}")


def samples_of_doc(doc: Doc, place: str = "") -> Iterator[Sample]:
    """Its sentences, without their blank tokens. No entity is cut in two."""
    has_ents = doc.has_annotation("ENT_IOB")
    spans = list(doc.ents) if has_ents else doc.spans.get(ENTITIES)
    spans = None if spans is None else filter_spans(spans)
    inside = {i for span in spans or () for i in range(span.start + 1, span.end)}
    starts = [t.i for t in doc if not t.i or t.is_sent_start and t.i not in inside]
    for number, (start, end) in enumerate(pairwise([*starts, len(doc)]), 1):
        if not (tokens := [token for token in doc[start:end] if not token.is_space]):
            continue
        ids = {token.i: word for word, token in enumerate(tokens, 1)}
        has_features = any(len(token.morph) for token in tokens)
        values = []
        for token in tokens:
            own = {"lemma": token.lemma_, "upos": token.pos_, "xpos": token.tag_}
            # An empty FEATS column reads the same as a word that has no features.
            has_none = has_features and token.has_morph() and token.tag
            own["feats"] = str(token.morph) or ("_" if has_none else "")
            if token.dep and token.head.i == token.i:
                own |= {"head": "0", "deprel": "root"}
            elif token.dep and token.head.i in ids:
                own |= {"head": str(ids[token.head.i]), "deprel": token.dep_}
            values.append({column: value for column, value in own.items() if value})
        covered = (([ids[t.i] for t in span if t.i in ids], span.label_) for span in spans or ())
        entities = [Entity(own[0] - 1, own[-1], label) for own, label in covered if own]
        yield Sample(
            [token.text for token in tokens],
            [bool(t.whitespace_) or t.i + 1 not in ids for t in tokens],
            values,
            None if spans is None else entities,
            f"{place}, sentence {number}" if starts[1:] else place,
            unmarked=frozenset(ids[t.i] - 1 for t in tokens if has_ents and not t.ent_iob),
        )


def check_sample(sample: Sample) -> None:
    """Raise an error for what no pipeline could learn."""
    size = len(sample.forms)
    if size > LONGEST_WINDOW:
        raise InputError(
            f"{sample.place}: it has {size:,} words, and a sentence to tune on may have "
            f"{LONGEST_WINDOW}. Split it."
        )
    for word, own in enumerate(sample.values, 1):
        if fault := _fault_of(own, size):
            raise InputError(f"{sample.place}, word {word}: {fault}")
    # Words with no head hang from the root, or all from one more word if that is not given either.
    heads = [0 if own.get("deprel") == "root" else own.get("head") for own in sample.values]
    heads = [head if head is None else int(head) - 1 for head in heads]
    top = heads.index(-1) if -1 in heads else size
    whole = [top if head is None else int(head) for head in heads] + [-1] * (top == size)
    if fault := tree_fault(whole):
        raise InputError(f"{sample.place}: the heads make no tree, as {fault}.")


def _fault_of(given: Row, size: int) -> str | None:
    if "xpos" in given and not is_valid(given["xpos"]):
        return f"{given['xpos'][:40]!r} is no MULTEXT-East MSD. Correct it, or write _."
    if "upos" in given and given["upos"] not in UPOS:
        return f"{given['upos'][:40]!r} is no UPOS tag. Correct it, or write _."
    if not 0 <= int(given.get("head", 0)) <= size:
        return f"its head, {given['head']}, is no word of the sentence."
    if {"head", "deprel"} <= given.keys() and (given["head"] == "0") != (given["deprel"] == "root"):
        return "the head 0 and the relation root go only with each other."
    return None
