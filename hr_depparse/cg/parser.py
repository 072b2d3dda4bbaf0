"""Reads a CG-3 grammar: its statements, its rules and the files that it includes."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from .contexts import ContextReader
from .encodings import decode_grammar
from .keywords import RULE_KEYWORDS
from .rules import RULE_KEYWORD, RuleReader, read_options
from .scanner import Scanner
from .sets import SetReader
from .syntax import AFTER, BEFORE, LITERAL, MAIN, NEVER, Grammar, GrammarError, Section, Tag
from .tags import is_form, read_tag
from .usage import Usage

_HEADINGS = {
    "BEFORE-SECTIONS": BEFORE,
    "MAPPINGS": BEFORE,
    "CORRECTIONS": BEFORE,
    "SECTION": MAIN,
    "CONSTRAINTS": MAIN,
    "AFTER-SECTIONS": AFTER,
    "NULL-SECTION": NEVER,
}
_UNSUPPORTED_STATEMENTS = re.compile(
    "COPYCOHORT|(?:REM|SWITCH)PARENT|EXECUTE|WITH|MATCH|O(?:LIST|SET)|TEXT-DELIMITERS|"
    "CMDARGS(?:-OVERRIDE)?"
)
_GRAMMAR_OPTIONS = re.compile(
    "no-inline-(?:sets|templates)|strict-(?:wordforms|baseforms|secondary|regex|icase)|"
    "self-no-barrier|addcohort-attach"
)
_KEYWORD = re.compile(r"[A-Za-z]+(?:-[A-Za-z]+)*")
_NAME_ON_SAME_LINE = re.compile(r"[^\S\n]*[^\s#]")
_UP_TO_SEMICOLON = re.compile(r"[^\s;]*")
_MAX_INCLUDES = 1000
_MAX_SIZE = 32 << 20
_TOO_LARGE = f"a grammar may have at most {_MAX_SIZE >> 20} MB, with all that it includes"


def read_grammar(path: str | Path, *, base: Grammar | None = None) -> Grammar:
    """The grammar in a file. It may use the sets of `base`, or define their names anew."""
    return _Parser(_read_file, base, Path(path).parent).parse(Path(path).name)


def parse_grammar(sources: str | Mapping[str, str], *, base: Grammar | None = None) -> Grammar:
    """The grammar in a string, or in the `sources` of a grammar that was read earlier."""
    texts = {"<grammar>": sources} if isinstance(sources, str) else sources

    def look_up(file: str) -> str:
        if file not in texts:
            raise GrammarError(f"cannot read the grammar {file!r}: it is not among the sources")
        return texts[file]

    return _Parser(look_up, base, Path()).parse(next(iter(texts)))


def _read_file(file: str) -> str:
    try:
        with Path(file).open("rb") as stream:
            data = stream.read(_MAX_SIZE + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise GrammarError(f"cannot read the grammar {file!r}: {cause}") from None
    if data.startswith(b"CG3B"):
        raise GrammarError(f"{file}: a binary grammar is not supported; give its source")
    if len(data) > _MAX_SIZE:
        raise GrammarError(f"{file}: {_TOO_LARGE}")
    return decode_grammar(data, file)


def _read_form(scanner: Scanner) -> Tag | None:
    """The word form before a rule. CG-3 heeds the first one on the line of the rule's keyword."""
    start = scanner.position
    line = scanner.line(start)
    form = read_tag(scanner, in_brackets=False)
    if ";" in form.text and "\\;" not in scanner.text[start : scanner.position]:
        form = Tag(form.text.rpartition(";")[2])  # even inside quotes, ; starts the rule there
    while scanner.at('"') and scanner.line(scanner.position) == line:
        read_tag(scanner, in_brackets=False)
    return form if scanner.line(scanner.position) == line else None


