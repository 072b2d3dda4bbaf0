"""Scores each word's entity classes (see entities/spans.pyx)."""

from typing import Any, NamedTuple

import numpy
from spacy.util import registry
from thinc.api import Model

from ..arrays import Floats, Ints
from ..entities.clues import CLUE_COUNT
from .basics import (
    Backprop,
    add_gradient,
    dropout,
    init_layers,
    on_numpy_blas,
    param,
    relu,
    sequence,
    zeros,
)
from .bilstm import Packing, bilstm
from .precision import linear


class EntityInput(NamedTuple):
    vectors: Floats
    clues: Ints
    lengths: Ints


@registry.architectures("hr_depparse.EntityTagger.v1")
def build_entity_tagger(width: int, hidden_width: int) -> Model[EntityInput, Floats]:
    """A small BiLSTM of its own lets a name's words agree, which the parsers have no use for."""
    if hidden_width < 2 or hidden_width % 2:
        raise ValueError(f"The entity tagger needs an even hidden_width, not {hidden_width}.")
    output = linear(None, hidden_width)
    layers: list[Model] = [sequence(dropout(), linear(hidden_width, width)), relu()]
    layers += [bilstm(hidden_width), sequence(dropout(), output)]
    model: Model = Model(
        "entity_tagger",
        _forward,
        init=_init,
        layers=layers,
        refs={"output": output},
        dims={"nH": hidden_width},
        params={"clues": None},
    )
    return on_numpy_blas(model)


def _init(model: Model, X: Any = None, Y: Any = None) -> None:
    init_layers(model)
    model.set_param("clues", zeros(CLUE_COUNT, model.get_dim("nH")))


def _forward(model: Model, batch: EntityInput, is_train: bool) -> tuple[Floats, Backprop]:
    project, activate, recurrent, output = model.layers
    projected, backprop_project = project(batch.vectors, is_train)
    projected += param(model, "clues")[batch.clues]
    hidden, backprop_activate = activate(projected, is_train)
    context, backprop_recurrent = recurrent((hidden, Packing(batch.lengths)), is_train)
    scores, backprop_output = output(hidden + context, is_train)

    def backprop(d_scores: Floats) -> Floats:
        d_sum = backprop_output(d_scores)
        d_projected = backprop_activate(d_sum + backprop_recurrent(d_sum))
        d_clues = zeros(*param(model, "clues").shape)
        numpy.add.at(d_clues, batch.clues, d_projected)
        add_gradient(model, "clues", d_clues)
        return backprop_project(d_projected)

    return scores, backprop
