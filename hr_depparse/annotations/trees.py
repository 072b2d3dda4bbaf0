"""Reads and writes a Doc's trees as flat arrays over its words."""

from collections.abc import Sequence
from typing import Any

import numpy
from spacy.attrs import DEP, HEAD, SENT_START
from spacy.tokens import Doc

from ..arrays import Ints
from .columns import tree_columns
from .gold import ROOT
from .noun_chunks import provide_noun_chunks
from .words import Words

_BLANK_LABEL = "dep"  # as in spaCy's own parser


def write_trees(words: Words, heads: Ints, labels: Sequence[str]) -> None:
    """`heads` count from each sentence's start, and a root's is -1. Sentences stay as they are."""
    doc = words.doc
    if not len(doc):
        return
    add = doc.vocab.strings.add
    table, starts = tree_columns(
        doc.to_array(SENT_START),
        words.indices,
        words.bounds,
        numpy.asarray(heads, "int32"),
        labels,
        add,
        add(ROOT),
        add(_BLANK_LABEL),
    )
    _set_columns(doc, table, starts)


def copy_trees(source: Doc, target: Doc) -> None:
    """Give a Doc the sentences and trees of another that has the same tokens."""
    table = source.to_array([HEAD, DEP, SENT_START])
    _set_columns(target, table[:, :2], table[:, 2])


def _set_columns(doc: Doc, arcs: Any, starts: Any) -> None:
    doc.from_array([HEAD, DEP], arcs)
    # spaCy derives sentence starts from the heads, but gives up on a very deep tree.
    doc.from_array([SENT_START], starts)
    provide_noun_chunks(doc.vocab)
    doc.noun_chunks_iterator = doc.vocab.get_noun_chunks  # type: ignore[attr-defined]


def read_trees(words: Words) -> tuple[Ints, list[str]]:
    """The inverse of `write_trees`, for a parsed Doc."""
    indices = numpy.asarray(words.indices, dtype=int)
    offsets, keys = words.doc.to_array([HEAD, DEP])[indices].T
    rows = numpy.searchsorted(indices, indices + offsets.astype("int64"))
    first = numpy.repeat(words.bounds[:-1], numpy.diff(words.bounds))
    heads = numpy.where(offsets == 0, -1, rows - first).astype("int32")
    strings = words.doc.vocab.strings
    return heads, [strings[key] for key in keys.tolist()]