class _Parser:
    def __init__(self, load: Callable[[str], str], base: Grammar | None, folder: Path) -> None:
        self.load = load
        self.folder = folder  # of the main file; sources are named from there
        self.sets = SetReader(base.sets if base else {})
        self.grammar = Grammar(
            sets=self.sets.named,
            options=self.sets.strictness.options,
            varstring_sets=self.sets.in_varstrings,
        )
        self.contexts = ContextReader(self.sets, self.grammar.templates)
        self.rules = RuleReader(self.sets, self.contexts)
        if base:
            self.grammar.templates.update(base.templates)
            self.grammar.varstring_sets.update(base.varstring_sets)
            self.grammar.static_sets += base.static_sets
        self.section = Section(0, BEFORE)
        self.is_static = False  # inside INCLUDE STATIC, which takes no rules and no sections
        self.static_places: dict[str, GrammarError] = {}  # what to say if one stays undefined
        self.open_files: list[str] = []
        self.includes = 0
        self.size = 0  # a file counts each time that it is included

    def parse(self, file: str) -> Grammar:
        self._read_statements(file, self.load(self._path(file)))
        self.sets.finish()
        self.contexts.finish()
        for name, error in self.static_places.items():
            if name not in self.sets.named:
                raise error
        if self.sets.link_tag_error and Usage(self.grammar).relations:
            raise self.sets.link_tag_error
        self.rules.check_jumps(self.grammar.anchor_numbers())
        self.rules.check_combinations(self.grammar)
        return self.grammar

    def _path(self, file: str) -> str:
        return (self.folder / file).as_posix()

    def _read_statements(self, file: str, text: str) -> None:
        self.grammar.sources[file] = text
        self.size += len(text)
        self.open_files.append(file)
        scanner = Scanner(text.removeprefix("\ufeff"), self._path(file))
        while not scanner.at_end() and scanner.peek().upper() != "END":
            if not scanner.accept(";"):
                self._read_statement(scanner)
        self.open_files.pop()

    def _read_statement(self, scanner: Scanner) -> None:
        start = scanner.position
        form = _read_form(scanner) if scanner.at('"') else None
        if form:
            self.sets.check_strictness(form, scanner, start)
        if scanner.at_end() or scanner.at(";") or scanner.at('"'):
            return
        start = scanner.position
        keyword = scanner.peek(_KEYWORD).upper()
        if _UNSUPPORTED_STATEMENTS.fullmatch(keyword):
            raise scanner.unsupported(keyword)
        if keyword == "EXTERNAL":
            raise scanner.error("EXTERNAL is not supported: a grammar starts no program")
        action = scanner.peek(RULE_KEYWORD)
        if keyword in RULE_KEYWORDS or (
            action and scanner.peek()[len(action) :] in self.sets.named
        ):
            rule = self.rules.read(scanner, form, self.section)
            if not self.is_static:
                self.grammar.rules.append(rule)
        elif keyword in _HEADINGS:
            self._read_heading(scanner)
        elif keyword in ("LIST", "SET"):
            self._read_definition(scanner)
        elif keyword in ("DELIMITERS", "SOFT-DELIMITERS"):
            self._read_delimiters(scanner)
        elif keyword == "INCLUDE":
            self._read_include(scanner)
        elif keyword == "SETS":
            scanner.take(_KEYWORD)
        elif keyword == "MAPPING-PREFIX":
            self.grammar.mapping_prefix = self._read_setting(scanner)[0]
        elif keyword == "SUBREADINGS":
            if (side := self._read_setting(scanner)[0].upper()) not in "LR":
                raise scanner.error("SUBREADINGS is either LTR or RTL", start)
            self.grammar.sub_readings_from_left = side == "L"
        elif keyword == "TEMPLATE":
            scanner.take(_KEYWORD)
            self.contexts.read_template(scanner)
        elif keyword == "ANCHOR":
            self._read_anchor(scanner)
        elif keyword == "PARENTHESES":
            self._read_parentheses(scanner)
        elif keyword in ("OPTIONS", "STATIC-SETS", "UNDEF-SETS"):
            self._read_names(scanner)
        elif keyword in ("LIST-TAGS", "STRICT-TAGS", "REOPEN-MAPPINGS"):
            self._read_tags(scanner)
        elif keyword == "PREFERRED-TARGETS":  # which CG-3 ignores too
            scanner.take(_KEYWORD)
            scanner.expect("=", f"after {keyword}")
            self.sets.read_list(scanner)
        else:
            raise scanner.unexpected("a rule, a set or a section")

    def _read_setting(self, scanner: Scanner) -> str:
        keyword = scanner.take(_KEYWORD).upper()
        scanner.expect("=", f"after {keyword}")
        value = scanner.take(_UP_TO_SEMICOLON)
        if not value:
            raise scanner.unexpected(f"a value for {keyword}")
        scanner.expect(";", f"after {keyword}")
        return value

    def _read_heading(self, scanner: Scanner) -> None:
        keyword = scanner.peek(_KEYWORD)
        named = _NAME_ON_SAME_LINE.match(scanner.text, scanner.position + len(keyword))
        scanner.take(_KEYWORD)
        name = scanner.take(_UP_TO_SEMICOLON) if named and not scanner.at(":") else ""
        options = read_options(scanner) if scanner.accept(":") else None
        if named:
            scanner.expect(";", f"after the section's name {name!r}")
        if self.is_static:
            return
        if options is not None:  # CG-3 keeps them through later headings that have none
            self.rules.section_options = options
        self.section = Section(len(self.grammar.sections) + 1, _HEADINGS[keyword.upper()], name)
        self.grammar.sections.append(self.section)
        if name:
            self.grammar.anchors.setdefault(name, len(self.grammar.rules))

    def _read_anchor(self, scanner: Scanner) -> None:
        scanner.take(_KEYWORD)
        start = scanner.position
        name = scanner.take(_UP_TO_SEMICOLON)
        if not name:
            raise scanner.unexpected("a name after ANCHOR")
        scanner.expect(";", f"after the anchor {name!r}")
        if self.is_static:
            return
        if name in self.grammar.anchors:
            raise scanner.error(f"there is an anchor {name!r} already", start)
        self.grammar.anchors[name] = len(self.grammar.rules)

    def _read_sign(self, scanner: Scanner) -> str:
        """A keyword, and its = or +=."""
        keyword = scanner.take(_KEYWORD).upper()
        adds = keyword in ("OPTIONS", "LIST-TAGS", "STRICT-TAGS")
        scanner.expect("+=" if adds else "=", f"after {keyword}")
        return keyword

    def _read_parentheses(self, scanner: Scanner) -> None:
        self._read_sign(scanner)
        while not scanner.accept(";"):
            scanner.expect("(", "and two forms, or ';'")
            start = scanner.position
            pair = [read_tag(scanner, in_brackets=True) for _ in range(2)]
            scanner.expect(")", "after two forms")
            if not all(tag.kind == LITERAL and is_form(tag) for tag in pair):
                raise scanner.unsupported('anything but a "<form>" among the PARENTHESES', start)
            self.grammar.parentheses[pair[0].text] = pair[1].text

    def _read_names(self, scanner: Scanner) -> None:
        keyword = self._read_sign(scanner)
        while not scanner.accept(";"):
            start = scanner.position
            name = scanner.take(_UP_TO_SEMICOLON)
            if not name:
                raise scanner.unexpected(f"a name or ';' after {keyword}")
            if keyword == "UNDEF-SETS":
                self.sets.undefine(name)
            elif keyword == "STATIC-SETS":
                self.grammar.static_sets.append(name)
                self.static_places[name] = scanner.error(f"the set {name!r} is not defined", start)
            elif _GRAMMAR_OPTIONS.fullmatch(name):
                self.grammar.options.add(name)
            else:
                raise scanner.unsupported(f"the option {name}", start)

    def _read_tags(self, scanner: Scanner) -> None:
        keyword = self._read_sign(scanner)
        while not scanner.accept(";"):
            written = scanner.peek(_UP_TO_SEMICOLON)
            tag = read_tag(scanner, in_brackets=False)
            if keyword == "REOPEN-MAPPINGS":
                self.grammar.reopened_mappings.append(tag.text)
            else:
                self.sets.strictness.declare(written, tag, strict=keyword == "STRICT-TAGS")

    def _read_definition(self, scanner: Scanner) -> None:
        keyword = scanner.take(_KEYWORD).upper()
        start = scanner.position
        name = scanner.take(_UP_TO_SEMICOLON)
        if not name:
            raise scanner.unexpected(f"a name after {keyword}")
        if keyword == "LIST" and scanner.accept("+="):
            self.sets.extend(name, self.sets.read_list(scanner), scanner, start)
            return
        scanner.expect("=", f"after the name {name!r}")
        if keyword == "LIST":
            self.sets.define(name, self.sets.read_list(scanner), scanner, start)
        else:
            with self.sets.strictness.inline_sets_allowed():
                self.sets.define(name, self.sets.read_expression(scanner), scanner, start)
            scanner.expect(";", f"or a set operator in the set {name!r}")

    def _read_delimiters(self, scanner: Scanner) -> None:
        start = scanner.position
        keyword = scanner.take(_KEYWORD).upper()
        scanner.expect("=", f"after {keyword}")
        name = f"_S_{keyword.replace('-', '_')}_"
        self.sets.define(name, self.sets.read_list(scanner), scanner, start)

    def _read_include(self, scanner: Scanner) -> None:
        scanner.take(_KEYWORD)
        start = scanner.position
        name = scanner.take(_UP_TO_SEMICOLON)
        was_static = self.is_static
        if name.upper() == "STATIC" and not scanner.at(";"):
            self.is_static = True
            start = scanner.position
            name = scanner.take(_UP_TO_SEMICOLON)
        if not name:
            raise scanner.unexpected("a file name after INCLUDE")
        scanner.expect(";", f"after the file name {name!r}")
        file = (Path(self.open_files[-1]).parent / name).as_posix()
        if os.path.normpath(file) in map(os.path.normpath, self.open_files):
            raise scanner.error(f"{name!r} includes itself", start)
        scanner.check_nesting(len(self.open_files), "INCLUDEs", start)
        self.includes += 1
        if self.includes > _MAX_INCLUDES:
            raise scanner.error(f"a grammar may have at most {_MAX_INCLUDES} INCLUDEs", start)
        try:
            text = self.load(self._path(file))
        except GrammarError as error:
            raise scanner.error(str(error), start) from None
        if self.size + len(text) > _MAX_SIZE:
            raise scanner.error(_TOO_LARGE, start)
        self._read_statements(file, text)
        self.is_static = was_static
