# cython: boundscheck=False, wraparound=False
# distutils: include_dirs = hr_depparse/tagging
"""Runs search.hpp on a batch of sentences."""

cimport cython
from cython.operator cimport dereference
from libc.stdint cimport uint16_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from ...tagging.hashing cimport Table, hash_text
from ...tagging.options cimport TagOption

import numpy

from ...tagging.inventory import UPOS

cdef extern from "search.hpp" namespace "reconciling" nogil:
    enum:
        C_UPOS "reconciling::UPOS"
        FEATURES, VALUES, MOST_OPTIONS, ROOT
        C_FREE "reconciling::FREE"

    cdef struct Tables:
        int labels, dep, punct, preposition, punct_upos, verb_upos
        const float* with_upos
        const float* with_case
        const float* agreement
        const float* nesting
        const float* frames
        const int* rightward
        const int* by_case
        const int* groups
        const int* label_lemmas
        const int* upos_lemmas
        const int* waivers
        const int* label_excuses
        const int* case_excuses

    cdef struct Labeller:
        int width, labels, reach
        const float* distances
        const float* weights
        const float* bias
        float scale

    cdef struct Option:
        float cost
        int upos, frame, lemma_lists, relative, excuses, label
        int values[4]

    cdef struct Word:
        Option options[8]
        int count, head, label, bound_head
        bint is_overruled, has_preposition
        const float* roles

    cdef struct Label:
        int id

    cdef cppclass Labelling:
        vector[int] options
        vector[Label] labels

    cdef cppclass Analysis:
        vector[int] heads
        Labelling labelling

    cdef cppclass Problem:
        Problem(const Tables&, const Labeller&, const Word*, int, const uint16_t*, float) except +

    cdef cppclass Search:
        Search(Problem&) except +
        Analysis run(int, char*) except +

FREE = C_FREE

cdef struct Lemma:
    int frame, lists
    int relative  # its row in `relatives`, from 1


