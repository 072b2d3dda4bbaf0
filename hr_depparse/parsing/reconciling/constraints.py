"""Reads a file of constraints, and lays it out as tables for the search."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import isfinite
from pathlib import Path
from typing import NamedTuple

import numpy

from ...arrays import Floats, Ints
from ...tagging.inventory import UPOS
from ...tagset import is_valid, to_ud

DATA = Path(__file__).parent / "data"
HARD = 100.0  # as in problem.hpp
RELATIONS = (
    *("acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound"),
    *("conj", "cop", "csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat"),
    *("goeswith", "iobj", "list", "mark", "nmod", "nsubj", "nummod", "obj", "obl", "orphan"),
    *("parataxis", "punct", "reparandum", "root", "vocative", "xcomp"),
)
FEATURES = {
    "Case": ("Nom", "Gen", "Dat", "Acc", "Voc", "Loc", "Ins"),
    "Gender": ("Masc", "Fem", "Neut"),
    "Number": ("Sing", "Plur"),
    "Person": ("1", "2", "3"),
}
VALUES = ("", *(value for values in FEATURES.values() for value in values))
_MOST_GROUPS = 3
_MOST_LINES = 30  # of a kind whose every line is a bit
_WAIVABLE = "case", "agree"  # as in problem.hpp


class Line(NamedTuple):
    place: str
    kind: str
    fields: list[str]


@cache  # bounded by the tag set
def agreement_values(msd: str) -> tuple[str, ...]:
    """The MSD's value of each of FEATURES, or "". A nominal is of the third person."""
    if not is_valid(msd):
        return ("",) * len(FEATURES)
    own = dict(pair.split("=") for pair in to_ud(msd, "", "")[1].split("|") if pair)
    if msd[0] in "NP" and not msd.startswith("Pp"):  # a possessive's person is its owner's
        own["Person"] = "3"
    return tuple(own[name] if own.get(name) in FEATURES[name] else "" for name in FEATURES)


def parse_lines(text: str, name: str) -> list[Line]:
    rows = enumerate((line.partition("#")[0].split() for line in text.splitlines()), 1)
    return [Line(f"{name}, line {number}", row[0], row[1:]) for number, row in rows if row]


@dataclass
class Tables:
    """Costs and flags by the numbers of labels, UPOS and VALUES. problem.hpp reads them."""

    labels: Sequence[str]
    with_upos: Floats  # (labels, UPOS)
    with_case: Floats  # (labels, without and with a preposition, values)
    agreement: Floats  # (labels, the head's UPOS, values, the head's values)
    nesting: Floats  # (labels, the head's labels, the head's UPOS)
    rightward: Ints  # (labels,)
    by_case: Ints  # (labels,)
    groups: Ints  # (labels,): from 1, of which a head has one dependent at most
    label_lemmas: Ints  # (labels,): a bit for each list that the lemma must be in
    upos_lemmas: Ints  # (UPOS,)
    waivers: Ints  # (the kinds of cost that can be waived, labels): a bit for each `unless` line
    label_excuses: Ints  # (labels,): the bits of the lines that name such a dependent
    case_excuses: Ints  # (for lines without and with dependents, values): those that name the case
    lemma_lists: list[list[str]] = field(default_factory=list)
    frames: dict[str, Floats] = field(default_factory=dict)  # by a verb's lemma: (labels,)
    apart: dict[str, str] = field(default_factory=dict)  # a relation by case
    relatives: dict[str, list[float]] = field(default_factory=dict)  # by lemma, for each feature


def build_tables(lines: Iterable[Line], labels: Sequence[str], weight: float = 1.0) -> Tables:
    """`weight` scales the costs that the lines give. A faulty line is a ValueError."""
    builder = _Builder(labels, weight)
    for place, kind, fields in lines:
        read: Callable[..., None] | None = getattr(builder, "read_" + kind.replace("-", "_"), None)
        if read is None:
            kinds = (name[5:].replace("_", "-") for name in dir(builder) if name[:5] == "read_")
            raise ValueError(f"{place}: {kind!r} is none of: {', '.join(kinds)}.")
        try:
            read(*fields)
        except TypeError:
            raise ValueError(f"{place}: expected `{kind} {read.__doc__}`.") from None
        except ValueError as error:
            raise ValueError(f"{place}: {error}") from None
    return builder.tables


