# cython: language_level=3
# distutils: language = c++
"""The readings found for one form so far, and the table searches that add to them."""

cimport cython
from cpython.ref cimport Py_INCREF, Py_XDECREF
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GET_LENGTH, PyUnicode_KIND
from libc.string cimport memcmp

from .packed cimport rows_of

from .reading import GUESSED, INFLECTED, LISTED

cdef enum:
    USUAL_READINGS = 16


cdef inline bint is_same(PyObject* own, str other) noexcept:
    """As ==, without the calls that Python makes for it."""
    if own == <PyObject*>other:
        return True
    cdef Py_ssize_t size = PyUnicode_GET_LENGTH(other)
    cdef unsigned int kind = PyUnicode_KIND(other)
    if PyUnicode_GET_LENGTH(<object>own) != size or PyUnicode_KIND(<object>own) != kind:
        return False
    return memcmp(PyUnicode_DATA(<object>own), PyUnicode_DATA(other), size * kind) == 0


cdef inline PyObject* owned(str text) noexcept:
    Py_INCREF(text)
    return <PyObject*>text


cdef inline void replace(PyObject** field, str text) noexcept:
    cdef PyObject* old = field[0]
    field[0] = owned(text)
    Py_XDECREF(old)


cdef list tables_by_ending(dict endings, str form):
    """The tables that have each end of `form` as an ending, from the empty one up."""
    cdef list cuts = []
    cdef Py_ssize_t size
    for size in range(len(form), 0, -1):
        tables = endings.get(form[size:])
        if tables is None:
            break
        cuts.append(tables)
    return cuts


