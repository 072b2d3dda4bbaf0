"""Python's side of the engine: loads a compiled grammar into C++, and passes text in and out."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, uint32_t
from libcpp.map cimport map as cpp_map
from libcpp.string cimport string
from libcpp.vector cimport vector

from itertools import pairwise
from threading import Lock

from . import compiler
from .results import Analysis
from .syntax import LITERAL, NUMERIC, REGEX, GrammarError, shortened
from .tags import ANY_FORM, ANY_LEMMA
from .texts import SERVICES

ctypedef int32_t Id

MAX_LIMIT = 100_000  # of a window's cohorts
cdef bytes NOT_ASCII = bytes(range(0x80, 0x100))


cdef int raise_error() except -1:
    """Turn the C++ exception in flight into Python's."""
    cdef string message
    cdef int kind = describe_exception(message)
    if kind == 0:
        return -1
    error = [GrammarError, ValueError, MemoryError][kind - 1]
    raise error(shortened(message.decode("utf-8", "replace")))


cdef extern from *:
    """
    #include "vocabulary.hpp"

    static int describe_exception(std::string& message) {
        try {
            throw;
        } catch (const cg::CallbackError&) {
            return 0;
        } catch (const cg::RuleError& error) {
            return message = error.what(), 1;
        } catch (const std::invalid_argument& error) {
            return message = error.what(), 2;
        } catch (const std::exception& error) {
            return message = error.what(), 3;
        }
    }
    """
    int describe_exception(string& message)


include "loading.pxi"


cdef extern from "stream.hpp" namespace "cg":
    const size_t MAX_WINDOW_BYTES

    cdef cppclass StreamOptions:
        bint trace, surface_case, forms, generation, first_only
        size_t soft_limit, hard_limit

    cdef cppclass Stream:
        void feed(const string&) except +raise_error
        void finish() except +raise_error
        string output
        size_t cohort_count


cdef extern from "cg_stream.hpp" namespace "cg":
    cdef cppclass CgStream(Stream):
        CgStream(Program, PatternCallback, StreamOptions) except +raise_error


cdef extern from "apertium_stream.hpp" namespace "cg":
    cdef cppclass ApertiumStream(Stream):
        ApertiumStream(Program, PatternCallback, StreamOptions) except +raise_error


cdef extern from "batch.hpp" namespace "cg":
    cdef cppclass CodeCallbacks:
        int (*expand)(void*, const string&, string&) except -1
        int (*contract)(void*, const string&, string&) except -1
        void* codes

    cdef cppclass Change "cg::Batch::Change":
        size_t word, cohort_start, removals_start, end

    cdef cppclass Attachment "cg::Batch::Attachment":
        size_t word, head
        string rule

    cdef cppclass AddedTag "cg::Batch::AddedTag":
        size_t word
        string code, tag, rule

    cdef cppclass TextBuffer:
        const char* data()

    cdef cppclass Batch:
        Batch(Program, PatternCallback, CodeCallbacks, string) except +raise_error
        void clear(bint)
        void set_head(size_t, size_t) except +raise_error
        void add_word(const char*, size_t, const char*, size_t) except +raise_error
        void add_sentence(size_t, size_t) except +raise_error
        void run() except +raise_error
        vector[Change] changes
        vector[Attachment] attachments
        vector[AddedTag] added_tags
        TextBuffer output


cdef class StreamProcessor:
    """Runs a grammar on a stream that arrives in pieces, as `vislcg3` does.

    With `apertium`, the stream is Apertium's, and the output that of `cg-proc`. `sections` has
    the numbers, from 1, of the SECTIONs to run. A window is cut at a soft delimiter once it has
    `soft_limit` cohorts, and anywhere at `hard_limit`.
    """

    cdef Stream* stream
    cdef tuple patterns
    cdef bytearray unread  # an incomplete line, or in Apertium's stream an incomplete letter
    cdef Py_ssize_t lines_read
    cdef bint usable, started, by_lines

    def __cinit__(
        self, grammar, *, bint trace=False, apertium=None, sections=None, soft_limit=300, hard_limit=500
    ):
        cdef Program program
        cdef StreamOptions options
        if not (1 <= soft_limit <= MAX_LIMIT and 1 <= hard_limit <= MAX_LIMIT):
            raise ValueError(f"the soft and hard limits must be from 1 to {MAX_LIMIT:,}")
        options.trace, options.soft_limit, options.hard_limit = trace, soft_limit, hard_limit
        source = compiler.Program(grammar, sections)
        load_program(program, source)
        self.patterns = tuple(source.patterns())
        self.by_lines = apertium is None
        if apertium is None:
            self.stream = new CgStream(program, pattern_callback(self.patterns), options)
        else:
            options.surface_case, options.forms = apertium.surface_case, apertium.forms
            options.generation, options.first_only = apertium.generation, apertium.first_only
            self.stream = new ApertiumStream(program, pattern_callback(self.patterns), options)
        self.unread = bytearray()
        self.usable = True

    def __dealloc__(self):
        del self.stream

    @property
    def cohort_count(self):
        """How many cohorts have been read."""
        return self.stream.cohort_count

    def feed(self, bytes data not None):
        """Take any piece of the input, and return the windows that it completed."""
        end = data.rfind(b"\n") + 1 if self.by_lines else len(data.rstrip(NOT_ASCII))
        if not end:
            if <size_t>(len(self.unread) + len(data)) > MAX_WINDOW_BYTES:
                self.usable = False
                cause = f"the line is longer than {MAX_WINDOW_BYTES >> 20} MB"
                raise ValueError(f"line {self.lines_read + 1} of the input: {cause}")
            self.unread += data
            return b""
        lines = bytes(self.unread) + data[:end]
        self.unread = bytearray(data[end:])
        return self.process(lines, False)

    def finish(self):
        """End the input, and return the rest of the output."""
        lines = bytes(self.unread)
        self.unread = bytearray()
        return self.process(lines, True)

    cdef bytes process(self, bytes lines, bint last):
        if not self.usable:
            raise RuntimeError("this StreamProcessor has failed or is in use; make a new one")
        self.usable = False
        try:
            lines.decode("utf-8")
        except UnicodeDecodeError as error:
            line = self.lines_read + lines.count(b"\n", 0, error.start) + 1
            cause = f"the byte {lines[error.start]:#04x} is not UTF-8"
            raise ValueError(f"line {line} of the input: {cause}") from None
        if not self.started:
            lines = lines.removeprefix(b"\xef\xbb\xbf")
        self.started = True
        self.lines_read += lines.count(b"\n")
        self.stream.feed(lines)
        if last:
            self.stream.finish()
        output = <bytes>self.stream.output
        self.stream.output.clear()
        self.usable = True
        return output


