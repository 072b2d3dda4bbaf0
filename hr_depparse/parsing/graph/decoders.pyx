# cython: boundscheck=False, wraparound=False
"""Compiled tree decoders. Every tree has a single root.

`scores` holds one matrix [dependent, head] for each sentence, flattened and joined, with the root
scores on its diagonal. Scores count as at most 10,000 in size, and NaN as the lowest.
`factors` is (words, SIBLING_ROLES, width): see siblings.hpp. Heads are flat over the batch and
count from their sentence's start; a root's is -1.
"""

from libcpp.algorithm cimport copy, nth_element
from libcpp.utility cimport pair
from libcpp.vector cimport vector

import numpy

from ...arrays import positions_of

cdef extern from "spanning.hpp":
    double bounded(float)

    cdef cppclass Arcs:
        const float* scores
        int n
        double total(const int* heads)

    cdef cppclass SpanningTree:
        vector[int] heads
        void solve_heads(const Arcs&) except +

    vector[vector[int]] k_best_trees(const Arcs&, size_t k) except +

cdef extern from "eisner.hpp":
    const int ROLES

    cdef cppclass Siblings:
        const float* factors
        int n, width
        double total(const int* heads)
        void backprop_total(const int* heads, float d_total, float* d_factors)
        void add_gains(const int* heads, float* gains)
        void backprop_gains(const int* heads, const float* d_gains, float* d_factors)

    cdef cppclass Eisner:
        void solve(const Arcs&, const Siblings&, int* heads) except +

    void climb(const Arcs&, const Siblings&, int* heads) except +

SIBLING_ROLES = ROLES


cdef class _Batch:
    """Checks the arrays, then steps through their sentences."""

    cdef const float[::1] scores
    cdef const int[::1] lengths
    cdef const float[:, :, ::1] factors
    cdef Arcs arcs
    cdef Siblings siblings
    cdef Py_ssize_t words, sentence, word, cell

    def __init__(self, scores, lengths, factors=None, heads=None):
        self.scores, self.lengths = scores, lengths
        sizes = numpy.asarray(lengths, dtype="int64")
        self.words = sizes.sum()
        if (sizes < 1).any() or sizes @ sizes != len(scores):
            raise ValueError("The scores do not fit the sentence lengths.")
        if factors is not None:
            if factors.shape[:2] != (self.words, ROLES):
                raise ValueError("The sibling factors do not fit the sentence lengths.")
            self.factors = factors
        if heads is not None and (
            len(heads) != self.words
            or ((heads < -1) | (heads >= sizes.repeat(sizes))).any()
            or (heads == positions_of(sizes)).any()
        ):
            raise ValueError("A head is not another word of its sentence.")
        self.siblings.width = 0 if factors is None else factors.shape[2]
        self.arcs.n, self.sentence = 0, -1

    cdef bint advance(self):
        self.word += self.arcs.n
        self.cell += <Py_ssize_t>self.arcs.n * self.arcs.n
        self.sentence += 1
        if self.sentence == self.lengths.shape[0]:
            return False
        self.arcs.n = self.siblings.n = self.lengths[self.sentence]
        self.arcs.scores = &self.scores[self.cell]
        if self.siblings.width:
            self.siblings.factors = &self.factors[self.word, 0, 0]
        return True


def chu_liu_edmonds(scores, lengths, factors=None):
    """The best trees. With `factors` the search is approximate: it climbs from Eisner's trees."""
    cdef _Batch batch = _Batch(scores, lengths, factors)
    cdef SpanningTree solver
    if factors is None:
        result = numpy.empty(batch.words, "int32")
    else:
        result = eisner(scores, lengths, factors)
    cdef int[::1] heads = result
    while batch.advance():
        if factors is None:
            solver.solve_heads(batch.arcs)
            copy(solver.heads.begin(), solver.heads.end(), &heads[batch.word])
        else:
            climb(batch.arcs, batch.siblings, &heads[batch.word])
    return result


def eisner(scores, lengths, factors=None):
    """The best projective trees."""
    cdef _Batch batch = _Batch(scores, lengths, factors)
    cdef Eisner solver
    result = numpy.empty(batch.words, "int32")
    cdef int[::1] heads = result
    while batch.advance():
        solver.solve(batch.arcs, batch.siblings, &heads[batch.word])
    return result


def k_best(matrix, k):
    """(trees, n): the k best trees of one (n, n) matrix, best first, or all if there are fewer."""
    if k < 1:
        raise ValueError(f"The number of trees must be at least 1, not {k!r}.")
    scores = numpy.ascontiguousarray(matrix, "float32").ravel()
    cdef _Batch batch = _Batch(scores, numpy.array([len(matrix)], "int32"))
    batch.advance()
    return numpy.array(k_best_trees(batch.arcs, min(k, 2**31)), "int32")


def best_cells(scores, lengths, unsigned short per_word, unsigned short extra):
    """Where each sentence's `per_word * n + extra` highest scores are, as indices of `scores`."""
    cdef _Batch batch = _Batch(scores, lengths)
    cdef vector[pair[float, int]] costs
    cdef Py_ssize_t cell, cells, wanted, found = 0
    result = numpy.empty(per_word * batch.words + extra * len(lengths), "int64")
    cdef long long[::1] chosen = result
    while batch.advance():
        cells = <Py_ssize_t>batch.arcs.n * batch.arcs.n
        wanted = min(cells, per_word * batch.arcs.n + extra)
        costs.resize(cells)
        for cell in range(cells):
            costs[cell].first, costs[cell].second = -bounded(batch.arcs.scores[cell]), cell
        nth_element(costs.begin(), costs.begin() + wanted, costs.end())
        for cell in range(wanted):
            chosen[found + cell] = batch.cell + costs[cell].second
        found += wanted
    return result[:found]


def tree_scores(scores, lengths, heads, factors=None):
    """Each tree's total."""
    cdef _Batch batch = _Batch(scores, lengths, factors, heads)
    cdef const int[::1] tree = heads
    totals = []
    while batch.advance():
        totals.append(batch.arcs.total(&tree[batch.word]) + batch.siblings.total(&tree[batch.word]))
    return numpy.array(totals)


def backprop_tree_scores(scores, lengths, heads, factors, d_totals):
    """The gradient of `factors`."""
    cdef _Batch batch = _Batch(scores, lengths, factors, heads)
    cdef const int[::1] tree = heads
    result = numpy.zeros_like(factors)
    cdef float[:, :, ::1] d_factors = result
    while batch.advance():
        batch.siblings.backprop_total(
            &tree[batch.word], d_totals[batch.sentence], &d_factors[batch.word, 0, 0]
        )
    return result


def scores_in_context(scores, lengths, heads, factors):
    """Each arc's score plus what it adds to the sibling parts, when the others keep `heads`."""
    cdef _Batch batch = _Batch(scores, lengths, factors, heads)
    cdef const int[::1] tree = heads
    result = numpy.array(scores)
    cdef float[::1] gains = result
    while batch.advance():
        batch.siblings.add_gains(&tree[batch.word], &gains[batch.cell])
    return result


def backprop_context(d_scores, lengths, heads, factors):
    """The gradient of `factors`, given that of `scores_in_context`."""
    cdef _Batch batch = _Batch(d_scores, lengths, factors, heads)
    cdef const int[::1] tree = heads
    result = numpy.zeros_like(factors)
    cdef float[:, :, ::1] d_factors = result
    while batch.advance():
        batch.siblings.backprop_gains(
            &tree[batch.word], batch.arcs.scores, &d_factors[batch.word, 0, 0]
        )
    return result
