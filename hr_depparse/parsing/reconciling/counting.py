"""Counts the soft constraints in a treebank, and writes them as lines of a constraints file.

The network has already judged each tag and each relation alone. So a pair costs the logarithm of
how much rarer it is than chance would make it, and a pair that is not rarer costs nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import log
from typing import Any, NamedTuple

from .constraints import FEATURES, agreement_values

_LEAST_COST = 1.0  # smaller ones would send nearly every sentence into the search
_LEAST_VALENCY_COST = 2.0  # a verb's few sentences come in runs, and so say less than they seem to
_PRIOR = 0.5  # added to the count that is seen and to the one that chance expects
_MODIFIER = "NOUN,PROPN", ("Case", "Gender", "Number")
_AGREEING = {
    "amod": _MODIFIER,
    "det": _MODIFIER,
    "case": ("NOUN,PROPN,PRON,DET,ADJ", ("Case",)),
    "nsubj": ("VERB,ADJ", ("Gender", "Number", "Person")),
}
_WITH_CASE = ("nsubj", "obj", "iobj", "obl", "nmod", "vocative", "expl", "root")
_COUNTED, _COUNTING = ("nsubj", "obj"), ("nummod", "det", "advmod")
_RELATIVE = "koji"
_SLOTS = ("obj", "ccomp", "xcomp", "expl")

HEADER = """\
# What an analysis pays for being unusual, in natural logarithms, as counted in the training trees
# by scripts/count_preferences.py. docs/reconciler.md explains each kind of line. CC BY-SA 4.0.
"""


class TreeWord(NamedTuple):
    lemma: str
    msd: str
    upos: str
    head: int  # -1 for the root
    relation: str  # with no subtype


Arc = tuple[TreeWord, TreeWord]


def count_preferences(trees: Iterable[Sequence[TreeWord]]) -> str:
    trees = list(trees)
    arcs = [(word, tree[word.head]) for tree in trees for word in tree if word.head >= 0]
    cases = [pair for tree in trees for pair in _cases(tree)]
    relatives = [pair for tree in trees for pair in _relatives(tree)]
    slots = [(head.lemma, word.relation) for word, head in arcs if head.upos == "VERB"]
    sections = {
        "A relation with a case, bare or after a preposition.": (
            f"{case[0]} {relation} {case[1]} {cost:.1f}"
            for relation, case, cost in _rare(cases, rows=_WITH_CASE)
        ),
        "A word that differs from its head in a feature; `but` is for two values.": (
            line for relation in _AGREEING for line in _agreement(relation, arcs)
        ),
        "What is counted is in the genitive, and its verb does not agree: pet ljudi je došlo.": (
            *(f"unless case {relation} Gen {' '.join(_COUNTING)}" for relation in _COUNTED),
            "unless agree nsubj Gen",
        ),
        "A relative pronoun that differs from the word that its clause modifies.": (
            f"relative {_RELATIVE} {feature} {_Agreement(found).usual:.1f}"
            for feature, found in _value_pairs(relatives, ("Gender", "Number")).items()
        ),
        "Valency: a dependent that a verb seldom has.": (
            f"verb {lemma} {relation} {cost:.1f}"
            for lemma, relation, cost in _rare(slots, columns=_SLOTS)
            if cost >= _LEAST_VALENCY_COST and lemma.isalpha()
        ),
    }
    return HEADER + "".join(
        f"\n# {title}\n" + "".join(f"{line}\n" for line in lines)
        for title, lines in sections.items()
    )


def _cost(seen: float, expected: float) -> float:
    return max(log((expected + _PRIOR) / (seen + _PRIOR)), 0)


def _cases(tree: Sequence[TreeWord]) -> Iterator[tuple[str, tuple[str, str]]]:
    governed = {word.head for word in tree if word.relation == "case"}
    counted = {word.head for word in tree if word.relation in _COUNTING}
    for i, word in enumerate(tree):
        case = agreement_values(word.msd)[0]
        if case and not (case == "Gen" and i in counted and word.relation in _COUNTED):
            yield word.relation, ("prepositional" if i in governed else "case", case)


def _relatives(tree: Sequence[TreeWord]) -> Iterator[Arc]:
    """Each relative pronoun, with the head of the `acl` that it opens."""
    for i, word in enumerate(tree):
        at = i if word.lemma == _RELATIVE else -1
        while at >= 0 and tree[at].relation != "acl":
            at = tree[at].head
        if at >= i > tree[at].head >= 0:
            yield word, tree[tree[at].head]


def _rare(
    pairs: Sequence[tuple[str, Any]], rows: Sequence[str] = (), columns: Sequence[str] = ()
) -> Iterator[tuple[str, Any, float]]:
    counts = Counter(pairs)
    by_row, by_column = (Counter(pair[side] for pair in pairs) for side in (0, 1))
    for row in sorted(rows or by_row):
        for column in sorted(columns or by_column):
            expected = by_row[row] * by_column[column] / max(len(pairs), 1)
            cost = _cost(counts[row, column], expected)
            if cost >= _LEAST_COST:
                yield row, column, cost


def _value_pairs(arcs: Iterable[Arc], features: Sequence[str]) -> dict[str, list[tuple[str, str]]]:
    pairs = defaultdict(list)
    for word, head in arcs:
        for feature, a, b in zip(FEATURES, agreement_values(word.msd), agreement_values(head.msd)):
            if a and b and feature in features:
                pairs[feature].append((a, b))
    return pairs


class _Agreement:
    """What it costs to differ in one feature: `usual`, but less for the pairs in `exceptions`."""

    def __init__(self, found: list[tuple[str, str]]) -> None:
        counts, total = Counter(found), len(found)
        own, theirs = (Counter(pair[side] for pair in found) for side in (0, 1))
        chance = {(a, b): own[a] * theirs[b] / total for a in own for b in theirs}
        # Against the agreeing pairs, which are commoner than chance and cost nothing.
        gain = log(
            (sum(counts[a, a] for a in own) + _PRIOR)
            / (sum(chance.get((a, a), 0) for a in own) + _PRIOR)
        )
        differing = sorted(pair for pair in chance if pair[0] != pair[1])
        self.usual = gain + _cost(
            sum(map(counts.__getitem__, differing)), sum(map(chance.__getitem__, differing))
        )
        costs = {pair: gain + _cost(counts[pair], chance[pair]) for pair in differing}
        self.exceptions = {
            pair: cost
            for pair, cost in costs.items()
            if counts[pair] >= 10 and cost < self.usual - 0.5
        }


def _agreement(relation: str, arcs: list[Arc]) -> Iterator[str]:
    upos, features = _AGREEING[relation]
    own = (
        (word, head)
        for word, head in arcs
        if word.relation == relation and head.upos in upos.split(",")
        if (relation, agreement_values(word.msd)[0]) != ("nsubj", "Gen")
    )
    for feature, found in _value_pairs(own, features).items():
        agreement = _Agreement(found)
        yield f"agree {relation} {upos} {feature} {agreement.usual:.1f}"
        for (a, b), cost in agreement.exceptions.items():
            yield f"but {relation} {upos} {feature} {a} {b} {cost:.1f}"
