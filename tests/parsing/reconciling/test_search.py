"""The compiled search against brute force over every tree, tag and label."""

from itertools import product

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hr_depparse.parsing.reconciling.constraints import (
    VALUES,
    agreement_values,
    build_tables,
    parse_lines,
)
from hr_depparse.parsing.reconciling.counting import TreeWord, count_preferences
from hr_depparse.parsing.reconciling.solver import FREE, Solver
from hr_depparse.parsing.validity import tree_fault
from hr_depparse.tagging.inventory import UPOS
from hr_depparse.tagging.options import OPTION, lemma_key

LABELS = ["ROOT", "nsubj", "obj", "cop", "acl", "amod", "dep", "punct"]
TAGS = [
    ("Ncfsn", "NOUN"),
    ("Ncfsa", "NOUN"),
    ("Agpfsny", "ADJ"),
    ("Vmr3s", "VERB"),
    ("Var3s", "AUX"),
]
RULES = """
once nsubj
once obj
rightward acl
takes cop AUX
takes punct PUNCT
lemmas cop biti
children cop acl
not-under amod VERB acl
case nsubj Acc 2
case obj Nom 1.5
agree amod NOUN Case 3
verb spavati obj 2.5
unless case nsubj Acc amod cop
unless agree amod Nom
relative biti Case 1.25
"""
CASES = {"Ncfsn": "Nom", "Agpfsny": "Nom", "Ncfsa": "Acc"}
HARD, LAST_RESORT, WIDTH, REACH = 100, 30, 3, 2


def trees(n):
    return [heads for heads in product(range(-1, n), repeat=n) if not tree_fault(list(heads))]


class Sentence:
    """Random scores, and the cost of an analysis as docs/reconciler.md defines it."""

    def __init__(self, seed, n):
        rng = numpy.random.default_rng(seed)
        self.heads = trees(n)[rng.integers(len(trees(n)))]
        self.labels = [0 if head < 0 else rng.integers(1, 6) for head in self.heads]
        self.costs = rng.integers(0, 3000, (n, n)).astype("uint16")
        self.lemmas = rng.choice(["biti", "spavati"], (n, 2))
        self.options = numpy.zeros((n, 2), OPTION)
        self.options["tag"] = rng.integers(len(TAGS), size=(n, 2))
        self.options["upos"] = [
            [UPOS.index(TAGS[t][1]) for t in row] for row in self.options["tag"]
        ]
        self.options["lemma"] = [list(map(lemma_key, map(str, row))) for row in self.lemmas]
        self.options["cost"][:, 1], self.options["label"] = rng.uniform(0, 4, n), FREE
        shapes = (n, 2 * WIDTH), (2 * REACH + 1, WIDTH), (7, WIDTH), (7,)
        self.roles, *self.labeller = (rng.normal(size=shape).astype("f") for shape in shapes)

    def solve(self, budget, bound=None):
        values = numpy.array([[VALUES.index(v) for v in agreement_values(m)] for m, _ in TAGS], "i")
        tables = build_tables(parse_lines(RULES, "rules"), LABELS)
        arcs = [
            [h, label, (bound or {}).get(i, FREE), 0]
            for i, (h, label) in enumerate(zip(self.heads, self.labels))
        ]
        solver = Solver(tables, values, self.labeller, (1, 1 / 512, 1))
        found = solver.solve(
            self.options, numpy.array(arcs, "i"), self.roles, [self.costs.tobytes()], budget
        )
        return found.T.tolist()[:3]

    def arc(self, word, head):
        own, cell = (int(self.costs[word, word if h < 0 else h]) for h in (self.heads[word], head))
        return 0 if head == self.heads[word] else max(cell - own, 1) / 512

    def label_costs(self, word, head):
        if head < 0:
            return {0: 0}
        distances, weights, bias = self.labeller
        hidden = self.roles[word, :WIDTH] + self.roles[head, WIDTH:]
        hidden = hidden + distances[numpy.clip(head - word, -REACH, REACH) + REACH]
        scores = dict(enumerate((weights @ hidden.clip(0) + bias).tolist(), 1))
        if head == self.heads[word]:
            best = scores[self.labels[word]]
            costs = {k: max(best - s, 1e-3) * (k != self.labels[word]) for k, s in scores.items()}
        else:
            costs = {k: max(scores.values()) - s for k, s in scores.items()}
        return {k: cost for k, cost in costs.items() if k < 6} | {6: LAST_RESORT}

    def antecedent(self, word):
        """In the parser's tree. It counts only for a word whose first option is the pronoun."""
        above = [word]
        while self.heads[above[-1]] >= 0:
            above.append(self.heads[above[-1]])
        clause = next((at for at in above if LABELS[self.labels[at]] == "acl"), -1)
        if self.lemmas[word, 0] == "biti" and clause >= word > self.heads[clause]:
            return self.heads[clause]
        return None

    def constraints(self, options, heads, labels):
        tags = [TAGS[self.options["tag"][word, o]] for word, o in enumerate(options)]
        lemmas = [self.lemmas[word, o] for word, o in enumerate(options)]
        names, cost = [LABELS[label] for label in labels], 0
        for word, (head, name, (msd, upos)) in enumerate(zip(heads, names, tags)):
            cost += self.options["cost"][word, options[word]]
            if lemmas[word] == "biti" and (noun := self.antecedent(word)) is not None:
                cases = {CASES.get(msd), CASES.get(TAGS[self.options["tag"][noun, 0]][0])}
                cost += 1.25 * (cases == {"Nom", "Acc"})
            if head < 0:
                continue
            (head_msd, head_upos), earlier = tags[head], list(zip(heads, names))[:word]
            cost += HARD * sum(
                [
                    name in ("nsubj", "obj") and (head, name) in earlier,
                    name == "acl" and head > word,
                    name == "cop" and upos != "AUX",
                    name == "cop" and lemmas[word] != "biti",
                    names[head] == "cop" and name != "acl",
                    (name, head_upos, names[head]) == ("amod", "VERB", "acl"),
                ]
            )
            below = {LABELS[own] for own, h in zip(self.labels, self.heads) if h == word}
            cost += 2 * ((name, CASES.get(msd)) == ("nsubj", "Acc") and not below & {"amod", "cop"})
            cost += 1.5 * ((name, CASES.get(msd)) == ("obj", "Nom"))
            cost += 3 * ((name, CASES.get(msd), head_msd) == ("amod", "Acc", "Ncfsn"))
            cost += 2.5 * ((name, head_upos, lemmas[head]) == ("obj", "VERB", "spavati"))
        return cost

    def cost(self, options, heads, labels):
        arcs = sum(self.arc(w, h) + self.label_costs(w, h)[labels[w]] for w, h in enumerate(heads))
        return arcs + self.constraints(options, heads, labels)

    def least_cost(self, candidates, ceiling):
        """Only what the network's scores alone put above `ceiling` is passed over."""
        for heads in candidates:
            arcs = sum(self.arc(word, head) for word, head in enumerate(heads))
            each = [self.label_costs(word, head).items() for word, head in enumerate(heads)]
            for pairs in product(*each) if arcs < ceiling else ():
                labels, costs = zip(*pairs)
                if (scored := arcs + sum(costs)) < ceiling:
                    for options in product((0, 1), repeat=len(heads)):
                        ceiling = min(ceiling, scored + self.constraints(options, heads, labels))
        return ceiling


