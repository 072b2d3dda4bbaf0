"""`hr_ner`: finds named entities with the network."""

import warnings
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..annotations.entities import (
    ENTITY_SCORE_WEIGHTS,
    Entity,
    gold_entities,
    score_entities,
    taken_words,
    write_entities,
)
from ..annotations.gold import SOFT_ENTITIES
from ..annotations.readings import ANALYSED, analysed_cohorts
from ..annotations.words import Words, words_of
from ..arrays import Floats, Ints, split_by
from ..cache import BoundedCache
from ..entities.clues import name_clue
from ..entities.spans import best_entities, classes_of
from ..layers.basics import cross_entropy, likeliest, param, soften
from ..layers.entities import EntityInput
from ..layers.weights import has_weights
from .network import NetworkPipe, listen, sentence_lengths

DEFAULT_MODEL = {"@architectures": "hr_depparse.EntityTagger.v1", "width": 256, "hidden_width": 96}
_UNLIKELY = -5.0  # a new label's bias, so that it changes nothing until it is trained


@Language.factory(
    "hr_ner",
    assigns=["doc.spans", "doc.ents"],
    default_config={
        "model": DEFAULT_MODEL,
        "annotate_ents": True,
        "weight": 2.0,
        "precision": "float32",
        "upstream": "*",
    },
    default_score_weights=ENTITY_SCORE_WEIGHTS,
)
def make_ner(
    nlp: Language,
    name: str,
    model: Model,
    annotate_ents: bool,
    weight: float,
    precision: str,
    upstream: str,
) -> "EntityTagger":
    pipe = EntityTagger(
        nlp.vocab, model, name, annotate_ents=annotate_ents, weight=weight, precision=precision
    )
    return listen(pipe, nlp, upstream)