@cython.no_gc  # it holds strings alone
cdef class Candidates:
    """Readings with weights. One that is found again gains weight and keeps its surer source."""

    def __dealloc__(self):
        for item in self.items:
            Py_XDECREF(item.lemma)
            Py_XDECREF(item.msd)
            Py_XDECREF(item.source)

    def __len__(self):
        return self.items.size()

    cpdef list readings(self):
        """(lemma, MSD, weight, source) for each, in the order found."""
        return [(<str>c.lemma, <str>c.msd, c.weight, <str>c.source) for c in self.items]

    cpdef bint has(self, str lemma, str msd):
        return lemma is not None and msd is not None and self.index(lemma, msd) >= 0

    def all_match(self, pattern):
        """Whether every MSD matches a compiled regular expression."""
        cdef size_t i
        for i in range(self.items.size()):
            if pattern.match(<str>self.items[i].msd) is None:
                return False
        return True

    cdef Py_ssize_t index(self, str lemma, str msd) noexcept:
        cdef size_t i
        for i in range(self.items.size()):
            if is_same(self.items[i].msd, msd) and is_same(self.items[i].lemma, lemma):
                return i
        return -1

    cdef int put(self, str lemma, str msd, double weight, str source) except -1:
        if lemma is None or msd is None or source is None:
            raise TypeError("A reading's lemma, MSD and source are strings, not None.")
        cdef Py_ssize_t i = self.index(lemma, msd)
        if i >= 0:
            self.items[i].weight += weight
            if source is LISTED:
                replace(&self.items[i].source, source)
        else:
            if self.items.empty():
                self.items.reserve(USUAL_READINGS)
            self.items.push_back(Candidate(owned(lemma), owned(msd), owned(source), weight))
        self.total += weight
        return 0

    cpdef add(self, str lemma, str msd, double weight, str source=GUESSED):
        self.put(lemma, msd, weight, source)

    def spell(self, str lemma not None, str msd not None, str standard not None):
        """Record the standard spelling of a reading, unless it has one."""
        if self.spellings is None:
            self.spellings = {}
        self.spellings.setdefault((lemma, msd), standard)

    def scale(self, double factor):
        cdef size_t i
        for i in range(self.items.size()):
            self.items[i].weight *= factor
        self.total *= factor

    def merge(self, Candidates other not None, double factor, str spelling=None, str source=None):
        """Add the readings of `other`. Those that are new have the standard `spelling`."""
        self.put_all(other, factor, spelling, source)

    cdef int put_all(self, Candidates other, double factor, str spelling, str source) except -1:
        cdef size_t i
        cdef Candidate item
        for i in range(other.items.size()):
            item = other.items[i]
            lemma, msd = <str>item.lemma, <str>item.msd
            own = other.spellings.get((lemma, msd), spelling) if other.spellings else spelling
            if own is not None and self.index(lemma, msd) < 0:
                self.spell(lemma, msd, own)
            self.put(lemma, msd, item.weight * factor, source or <str>item.source)
        return 0

    def merge_word(self, Candidates other not None, str form not None):
        """Add the readings of `form` in lower case. A foreign word keeps its capitals."""
        cdef size_t i
        cdef bint is_foreign = False
        for i in range(self.items.size()):
            is_foreign = is_foreign or is_same(self.items[i].msd, "Xf")
        is_foreign = is_foreign and not form.isupper()  # IT and WHO are not "it" and "who"
        for i in range(other.items.size()):
            if not is_foreign and is_same(other.items[i].msd, "Xf"):
                replace(&other.items[i].lemma, form)
        self.put_all(other, 1, None, None)

    def emptied(self):
        """A copy with no readings."""
        cdef Candidates copy = no_candidates()
        copy.spellings = self.spellings
        copy.serbian, copy.lacks_diacritics = self.serbian, self.lacks_diacritics
        return copy

    def add_listed(self, listed not None, str form not None):
        """Add the readings that are written out for `form`, and return their weight."""
        return self.put_listed(listed, form)

    cdef double put_listed(self, listed, str form) except -1:
        cdef double before = self.total
        rows = rows_of(listed, form, len(form))
        if rows is not None:
            for lemma, msd, weight in rows:
                self.put(lemma, msd, weight, LISTED)
        return self.total - before

    def add_inflected(self, stems not None, dict endings not None, str form not None, double least):
        """Add each way to read `form` as an ending on a stem that weighs at least `least`."""
        self.put_inflected(stems, tables_by_ending(endings, form), form, least)

    cdef int put_inflected(self, stems, list cuts, str form, double least) except -1:
        """`cuts` comes from `tables_by_ending`."""
        cdef Py_ssize_t cut, size = len(form) + 1
        cdef double weight, share
        cdef dict tables
        cdef str lemma, add, source = INFLECTED
        for tables in cuts:
            size -= 1
            if not tables or (entries := rows_of(stems, form, size)) is None:
                continue
            for entry in entries:
                cells = tables.get((<tuple?>entry)[0])  # most are of other tables
                if cells is None:
                    continue
                _, cut, add, weight = <tuple>entry
                if weight >= least:
                    lemma = form[: size - cut] + add
                    for msd, share in cells:
                        self.put(lemma, msd, weight * share, source)
        return 0

    def unshared(self, Candidates other not None):
        """The readings whose lemma `other` does not have in the same part of speech."""
        cdef list own = []
        for item in self.items:
            for rival in other.items:
                if is_same(rival.lemma, <str>item.lemma):
                    if (<str>item.msd)[:1] == (<str>rival.msd)[:1]:
                        break
            else:
                own.append((<str>item.lemma, <str>item.msd, item.weight, <str>item.source))
        return own

    def add_guessed(self, dict table not None, str form not None, double weight, double least=0):
        """Add the guesses for the longest end of `form` that has any, if `least` probable."""
        cdef Py_ssize_t start, cut
        cdef double probability, share
        cdef str lemma, add
        guesses = table.get("", ())
        for start in range(len(form) - 1, 0, -1):
            longer = table.get(form[start:])
            if longer is None:
                break
            guesses = longer
        for cut, add, cells, probability in guesses:
            if probability >= least:
                lemma = form[: len(form) - cut] + add
                for msd, share in cells:
                    self.put(lemma, msd, weight * probability * share, GUESSED)

    cpdef str cohort(self):
        """The readings as `encode_cohort` writes them: heaviest first, ties in the order found."""
        cdef vector[Candidate] order = self.items
        cdef size_t i, place
        for i in range(1, order.size()):
            place = i
            while place and order[place - 1].weight < self.items[i].weight:
                order[place] = order[place - 1]
                place -= 1
            order[place] = self.items[i]
        cdef list pieces = ["\t"] * (6 * <Py_ssize_t>order.size() - 1)
        for i in range(order.size()):
            pieces[6 * i], pieces[6 * i + 2] = <str>order[i].lemma, <str>order[i].msd
            pieces[6 * i + 4] = <str>order[i].source
            if i:
                pieces[6 * i - 1] = "\n"
        return "".join(pieces)
