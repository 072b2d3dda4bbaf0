"""Builds the compiled search for a file of constraints and the labels of a tagger and a parser."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy

from ...arrays import Bools, Floats, Ints, starts_of
from ...tagging.inventory import UPOS
from .constraints import VALUES, Line, agreement_values, build_tables
from .solver import Solver

# What a unit of the tagger's scores, of a packed arc cost and of the labeller's scores costs.
# Raw scores are too sure of themselves; the graph parser has already divided the arcs'.
SCALES = 0.6, 1.2 / 512, 0.7
_MOST_SEARCHES = 8


class Search(NamedTuple):
    solver: Solver
    labels: list[str]
    numbers: dict[str, int]  # of the labels
    apart: Ints  # by tag: the label of a word that stands apart with it, or 0


class Searcher:
    def __init__(self, lines: list[Line], weight: float) -> None:
        self.lines, self.weight = lines, weight
        self._searches: dict[Any, Search] = {}

    def search(
        self,
        msds: list[str],
        labels: Sequence[str],
        more_labels: Sequence[str],
        labeller: tuple[Floats, Floats, Floats],
    ) -> Search:
        """`labels` are the root's and those of the `labeller`, which has no scores for the more."""
        # The bias changes with every step of training, so it stands for all the weights.
        key = len(msds), tuple(labels), tuple(more_labels), labeller[2].tobytes()
        if (found := self._searches.get(key)) is None:
            if len(self._searches) >= _MOST_SEARCHES:
                self._searches.clear()
            found = self._searches[key] = self._build(msds, [*labels, *more_labels], labeller)
        return found

    def _build(
        self, msds: list[str], labels: list[str], labeller: tuple[Floats, Floats, Floats]
    ) -> Search:
        named = [line.fields[-1] for line in self.lines if line.kind == "apart"]
        labels = list(dict.fromkeys([*labels, "dep", "punct", *named]))
        numbers = {label: number for number, label in enumerate(labels)}
        tables = build_tables(self.lines, labels, self.weight)
        features = list(map(agreement_values, msds))
        values = numpy.array([list(map(VALUES.index, own)) for own in features], "int32")
        apart = numpy.array([numbers.get(tables.apart.get(own[0], ""), 0) for own in features])
        return Search(Solver(tables, values, labeller, SCALES), labels, numbers, apart)


def bind_words_apart(search: Search, options: Any, heads: Ints, lengths: Ints) -> None:
    """Bind the relation of an `apart` line to the options of its case, if the tagger chose one."""
    labels = search.apart[options["tag"][:, 0]]
    if not labels.any():
        return
    is_mark, starts = options["upos"][:, 0] == UPOS.index("PUNCT"), starts_of(lengths)
    for word in numpy.flatnonzero(labels * (heads >= 0) * ~is_mark).tolist():
        sentence = starts.searchsorted(word, "right") - 1
        start = starts[sentence]
        own = slice(start, start + lengths[sentence])
        is_phrase_head = not labels[start + heads[word]]
        if is_phrase_head and _stands_apart(heads[own], is_mark[own], word - start):
            options["label"][word, search.apart[options["tag"][word]] > 0] = labels[word]


def _stands_apart(heads: Ints, is_mark: Bools, word: int) -> bool:
    """Whether punctuation or the sentence's ends enclose the word's phrase."""
    is_inside = numpy.arange(len(heads)) == word
    while (grown := is_inside | is_inside[heads] & (heads >= 0)).sum() > is_inside.sum():
        is_inside = grown
    phrase = numpy.flatnonzero(is_inside & ~is_mark)
    return all(is_mark[i] for i in (phrase[0] - 1, phrase[-1] + 1) if 0 <= i < len(heads))