class _Builder:
    """A method for each kind of line. Its docstring is the line's form, for error messages."""

    def __init__(self, labels: Sequence[str], weight: float) -> None:
        n, upos, values = len(labels), len(UPOS), len(VALUES)
        shapes = (n, upos), (n, 2, values), (n, upos, values, values), (n, n, upos)
        costs = [numpy.zeros(shape, "float32") for shape in shapes]
        sizes = n, n, n, n, upos, (len(_WAIVABLE), n), n, (2, values)
        flags = [numpy.zeros(size, "int32") for size in sizes]
        self.tables = Tables(labels, *costs, *flags)  # type: ignore[arg-type]
        self._labels = [label.lower() for label in labels]
        self._weight = weight
        self._waivers = 0
        self._masks: dict[str, Ints] = {}

    def _mask(self, *relations: str) -> Ints:
        """Which labels the relations cover."""
        for name in relations:
            if name not in self._masks:
                if name != "*" and name.partition(":")[0] not in RELATIONS:
                    raise ValueError(f"{name!r} is no UD relation.")
                covered = [name in ("*", own, own.partition(":")[0]) for own in self._labels]
                self._masks[name] = numpy.array(covered)
        return numpy.any([self._masks[name] for name in relations], axis=0)

    def _cost(self, text: str) -> float:
        try:
            cost = float(text)
        except ValueError:
            cost = -1
        if not (isfinite(cost) and cost >= 0):
            raise ValueError(f"a cost is a number of 0 or more, not {text!r}.")
        return self._weight * cost

    def read_once(self, first: str, *more: str) -> None:
        """RELATION..."""
        group = self.tables.groups.max() + 1
        if group > _MOST_GROUPS:
            raise ValueError(f"there may be {_MOST_GROUPS} `once` lines at most.")
        self.tables.groups[self._mask(first, *more)] = group

    def read_rightward(self, first: str, *more: str) -> None:
        """RELATION..."""
        self.tables.rightward[self._mask(first, *more)] = 1

    def read_by_case(self, first: str, *more: str) -> None:
        """RELATION..."""
        self.tables.by_case[self._mask(first, *more)] = 1

    def read_never(self, first: str, *more: str) -> None:
        """RELATION..."""
        self.tables.with_upos[self._mask(first, *more)] = HARD

    def read_takes(self, relation: str, first: str, *more: str) -> None:
        """RELATION UPOS..."""
        self.tables.with_upos[numpy.ix_(self._mask(relation), ~_upos(first, *more))] = HARD

    def read_serves(self, upos: str, first: str, *more: str) -> None:
        """UPOS RELATION..."""
        self.tables.with_upos[numpy.ix_(~self._mask(first, *more), _upos(upos))] = HARD

    def read_lemmas(self, owner: str, first: str, *more: str) -> None:
        """RELATION-OR-UPOS LEMMA..."""
        lists = self.tables.lemma_lists
        if len(lists) == _MOST_LINES:
            raise ValueError(f"there may be {_MOST_LINES} `lemmas` lines at most.")
        if owner.isupper():
            self.tables.upos_lemmas[_upos(owner)] |= 1 << len(lists)
        else:
            self.tables.label_lemmas[self._mask(owner)] |= 1 << len(lists)
        lists.append([first, *more])

    def read_children(self, relation: str, *children: str) -> None:
        """RELATION RELATION..."""
        allowed = self._mask(*children) if children else ~self._mask("*")
        self.tables.nesting[numpy.ix_(~allowed, self._mask(relation))] = HARD

    def read_not_under(self, relation: str, upos: str, first: str, *more: str) -> None:
        """RELATION UPOS,UPOS RELATION..."""
        cells = numpy.ix_(self._mask(relation), self._mask(first, *more), _upos(upos))
        self.tables.nesting[cells] = HARD

    def read_only_under(self, relation: str, first: str, *more: str) -> None:
        """RELATION RELATION..."""
        self.tables.nesting[numpy.ix_(self._mask(relation), ~self._mask(first, *more))] = HARD

    def read_apart(self, case: str, relation: str) -> None:
        """CASE RELATION"""
        self._mask(relation)
        self.tables.apart[VALUES[_value("Case", case)]] = relation

    def read_case(self, relation: str, case: str, cost: str) -> None:
        """RELATION CASE COST"""
        self.tables.with_case[self._mask(relation), 0, _value("Case", case)] = self._cost(cost)

    def read_prepositional(self, relation: str, case: str, cost: str) -> None:
        """RELATION CASE COST"""
        self.tables.with_case[self._mask(relation), 1, _value("Case", case)] = self._cost(cost)

    def read_agree(self, relation: str, upos: str, feature: str, cost: str) -> None:
        """RELATION HEAD-UPOS,UPOS FEATURE COST"""
        values = [_value(feature, value) for value in FEATURES.get(feature, ("",))]
        cells = numpy.ix_(self._mask(relation), _upos(upos), values, values)
        self.tables.agreement[cells] = self._cost(cost) * (1 - numpy.eye(len(values)))

    def read_but(
        self, relation: str, upos: str, feature: str, own: str, head: str, cost: str
    ) -> None:
        """RELATION HEAD-UPOS,UPOS FEATURE VALUE HEAD-VALUE COST"""
        values = [_value(feature, own)], [_value(feature, head)]
        self.tables.agreement[numpy.ix_(self._mask(relation), _upos(upos), *values)] = self._cost(
            cost
        )

    def read_unless(self, kind: str, relation: str, case: str, *dependents: str) -> None:
        """case-OR-agree RELATION CASE RELATION..."""
        if kind not in _WAIVABLE:
            raise ValueError(f"{kind!r} is none of: {', '.join(_WAIVABLE)}.")
        if self._waivers == _MOST_LINES:
            raise ValueError(f"there may be {_MOST_LINES} `unless` lines at most.")
        bit, self._waivers = 1 << self._waivers, self._waivers + 1
        self.tables.waivers[_WAIVABLE.index(kind), self._mask(relation)] |= bit
        self.tables.case_excuses[int(bool(dependents)), _value("Case", case)] |= bit
        if dependents:
            self.tables.label_excuses[self._mask(*dependents)] |= bit

    def read_relative(self, lemma: str, feature: str, cost: str) -> None:
        """LEMMA FEATURE COST"""
        _value(feature, FEATURES.get(feature, ("",))[0])
        costs = self.tables.relatives.setdefault(lemma, [0.0] * len(FEATURES))
        costs[list(FEATURES).index(feature)] = self._cost(cost)

    def read_verb(self, lemma: str, relation: str, cost: str) -> None:
        """LEMMA RELATION COST"""
        empty = numpy.zeros(len(self._labels), "float32")
        self.tables.frames.setdefault(lemma, empty)[self._mask(relation)] = self._cost(cost)


def _upos(*lists: str) -> Ints:
    names = ",".join(lists).split(",")
    for name in names:
        if name != "*" and name not in UPOS:
            raise ValueError(f"{name!r} is no UPOS tag.")
    return numpy.array([upos in names or "*" in names for upos in UPOS])


def _value(feature: str, value: str) -> int:
    if feature not in FEATURES:
        raise ValueError(f"{feature!r} is none of: {', '.join(FEATURES)}.")
    if value not in FEATURES[feature]:
        raise ValueError(f"{value!r} is none of: {', '.join(FEATURES[feature])}.")
    return VALUES.index(value)
