"""Trains the encoder until the corrections come out, while it holds its vectors of other text.

The pipes after it keep their weights. So wherever the vectors stay, the whole analysis
stays, with the clauses and whatever else reads the encoder.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from random import Random
from typing import Any

import numpy
from spacy.tokens import Doc, Span
from spacy.training import Example
from thinc.api import Model

from ...annotations.gold import ROOT
from ...annotations.trees import write_trees
from ...annotations.words import words_of
from ...arrays import Floats
from ...components.ner import EntityTagger
from ...components.tree_pipe import TreePipe
from ...formats.entities import Entity
from ...parsing.validity import tree_fault
from ..optimizer import create_optimizer
from .network import Network, analysis_of
from .readings import Reasons
from .rehearsal import Rehearsal
from .samples import Sample
from .scores import mistakes
from .word_rows import SplitOptimizer, word_rows

_BATCH_WORDS = 400  # of the corrected sentences in one step, and again of the rehearsal
# The sentences' own words learn fast, since other text seldom has them, and the layers slowly.
_WORD_RATE, _LAYER_RATE, _LABEL_RATE = 0.04, 6e-5, 0.01
_HOLD = 6.0  # the weight of a rehearsed word's squared distance from its old vector
# A sentence's weight rises in each round in which it is wrong, and falls while it is right.
_RISE, _FALL, _HEAVIEST = 1.4, 0.9, 30.0
# In steps: how long it goes on with no fewer mistakes, and how long the rates then fall.
_PATIENCE, _SETTLING = 16, 8
_LABEL_PATIENCE = 48  # a new label takes long to appear at all
# The rehearsal keeps a new relation from other arcs, unless it has enough examples to show where
# it belongs. That gradient has this weight beside theirs.
_ENOUGH_EXAMPLES, _OLD_RELATIONS = 5, 0.1
_NO_CLIPPING = 1e6  # it would undo the sentences' weights


class Learner:
    def __init__(
        self,
        network: Network,
        samples: list[Sample],
        rehearsal: Rehearsal,
        new_labels: list[str],
        random: Random,
    ) -> None:
        self.network, self.samples, self.random = network, samples, random
        self.new_labels = set(new_labels)
        counts = Counter(label for sample in samples for label in sample.column("deprel"))
        self.rare_relations = {own for own in new_labels if 0 < counts[own] < _ENOUGH_EXAMPLES}
        docs = network.run(samples, keep=True)
        self.examples = [_completed(sample, doc) for sample, doc in zip(samples, docs)]
        self.weights: Floats = numpy.ones(len(samples))
        self.rehearsed = rehearsal.batches(_BATCH_WORDS)
        self.optimizers = {
            rate: create_optimizer(rate, L2=0, grad_clip=_NO_CLIPPING)
            for rate in (_WORD_RATE, _LAYER_RATE, _LABEL_RATE)
        }
        words, layers, self.label_optimizer = self.optimizers.values()
        rows = word_rows(network, samples, rehearsal.counts)
        self.encoder_optimizer: Any = SplitOptimizer(network.encoder, rows, words, layers)

    def learn(self, obstacles: Reasons, rounds: int, tell: Callable[[int, int], None]) -> None:
        """`tell` gets the number of each round, and how many values are still to be learned."""
        fewest, stalled, settled = self._review(obstacles), 0, 0
        patience = _LABEL_PATIENCE if self.new_labels else _PATIENCE
        tell(0, fewest)
        with _without_word_dropout(self.network.encoder.model):
            for number in range(1, rounds + 1) if fewest else ():
                for rate, optimizer in self.optimizers.items():
                    optimizer.learn_rate = rate * (1 - settled / (_SETTLING + 1))
                batches = self._batches()
                for batch in batches:
                    self._step(batch)
                wrong = self._review(obstacles)
                tell(number, wrong)
                fewest, stalled = (wrong, 0) if wrong < fewest else (fewest, stalled + len(batches))
                if not wrong or stalled > patience:
                    settled += len(batches)
                    if settled >= _SETTLING:
                        break

    def _review(self, obstacles: Reasons) -> int:
        """Count the mistakes that can be mended, and weigh the sentences by them."""
        self.network.round_weights(for_good=False)
        found = mistakes(self.samples, self.network.analyse(self.samples))
        wrong = [mistake.sample for mistake in found if mistake[:3] not in obstacles]
        factors = numpy.full(len(self.samples), _FALL)
        factors[wrong] = _RISE
        self.weights = (self.weights * factors).clip(1 / _HEAVIEST, _HEAVIEST)
        return len(wrong)

    def _batches(self) -> list[list[int]]:
        order = self.random.sample(range(len(self.samples)), len(self.samples))
        words = sum(len(sample.forms) for sample in self.samples)
        count = min(len(order), -(-words // _BATCH_WORDS))
        return [order[start::count] for start in range(count)]

    def _step(self, chosen: list[int]) -> None:
        encoder, examples = self.network.encoder, [self.examples[i] for i in chosen]
        rehearsed, old_vectors = next(self.rehearsed)
        encoder.update(examples + rehearsed)
        for parser in self.network.parsers if self.rare_relations else ():
            parser.update(rehearsed)
            _keep_label_gradients(parser, self.rare_relations, _OLD_RELATIONS)
        for pipe in self.network.heads:
            pipe.update(examples)
        records: Any = encoder.store.records
        for i, example in zip(chosen, examples):
            records[example.predicted].gradient *= self.weights[i]
        for example, old in zip(rehearsed, old_vectors):
            record = records[example.predicted]
            record.gradient[:] = _HOLD * (record.vectors - old)
        self._learn_labels(rehearsed)
        encoder.finish_update(self.encoder_optimizer)
        for pipe in self.network.heads:
            _drop_gradients(pipe.model)

    def _learn_labels(self, rehearsed: list[Example]) -> None:
        """Of the pipes after the encoder, only the weights that score a new label change."""
        for pipe in (*self.network.parsers, self.network.finder):
            if pipe and not self.new_labels.isdisjoint(pipe.labels):
                if isinstance(pipe, EntityTagger):
                    pipe.update(rehearsed)
                _keep_label_gradients(pipe, self.new_labels).finish_update(self.label_optimizer)


def _keep_label_gradients(
    pipe: TreePipe | EntityTagger, labels: set[str], weight: float = 1.0
) -> Model:
    """Clear the gradients of all other labels in the layer that scores them, and give it."""
    factors = [weight * (label in labels) for label in pipe.labels]
    if isinstance(pipe, EntityTagger):  # its classes are in entities/spans.pyx
        output, rows = pipe.model.get_ref("output"), numpy.append(0, numpy.repeat(factors, 4))
    else:  # the root has no row
        output, rows = pipe.model.get_ref("labeller").get_ref("output"), numpy.array(factors[1:])
    for name in filter(output.has_grad, output.param_names):
        numpy.asarray(output.get_grad(name)).T[...] *= rows
    return output


def _completed(sample: Sample, doc: Doc) -> Example:
    """The given values, and for the rest those that the pipeline chose around them in `doc`."""
    analysis = analysis_of(doc)
    values = [found | given for found, given in zip(analysis.values, sample.values)]
    for token, own in zip(doc, values):
        token.tag_, token.pos_ = (own.get(c, "_").strip("_") for c in ("xpos", "upos"))
    heads = [int(own.get("head", 0)) - 1 for own in values]
    if doc.has_annotation("DEP") and not tree_fault(heads):
        labels = [ROOT if head < 0 else own["deprel"] for head, own in zip(heads, values)]
        write_trees(words_of(doc), numpy.array(heads), labels)
    doc.set_ents([Span(doc, *entity) for entity in _entities(sample, analysis)])
    return Example(doc, doc)


def _entities(sample: Sample, analysis: Sample) -> list[Entity]:
    """Those that are given, and those found that the sample has no say on."""
    given = sample.entities or []
    return given + [
        found
        for found in analysis.entities or ()
        if not sample.has_say_on(found)
        and all(found.end <= own.start or own.end <= found.start for own in given)
    ]


@contextmanager
def _without_word_dropout(encoder: Model) -> Iterator[None]:
    """Noise would move the vectors from the old ones even before anything is learned."""
    attrs = encoder.get_ref("embed").attrs
    rate, attrs["word_dropout"] = attrs["word_dropout"], 0.0
    try:
        yield
    finally:
        attrs["word_dropout"] = rate


def _drop_gradients(model: Model) -> None:
    for node in model.walk():
        for name in filter(node.has_grad, node.param_names):
            numpy.asarray(node.get_grad(name)).fill(0)
