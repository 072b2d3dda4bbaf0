"""Reads the contextual tests of a rule, and templates."""

import re

from .positions import A_POSITION, ALONG_LINKS, read_position
from .scanner import Scanner
from .sets import SetReader
from .syntax import Context, GrammarError, Modifier

_NAME = re.compile(r"[^\s;()]*")
_MAX_CHAIN = 1000
_QUANTIFIERS = Modifier.ALL_OF | Modifier.NONE_OF


def read_context(scanner: Scanner, sets: SetReader, depth: int = 0) -> Context:
    """A chain of linked tests, with the brackets around it, that refers to no template."""
    reader = ContextReader(sets, {})
    context = reader.read(scanner, depth)
    reader.finish()
    return context


class ContextReader:
    def __init__(self, sets: SetReader, templates: dict[str, Context]) -> None:
        self._sets = sets
        self._templates = templates
        self._defined: set[str] = set()  # an inherited name is free to be defined anew
        self._missing: dict[str, GrammarError] = {}  # a template may be defined after its use
        self._in_template = False

    def finish(self) -> None:
        for name, error in self._missing.items():
            if name not in self._templates:
                raise error

    def read(self, scanner: Scanner, depth: int = 0) -> Context:
        """A chain of linked tests, with the brackets around it."""
        start = scanner.position
        scanner.expect("(", "to open a context")
        first = self._read_chain(scanner, depth, start)
        scanner.expect(")", "to close the context, or LINK, BARRIER or a set operator")
        return first

    def read_template(self, scanner: Scanner) -> None:
        """What follows the keyword TEMPLATE."""
        start = scanner.position
        name = scanner.take(_NAME)
        if not name:
            raise scanner.unexpected("a name after TEMPLATE")
        if name in self._defined:
            raise scanner.error(f"the template {name!r} has another definition", start)
        scanner.expect("=", f"after the name {name!r}")
        self._in_template = True
        self._templates[name] = self._read_chain(scanner, 0, start)
        self._in_template = False
        self._defined.add(name)
        scanner.expect(";", f"or LINK in the template {name!r}")

    def _read_chain(self, scanner: Scanner, depth: int, start: int) -> Context:
        outermost = not depth
        first = last = self._read_test(scanner, depth)
        while True:
            while last.link:
                last, depth = last.link, depth + 1
            if not scanner.accept_keyword("LINK"):
                break
            if last.modifiers & Modifier.NONE_OF:
                raise scanner.error("nothing can be linked to a test with NONE")
            last.link = self._read_test(scanner, depth + 1)
        if outermost and _longest_chain(first) > _MAX_CHAIN:
            cause = f"this context links more than {_MAX_CHAIN:,} tests, with those in its brackets"
            raise scanner.error(cause, start)
        return first

    def _read_test(self, scanner: Scanner, depth: int) -> Context:
        scanner.check_nesting(depth, "contexts")
        start = scanner.position
        test = Context(negated=scanner.accept_keyword("NEGATE"))
        if scanner.accept_keyword("ALL"):
            test.modifiers |= Modifier.ALL_OF
        elif scanner.accept_keyword("NONE"):
            test.modifiers |= Modifier.NONE_OF
        test.inverted = scanner.accept_keyword("NOT")
        if scanner.at("["):
            self._read_sequence(scanner, test, depth)
        elif scanner.at("("):
            if "no-inline-templates" in self._sets.strictness.options and not self._in_template:
                raise scanner.error("the option no-inline-templates forbids these brackets")
            test.alternatives.append(self.read(scanner, depth + 1))
            while scanner.accept_keyword("OR"):
                test.alternatives.append(self.read(scanner, depth + 1))
        else:
            self._read_placed(scanner, test)
        if test.modifiers & _QUANTIFIERS and (test.template or not test.modifiers & ALONG_LINKS):
            raise scanner.unsupported("ALL or NONE on any test but one with p, c, s or r:", start)
        is_scan = test.stars and not test.modifiers & ALONG_LINKS
        if is_scan and test.inverted and test.modifiers & Modifier.SELF:
            raise scanner.unsupported("NOT before a scan with S", start)
        return test

    def _read_sequence(self, scanner: Scanner, test: Context, depth: int) -> None:
        """[A, B] is 1 A LINK 1 B."""
        scanner.accept("[")
        while True:
            test.offset, test.tags = 1, self._sets.read_expression(scanner, in_sequence=True)
            if not scanner.accept(","):
                break
            scanner.check_nesting(depth := depth + 1, "contexts")
            test.link = Context()
            test = test.link
        scanner.expect("]", "or ',' after a set in square brackets")

    def _read_placed(self, scanner: Scanner, test: Context) -> None:
        is_placed = not scanner.at("T:")
        if is_placed:
            if self._sets.lacks_position(scanner):
                raise scanner.unexpected(A_POSITION)
            read_position(scanner, test)
            if (
                test.modifiers & Modifier.SELF
                and "self-no-barrier" in self._sets.strictness.options
            ):
                test.modifiers ^= Modifier.NO_BARRIER
        if scanner.at("T:"):
            start = scanner.position
            test.template = scanner.take(_NAME)[2:]
            test.modifiers |= Modifier.OVERRIDES * is_placed
            error = scanner.error(f"the template {test.template!r} is not defined", start)
            self._missing.setdefault(test.template, error)
        else:
            test.tags = self._sets.read_expression(scanner)
        while True:
            if not test.careful_barrier and scanner.accept_prefix("CBARRIER"):
                test.careful_barrier = self._sets.read_expression(scanner)
            elif not test.barrier and scanner.accept_prefix("BARRIER"):
                test.barrier = self._sets.read_expression(scanner)
            else:
                return


def _longest_chain(test: Context | None) -> int:
    """A link goes on from the end of the brackets before it, so the engine nests this deep."""
    length = 0
    while test:
        length += 1 + max(map(_longest_chain, test.alternatives), default=0)
        test = test.link
    return length
