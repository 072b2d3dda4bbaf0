"""Runs expat over a stream. It fetches nothing, and bounds what entities expand to."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from html.entities import html5
from typing import IO
from xml.parsers import expat

from ...limits import DEEPEST_MARKUP, ENTITY_GROWTH
from ...text.decoding import BLOCK_BYTES, InputError
from .blocks import Attributes, Blocks

ROOT = "hr-depparse-root"

_DECLARATION = re.compile(r"\ufeff|<\?xml\s[^>\n]*\?>")
# It can end in one place only, so a failed match is quick.
COMMENT = r"<!--(?:(?!-->).)*-->"
_SUBSET = rf"""\[(?:"[^"]*"|'[^']*'|{COMMENT}|<(?!!--)|[^\]"'<])*\]"""
_PROLOG = re.compile(rf"(?s)(?:\s|<\?.*?\?>|{COMMENT}|<!DOCTYPE[^\[>]*(?:{_SUBSET}\s*)?>)*")
# Corpora that only wrap their texts in tags often leave these two signs unescaped.
_STRAY = re.compile(r"<!\[CDATA\[|\]\]>|&(?![\w#][\w.:-]{0,40};)|<(?=[\s\d=<-])")
_UNFINISHED = re.compile(r"[&<\]][^\s>;]{0,45}\Z")
_FREE_CHARACTERS = 1_000_000


def parse_text(pieces: Iterable[str], target: Blocks) -> Iterator[None]:
    """A step for each block of text. The elements get one root, since a file may have several."""
    parser = _Parser(target, advice="For plain text, use --input-format text.")
    in_cdata = False

    def mend(found: re.Match[str]) -> str:
        nonlocal in_cdata
        if len(found[0]) > 1:
            in_cdata = found[0] != "]]>"
        return found[0] if in_cdata or len(found[0]) > 1 else f"&#{ord(found[0])};"

    for number, text in enumerate(_blocks(pieces)):
        text = _DECLARATION.sub("", text)
        start = _PROLOG.match(text).end() if number == 0 else 0  # type: ignore[union-attr]
        opening = text[:start] + f"<{ROOT}>" * (number == 0)
        parser.feed(opening + _STRAY.sub(mend, text[start:]))
        yield
    if len(target.path) > 1:
        reason = f"it ends inside <{target.path[-1]}>. Is it cut short?"
        raise InputError(reason, target.name, parser.line)
    parser.feed(f"</{ROOT}>", is_last=True)


def parse_file(file: IO[bytes], target: Blocks) -> Iterator[None]:
    """The same for a part of a word processor's file."""
    parser = _Parser(target, advice="The document is damaged.")
    for block in iter(partial(file.read, BLOCK_BYTES), b""):
        parser.feed(block)
        yield
    parser.feed(b"", is_last=True)


def _blocks(pieces: Iterable[str]) -> Iterator[str]:
    """At least one. None ends inside a reference or the mark of a CDATA section."""
    parts, size = [], 0
    for piece in pieces:
        parts.append(piece)
        size += len(piece)
        if size >= BLOCK_BYTES:
            text = "".join(parts)
            found = _UNFINISHED.search(text, len(text) - 50)
            end = found.start() if found else len(text)
            yield text[:end]
            parts, size = [text[end:]], 0
    yield "".join(parts)


class _Parser:
    def __init__(self, target: Blocks, advice: str) -> None:
        self._target, self._advice = target, advice
        self._allowance = _FREE_CHARACTERS
        parser = self._parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda tag: target.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = self._data
        parser.SkippedEntityHandler = self._skipped
        parser.ExternalEntityRefHandler = self._external
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
        parser.UseForeignDTD(True)

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def feed(self, data: str | bytes, is_last: bool = False) -> None:
        self._allowance += ENTITY_GROWTH * len(data)
        try:
            self._parser.Parse(data, is_last)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if "amplification" in cause:
                raise self._bomb() from None
            reason = f"this is not sound XML: {cause}. {self._advice}"
            raise InputError(reason, self._target.name, error.lineno) from None

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._spend(len(tag) + sum(map(len, attributes.values())))
        if len(self._target.path) > DEEPEST_MARKUP:
            raise self._fault(f"elements may be nested {DEEPEST_MARKUP:,} deep at most.")
        self._target.start(tag.rpartition(":")[2], attributes)

    def _data(self, text: str) -> None:
        self._spend(len(text))
        self._target.data(text)

    def _spend(self, size: int) -> None:
        self._allowance -= size
        if self._allowance < 0:
            raise self._bomb()

    def _skipped(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            raise self._fault(f"the entity &{name[:40]}; is not declared in the file.")

    def _external(self, context: str | None, base: object, system: str | None, _: object) -> int:
        """HTML's entities stand in for any DTD, since they are what one usually declares."""
        if context is not None:
            raise self._fault(f"an entity stands for {system!r}, and nothing is fetched.")
        parse: Callable[[str, bool], int] = self._parser.ExternalEntityParserCreate(None).Parse
        return parse(_html_entities(), True)

    def _bomb(self) -> InputError:
        return self._fault(f"its entities expand to over {ENTITY_GROWTH} times the file's size.")

    def _fault(self, reason: str) -> InputError:
        return InputError(reason, self._target.name, self.line)


@cache
def _html_entities() -> str:
    known = {name[:-1]: text for name, text in html5.items() if name.endswith(";")}
    return "".join(
        f'<!ENTITY {name} "&#{ord(text)};">'
        for name, text in known.items()
        if len(text) == 1 and "\x7f" < text < "\u2123"
    )
