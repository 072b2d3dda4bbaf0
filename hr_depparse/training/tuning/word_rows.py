"""The embeddings of the corrected sentences' own words, which no text without them reads."""

from collections import Counter
from typing import Any

import numpy
from thinc.api import Optimizer

from ...annotations.readings import analysed_cohorts
from ...arrays import Floats
from ...components.encoder import Encoder
from ...components.network import batch_of
from ...layers.basics import param
from ...morphology.reading import decode_cohort
from ...tagging.bags import spelling_features
from ...tagging.features import WORD_SLOTS, FeatureTable
from .network import Network
from .samples import Sample

# Adam would move every row equally fast. A word that hardly matters to a mistake must stay, as the
# rehearsal may not have it. So a row moves slowly under a small gradient, and is pulled back.
_SMALL_GRADIENT, _HOLD = 0.05, 1.0
# A common word is in much other text, so it is pulled back harder for each time it is rehearsed.
_HOLD_PER_USE = 1.0


def word_rows(network: Network, samples: list[Sample], counts: Counter[str]) -> dict[int, int]:
    """The rows of their forms and lemmas, each with the highest of its lower-case forms' `counts`.

    A word that has no row gets one of zeros.
    """
    uses: dict[str, int] = {}
    for words in batch_of(network.read(samples)):
        for form, cohort in zip(words.forms, analysed_cohorts(words, "tune")):
            for slot, name, _ in spelling_features(form, [r.lemma for r in decode_cohort(cohort)]):
                if slot < WORD_SLOTS:
                    uses[name] = max(uses.get(name, 0), counts[form.lower()])
    encoder = network.encoder
    _add_features(encoder, sorted(uses.keys() - encoder.features.names))
    return {row: uses[name] for row, name in enumerate(encoder.features.names) if name in uses}


def _add_features(encoder: Encoder, names: list[str]) -> None:
    embed = encoder.model.get_ref("embed")
    table: Floats = numpy.pad(param(embed, "E"), ((0, len(names)), (0, 0)))
    encoder.features = FeatureTable(encoder.features.names + names)
    embed.set_param("E", None)
    embed.set_dim("nV", len(table), force=True)
    embed.set_param("E", table)
    embed.set_grad("E", numpy.zeros_like(table))


class SplitOptimizer:
    """Updates some rows of the encoder's embeddings by `words`, and its layers by `layers`."""

    def __init__(
        self, encoder: Encoder, rows: dict[int, int], words: Optimizer, layers: Optimizer
    ) -> None:
        self.key = encoder.model.get_ref("embed").id, "E"
        self.rows, self.words, self.layers = numpy.array(list(rows), int), words, layers
        self.old = param(encoder.model.get_ref("embed"), "E")[self.rows]
        self.holds = _HOLD + _HOLD_PER_USE * numpy.array([*rows.values()], "float32")[:, None]
        words.eps = _SMALL_GRADIENT

    def __call__(self, key: Any, weights: Floats, gradient: Floats) -> tuple[Floats, Floats]:
        if key != self.key:
            return self.layers(key, weights, gradient)
        own = weights[self.rows]
        pull = gradient[self.rows] + self.holds * (own - self.old)
        weights[self.rows], _ = self.words(key, own, pull)
        gradient.fill(0)
        return weights, gradient