@cython.final
cdef class Solver:
    """`tables` are those of constraints.py, and `values` has each tag's number of every feature.

    The labeller scores the labels after the first, which is the root's: see problem.hpp.
    """

    cdef Tables tables
    cdef Labeller labeller
    cdef Table[uint64_t, Lemma] lemmas
    cdef const int[:, ::1] values
    cdef const float* relatives
    cdef const int* opens_clause
    cdef float tag_scale, arc_scale
    cdef list arrays

    def __cinit__(self, tables, values, labeller, scales):
        labels = [label.lower() for label in tables.labels]
        distances, weights, bias = labeller
        self.arrays, self.values = [], values
        if (
            values.shape[1] != FEATURES or not 0 <= values.min() <= values.max() < VALUES
            or tables.agreement.shape != (len(labels), C_UPOS, VALUES, VALUES)
            or weights.shape != (len(bias), distances.shape[1]) or not 0 < len(bias) < len(labels)
        ):
            raise ValueError("The tables, the tags and the labeller do not fit each other.")
        frames = [numpy.zeros(len(labels)), *tables.frames.values()]
        self.tables = Tables(
            len(labels), labels.index("dep"), labels.index("punct"),
            labels.index("case") if "case" in labels else -1,
            UPOS.index("PUNCT"), UPOS.index("VERB"),
            self.floats(tables.with_upos), self.floats(tables.with_case),
            self.floats(tables.agreement), self.floats(tables.nesting), self.floats(frames),
            self.ints(tables.rightward), self.ints(tables.by_case), self.ints(tables.groups),
            self.ints(tables.label_lemmas), self.ints(tables.upos_lemmas),
            self.ints(tables.waivers), self.ints(tables.label_excuses),
            self.ints(tables.case_excuses),
        )
        self.tag_scale, self.arc_scale, label_scale = scales
        self.labeller = Labeller(
            distances.shape[1], len(bias), len(distances) // 2,
            self.floats(distances), self.floats(weights), self.floats(bias), label_scale,
        )
        self.relatives = self.floats([[0] * FEATURES, *tables.relatives.values()])
        self.opens_clause = self.ints([label.partition(":")[0] == "acl" for label in labels])
        frame_of, relative_of = (
            {lemma: row for row, lemma in enumerate(each, 1)}
            for each in (tables.frames, tables.relatives)
        )
        for lemma in set(frame_of).union(relative_of, *tables.lemma_lists):
            lists = sum([1 << bit for bit, own in enumerate(tables.lemma_lists) if lemma in own])
            self.lemmas.set(
                hash_text(lemma), Lemma(frame_of.get(lemma, 0), lists, relative_of.get(lemma, 0))
            )

    cdef const float* floats(self, values) except NULL:
        cdef const float[::1] flat = numpy.ascontiguousarray(values, "float32").ravel()
        self.arrays.append(flat)
        return &flat[0]

    cdef const int* ints(self, values) except NULL:
        cdef const int[::1] flat = numpy.ascontiguousarray(values, "int32").ravel()
        self.arrays.append(flat)
        return &flat[0]

    def solve(
        self, const TagOption[:, ::1] options, const int[:, ::1] arcs, const float[:, ::1] roles,
        list arc_costs not None, int budget,
    ):
        """(words, 4): each word's option, head and label, and whether it breaks a constraint.

        `arcs` has each word's head, label, bound head or FREE, and whether it was overruled. The
        heads must make trees. `arc_costs` has each sentence's packed (n, n) matrix of 16-bit costs.
        """
        cdef Py_ssize_t i, at, n, start = 0, total = options.shape[0]
        cdef bytes costs
        cdef vector[Word] words
        cdef vector[char] broken
        cdef unique_ptr[Problem] problem
        cdef unique_ptr[Search] search
        cdef Analysis found
        sizes = [int(round((len(costs) // 2) ** 0.5)) for costs in arc_costs]
        if (
            not sum(sizes) == total == arcs.shape[0] == roles.shape[0]
            or any([len(costs) != 2 * size**2 or not size for costs, size in zip(arc_costs, sizes)])
            or options.shape[1] > MOST_OPTIONS or arcs.shape[1] != 4
            or roles.shape[1] != 2 * self.labeller.width
        ):
            raise ValueError("The options, arcs, roles and costs do not fit each other.")
        result = numpy.empty((total, 4), "int32")
        cdef int[:, ::1] out = result
        for costs, n in zip(arc_costs, sizes):
            words.resize(n)
            broken.assign(n, False)
            for i in range(n):
                at = start + i
                self.load(&words[i], &options[at, 0], options.shape[1], &arcs[at, 0], n)
                words[i].roles, words[i].has_preposition = &roles[at, 0], False
            for i in range(n):
                if words[i].head != ROOT:
                    self.note_dependent(&words[words[i].head], words[i].label)
                    self.charge_relative(words, i)
            problem.reset(new Problem(
                self.tables, self.labeller, words.data(), n, <const uint16_t*><const char*>costs,
                self.arc_scale,
            ))
            search.reset(new Search(dereference(problem)))
            with nogil:
                found = search.get().run(budget, broken.data())
            for i in range(n):
                out[start + i, 0], out[start + i, 1] = found.labelling.options[i], found.heads[i]
                out[start + i, 2], out[start + i, 3] = found.labelling.labels[i].id, broken[i]
            start += n
        return result

    cdef void note_dependent(self, Word* head, int label) noexcept:
        cdef int o, of_case
        head.has_preposition |= label == self.tables.preposition
        for o in range(head.count):
            of_case = self.tables.case_excuses[VALUES + head.options[o].values[0]]
            head.options[o].excuses |= of_case & self.tables.label_excuses[label]

    cdef void charge_relative(self, vector[Word]& words, int word) noexcept:
        """Add to its options what it costs to differ from the word that its clause modifies."""
        cdef Option* options = words[word].options
        cdef int o, f, own, other, noun = self.antecedent(words, word) if options.relative else ROOT
        for o in range(0 if noun == ROOT else words[word].count):
            for f in range(FEATURES):
                own, other = options[o].values[f], words[noun].options[0].values[f]
                if own and other and own != other:
                    options[o].cost += self.relatives[options[o].relative * FEATURES + f]

    cdef int antecedent(self, vector[Word]& words, int word) noexcept:
        """The head of the `acl` that the word opens in the parser's tree, or ROOT."""
        cdef int at = word
        for _ in range(words.size()):
            if at == ROOT or self.opens_clause[words[at].label]:
                return words[at].head if at >= word > words[at].head else ROOT
            at = words[at].head
        return ROOT

    cdef int load(
        self, Word* word, const TagOption* given, int most, const int* arc, int n
    ) except -1:
        cdef Option* option
        cdef Lemma lemma
        cdef int f
        word.head, word.label, word.bound_head, word.is_overruled = arc[0], arc[1], arc[2], arc[3]
        word.count = 0
        while word.count < most and given.tag >= 0:
            if (
                given.tag >= self.values.shape[0] or not 0 <= given.upos < C_UPOS
                or not C_FREE <= given.label < self.tables.labels or given.label == ROOT
            ):
                raise ValueError("An option's tag, UPOS or label is out of range.")
            option, lemma = &word.options[word.count], self.lemmas.get(given.lemma)
            option.cost = self.tag_scale * given.cost
            option.upos, option.label = given.upos, given.label
            option.frame, option.lemma_lists = lemma.frame, lemma.lists
            option.relative = lemma.relative
            for f in range(FEATURES):
                option.values[f] = self.values[given.tag, f]
            option.excuses = self.tables.case_excuses[option.values[0]]
            word.count += 1
            given += 1
        if not (
            word.count and ROOT <= word.head < n and C_FREE <= word.bound_head < n
            and 0 <= word.label < self.tables.labels
        ):
            raise ValueError("A word has no option, or its head or label is out of range.")
        return 0