class EntityTagger(NetworkPipe):
    """`weight` scales its gradient in the encoder."""

    def __init__(
        self,
        vocab: Vocab,
        model: Model,
        name: str = "hr_ner",
        *,
        annotate_ents: bool = True,
        weight: float = 2.0,
        precision: str = "float32",
    ) -> None:
        super().__init__(vocab, model, name, precision=precision)
        self.annotate_ents, self.weight = annotate_ents, weight
        self.scorer = score_entities
        self._labels: list[str] = []
        self._clues = BoundedCache(name_clue, 20_000)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self._labels)

    def add_label(self, label: str) -> int:
        """Add a label to learn, before or after training. Gives 0 if it is there already."""
        if not isinstance(label, str) or not label:
            raise ValueError(f"A label of '{self.name}' must be a string, not {label!r}.")
        if label in self._labels:
            return 0
        output = self.model.get_ref("output")
        if has_weights(self.model):
            grown: dict[str, Floats] = {
                "W": numpy.pad(param(output, "W"), ((0, 4), (0, 0))),
                "b": numpy.pad(param(output, "b"), (0, 4), constant_values=_UNLIKELY),
            }
            for name in grown:
                output.set_param(name, None)
            self.set_tables({"labels": [*self._labels, label]})
            for name, values in grown.items():
                output.set_param(name, values)
                output.set_grad(name, 0 * values)
        else:
            self.set_tables({"labels": [*self._labels, label]})
        return 1

    def _inputs(self, batch: list[Words]) -> EntityInput:
        vectors = self.upstream.vectors(batch, self.name)
        clues: list[int] = []
        for words in batch:
            keys = zip(words.forms, analysed_cohorts(words, self.name))
            clues += map(self._clues.__getitem__, keys)
        return EntityInput(vectors, numpy.array(clues, "int32"), sentence_lengths(batch))

    def predict(self, docs: Iterable[Doc]) -> list[tuple[Words, list[Entity]]]:
        every = list(map(words_of, docs))
        try:
            return self._find(every)
        except ValueError:
            # A program that knows nothing of this pipe may leave out the encoder, or split tokens.
            readable = list(filter(self._can_read, every))
            if self.annotate_ents or len(readable) == len(every):
                raise
        return self._find(readable)

    def _can_read(self, words: Words) -> bool:
        has_vectors = self.upstream.has_vectors(words.doc)
        return not words.forms or has_vectors and None not in words.read(ANALYSED)

    def _find(self, every: list[Words]) -> list[tuple[Words, list[Entity]]]:
        found: list[tuple[Words, list[Entity]]] = [(words, []) for words in every]
        if batch := [words for words in every if words.forms]:
            inputs = self._inputs(batch)
            scores = self.model.predict(inputs)
            if self.annotate_ents:
                scores[numpy.concatenate(list(map(taken_words, batch))), 1:] = -numpy.inf
            starts = list(accumulate(map(len, every), initial=0))
            for start, end, label in best_entities(scores, inputs.lengths):
                own = bisect_right(starts, start) - 1
                found[own][1].append(
                    Entity(start - starts[own], end - starts[own], self._labels[label])
                )
        return found

    def likeliest(self, doc: Doc, k: int) -> tuple[Ints, Floats]:
        """Each word's k likeliest classes, and their probabilities."""
        return likeliest(self.model.predict(self._inputs([words_of(doc)])), k)

    def set_annotations(self, docs: Iterable[Doc], found: list[tuple[Words, list[Entity]]]) -> None:
        for words, entities in found:
            write_entities(words, entities, self.annotate_ents)

    def initialize(self, get_examples: Any, *, nlp: Language | None = None) -> None:
        """A loaded pipe keeps its weights, and gains the labels that the examples add."""
        super().initialize(get_examples, nlp=nlp)
        if self._is_loaded:
            for label in _labels_in(get_examples()):
                self.add_label(label)

    def prepare(self, examples: list[Example]) -> None:
        self.set_tables({"labels": sorted({*self._labels, *_labels_in(examples)})})

    def learn(self, examples: list[Example]) -> float:
        batch, classes, soft = [], [], []
        for example in examples:
            words = words_of(example.predicted)
            entities, known = gold_entities(example, words)
            if known.any() and not self._is_for_another_pipe(words, entities):
                numbered = [(start, end, self._number(label)) for start, end, label in entities]
                batch.append(words)
                classes.append(numpy.where(known, classes_of(numbered, len(words)), -1))
                soft.append(example.reference.user_data.get(SOFT_ENTITIES))
        if not batch:
            return 0.0
        scores, backprop = self.model.begin_update(self._inputs(batch))
        loss, d_scores = cross_entropy(scores, numpy.concatenate(classes))
        for hard, targets, own in zip(classes, soft, split_by(d_scores, list(map(len, batch)))):
            if targets is not None:
                soften(own, hard, *targets)
        self.upstream.add_gradient(batch, self.weight * backprop(d_scores))
        return loss

    def _is_for_another_pipe(self, words: Words, entities: list[Entity]) -> bool:
        """A program that trains its own `ner` may not know that it should exclude this pipe."""
        if self.annotate_ents or not self._is_loaded:
            return False
        if not self.upstream.has_vectors(words.doc):
            return True
        unknown = sorted({entity.label for entity in entities}.difference(self._labels))
        for label in unknown:
            warnings.warn(
                f"'{self.name}' has no label {label!r}, and skips the examples that have it. "
                "Call its add_label first, or exclude it from training.",
                stacklevel=1,
            )
        return bool(unknown)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """If another pipe has written `doc.ents`, then `ents_f` and the rest are that pipe's."""
        examples = list(examples)
        docs = (example.predicted for example in examples)
        if not self.annotate_ents and any(len(d) and d.has_annotation("ENT_IOB") for d in docs):
            return {}
        return super().score(examples, **kwargs)

    def _number(self, label: str) -> int:
        if label not in self._labels:
            raise ValueError(f"'{self.name}' has no label {label!r}. Call its add_label first.")
        return self._labels.index(label)

    def get_tables(self) -> dict[str, Any]:
        return {"labels": list(self._labels)}

    def set_tables(self, tables: dict[str, Any]) -> None:
        self._labels = list(tables["labels"])
        self.model.get_ref("output").set_dim("nO", 1 + 4 * len(self._labels), force=True)


def _labels_in(examples: Iterable[Example]) -> list[str]:
    found = (gold_entities(example, words_of(example.predicted))[0] for example in examples)
    return sorted({entity.label for entities in found for entity in entities})