cdef int expand_code(void* owner, const string& code, string& tags) except -1:
    tags.assign(utf8("\t".join((<Disambiguator>owner).tags_of(code.decode("utf-8")))))
    return 0


cdef int contract_tags(void* owner, const string& joined, string& fields) except -1:
    disambiguator = <Disambiguator>owner
    tags = joined.decode("utf-8").split("\t")
    code = disambiguator.code_of(tags)
    if code is not None:
        covered = disambiguator.tags_of(code)
        fields.assign(utf8("\t".join([code] + [tag for tag in tags if tag not in covered])))
    return 0


@cython.final
cdef class Disambiguator:
    """Runs a grammar on sentences.

    A cohort is a string with a line for each reading, and tabs between its lemma, code, source
    and further tags. Rules see `tags_of(code)`; a reading that they rewrite gets `code_of(tags)`,
    and one that they append has `new_source`.
    """

    cdef Batch* batch
    cdef tuple patterns
    cdef object tags_of, code_of, lock

    def __cinit__(self, grammar, tags_of, code_of, str new_source not None):
        cdef Program program
        cdef CodeCallbacks codes
        compiler.check_words_stay(grammar)
        source = compiler.Program(grammar)
        load_program(program, source)
        self.patterns = tuple(source.patterns())
        self.tags_of = tags_of
        self.code_of = code_of
        self.lock = Lock()  # another thread may get its turn during a callback
        codes.expand = expand_code
        codes.contract = contract_tags
        codes.codes = <void*>self
        self.batch = new Batch(program, pattern_callback(self.patterns), codes, utf8(new_source))

    def __dealloc__(self):
        del self.batch

    def run(self, forms, cohorts, bounds, *, bint empty_losses=True):
        """Two dicts by word: the cohorts that changed, and what each of them lost.

        `bounds` has each sentence's first word, then the number of words. A loss is a line for
        each removed reading, with tabs between its lemma, its code and the rule. Without
        `empty_losses`, the second dict leaves out the words that only gained or changed tags.
        """
        # Copies, which keep the strings alive whatever a callback does.
        forms, cohorts = tuple(forms), tuple(cohorts)
        with self.lock:
            self.batch.clear(False)
            self.add_words(forms, cohorts)
            self.run_sentences(bounds, len(forms))
            return self.collect_changes(empty_losses)

    def analyse(self, forms, cohorts, bounds, heads=None):
        """What `run` gives, with the heads that rules set and the tags that they added.

        `heads` has, by word, those that are known already. A root is its own head.
        """
        cdef Attachment attachment
        cdef AddedTag added
        forms, cohorts = tuple(forms), tuple(cohorts)
        with self.lock:
            self.batch.clear(True)
            self.add_words(forms, cohorts)
            for word, head in (heads or {}).items():
                if not (0 <= word < len(forms) and 0 <= head < len(forms)):
                    raise ValueError(f"{word}->{head} is no arc among {len(forms)} words")
                self.batch.set_head(word, head)
            self.run_sentences(bounds, len(forms))
            analysis = Analysis(*self.collect_changes(True), {}, {})
            for attachment in self.batch.attachments:
                analysis.heads[attachment.word] = attachment.head, attachment.rule.decode("utf-8")
            for added in self.batch.added_tags:
                key = added.word, added.code.decode("utf-8"), added.tag.decode("utf-8")
                analysis.added_tags[key] = added.rule.decode("utf-8")
            return analysis

    cdef int run_sentences(self, bounds, Py_ssize_t count) except -1:
        for start, end in pairwise(bounds):
            if not 0 <= start <= end <= count:
                raise ValueError(f"{start}:{end} is no sentence among {count} words")
            self.batch.add_sentence(start, end)
        self.batch.run()
        return 0

    cdef int add_words(self, tuple forms, tuple cohorts) except -1:
        cdef Py_ssize_t i, form_size, cohort_size
        cdef const char* form
        cdef const char* cohort
        if len(forms) != len(cohorts):
            raise ValueError(f"there are {len(forms)} forms and {len(cohorts)} cohorts")
        for i in range(len(forms)):
            form = PyUnicode_AsUTF8AndSize(forms[i], &form_size)
            cohort = PyUnicode_AsUTF8AndSize(cohorts[i], &cohort_size)
            self.batch.add_word(form, form_size, cohort, cohort_size)
        return 0

    cdef tuple collect_changes(self, bint empty_losses):
        cdef dict cohorts = {}, losses = {}
        cdef const char* text = self.batch.output.data()
        cdef Change change
        for change in self.batch.changes:
            word = <object>change.word
            cohorts[word] = text[change.cohort_start : change.removals_start].decode("utf-8")
            if empty_losses or change.end > change.removals_start:
                losses[word] = text[change.removals_start : change.end].decode("utf-8")
        return cohorts, losses