@given(seed=st.integers(0, 10**6), n=st.integers(1, 4))
def test_the_best_analysis_is_found(seed, n):
    sentence = Sentence(seed, n)
    found = sentence.cost(*sentence.solve(budget=10_000))
    assert found < HARD
    assert sentence.least_cost(trees(n), found) == pytest.approx(found, abs=2e-3)


@given(seed=st.integers(0, 10**6), n=st.integers(2, 4))
def test_with_no_budget_the_parsers_tree_gets_its_best_labelling(seed, n):
    sentence = Sentence(seed, n)
    options, heads, labels = sentence.solve(budget=0)
    assert tuple(heads) == sentence.heads
    found = sentence.cost(options, heads, labels)
    assert sentence.least_cost([heads], found) == pytest.approx(found, abs=2e-3)


@given(seed=st.integers(0, 10**6), head=st.integers(-1, 2))
def test_the_rest_is_the_best_around_a_bound_head(seed, head):
    sentence = Sentence(seed, 4)
    analysis = sentence.solve(budget=10_000, bound={3: head})
    assert analysis[1][3] == head
    found = sentence.cost(*analysis)
    allowed = [heads for heads in trees(4) if heads[3] == head]
    assert sentence.least_cost(allowed, found) == pytest.approx(found, abs=2e-3)


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("onec obj", "'onec' is none of: agree"),
        ("takes det", "expected `takes RELATION UPOS...`"),
        ("takes dett DET", "'dett' is no UD relation"),
        ("takes det det", "'det' is no UPOS"),
        ("case obj Nominative 2", "'Nominative' is none of"),
        ("unless verb obj Gen", "'verb' is none of: case, agree"),
        ("unless case obj nummod", "'nummod' is none of: Nom"),
        ("relative koji Tense 2", "'Tense' is none of"),
        ("case obj Nom -2", "a cost is a number"),
    ],
)
def test_a_faulty_line_is_named(line, problem):
    with pytest.raises(ValueError, match=f"mine.txt, line 2: {problem}"):
        build_tables(parse_lines(f"# a comment\n{line}", "mine.txt"), LABELS)


def test_counting_makes_what_never_occurs_costly():
    tree = [
        TreeWord("star", "Agpfsny", "ADJ", 1, "amod"),
        TreeWord("baka", "Ncfsn", "NOUN", 2, "nsubj"),
        TreeWord("peći", "Vmr3s", "VERB", -1, "root"),
        TreeWord("fin", "Agpfsay", "ADJ", 4, "amod"),
        TreeWord("pita", "Ncfsa", "NOUN", 2, "obj"),
    ]
    tables = build_tables(parse_lines(count_preferences([tree] * 50), "counted"), LABELS)
    nominative, accusative = VALUES.index("Nom"), VALUES.index("Acc")
    assert tables.with_case[1, 0, nominative] == 0 < tables.with_case[1, 0, accusative]
    amod = tables.agreement[LABELS.index("amod"), UPOS.index("NOUN")]
    assert amod[nominative, nominative] == 0 < amod[nominative, accusative]


def test_counting_leaves_out_what_is_counted_and_finds_the_relative_pronouns_noun():
    counted = [
        TreeWord("pet", "Mlc", "NUM", 1, "nummod"),
        TreeWord("baka", "Ncfpg", "NOUN", 2, "nsubj"),
        TreeWord("doći", "Vmp-sn", "VERB", -1, "root"),
    ]
    relative = [
        [
            TreeWord("gost", f"Nc{gender}sn", "NOUN", -1, "root"),
            TreeWord("koji", f"Pi-{gender}sn", "DET", 2, "nsubj"),
            TreeWord("doći", f"Vmp-s{gender}", "VERB", 0, "acl"),
        ]
        for gender in "mf"
    ]
    without, text = (count_preferences(trees * 50) for trees in (relative, [counted, *relative]))
    assert [line for line in text.splitlines() if line.startswith("agree")] == [
        line for line in without.splitlines() if line.startswith("agree")
    ]
    case, gender, *_ = build_tables(parse_lines(text, "counted"), LABELS).relatives["koji"]
    assert case == 0 < gender
