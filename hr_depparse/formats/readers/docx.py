"""Reads Word's .docx: the body with its changes accepted, and then the notes."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from zipfile import ZipFile

from ...limits import InputWarning
from ...text.decoding import BLOCK_BYTES
from ..documents import Document
from ..markup.blocks import Attributes, Blocks, Role, by_name
from ..markup.xml_parser import parse_file
from ..passages import Item
from ..registry import Input, Reader
from ..unpacking import open_zip, zip_members

_BODY = re.compile(r"word/document\d*\.xml")  # Word on the web adds a number
_OTHER_PARTS = ("word/footnotes.xml", "word/endnotes.xml")
_PROPERTIES = "docProps/core.xml"
_META = {"title": "title", "creator": "author", "created": "created"}
_NAMES = {
    # A paragraph is no block, since it may run on into the next.
    Role.BLOCK: "document tbl tc footnotes footnote endnotes endnote",
    Role.SKIPPED: "coreProperties del moveFrom pPrChange rPrChange Fallback oMath rt tabs",
    Role.NOTE: "txbxContent",
    Role.LINE: "br cr",
    Role.SPACE: "tab ptab",
}
_ROLES = by_name(_NAMES)
_HYPHENS = {"noBreakHyphen": "-", "softHyphen": "\xad"}
_EMOJI = re.compile("1F[0-9A-F]{3}|[23][0-9A-F]{3}")


@dataclass
class _Paragraph:
    is_code: bool = False
    is_hidden: bool = False  # its latest run
    runs_on: bool = False  # its end was deleted, or it is only the large first letter of the next


class _WordBlocks(Blocks):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._paragraphs = [_Paragraph()]  # the open ones: a text box has its own

    def role(self, tag: str, attributes: Attributes) -> Role:
        value, paragraph = attributes.get("w:val", ""), self._paragraphs[-1]
        if tag == "p":
            self._paragraphs.append(_Paragraph())
        elif tag == "r":
            paragraph.is_hidden = False
        elif tag == "pStyle":
            paragraph.is_code = value in ("SourceCode", "Code")
        elif tag in ("vanish", "webHidden"):  # the second is on the page numbers of the contents
            paragraph.is_hidden |= value not in ("0", "false", "off")
        elif tag in ("del", "moveFrom") and self.path[-2:] == ["pPr", "rPr"]:
            paragraph.runs_on = True
        elif tag == "framePr":
            paragraph.runs_on = attributes.get("w:dropCap", "none") != "none"
        elif tag in _HYPHENS:
            self._write(_HYPHENS[tag])
        elif tag == "symEx" and _EMOJI.fullmatch(code := attributes.get("w16se:char", "")):
            self._write(chr(int(code, 16)))
        elif tag == "altChunk":
            message = f"{self.name} embeds another file, which is left out. Save it again in Word."
            warnings.warn(message, InputWarning, stacklevel=1)
        return _ROLES.get(tag, Role.INLINE)

    def end(self, tag: str) -> None:
        if tag == "p" and not self.is_skipping and not self._paragraphs.pop().runs_on:
            self.flush()
        super().end(tag)

    def note_skipped(self, tag: str, attributes: Attributes) -> None:
        if tag in _META and self.path == ["coreProperties"]:
            self.capture(_META[tag])

    def data(self, text: str) -> None:
        if self.is_capturing or self.path[-1] == "t":
            self._write(text)

    def _write(self, text: str) -> None:
        if not (self._paragraphs[-1].is_code or self._paragraphs[-1].is_hidden):
            super().data(text)


def read(source: Input) -> Iterator[Item]:
    blocks = _WordBlocks(source.name)
    blocks.open_document(Document(is_file=True))

    def steps(archive: ZipFile) -> Iterator[None]:
        members = archive.namelist()
        body = min(filter(_BODY.fullmatch, members), default="word/document.xml")
        for part in (_PROPERTIES, body, *_OTHER_PARTS):
            if part == body or part in members:
                with archive.open(part) as file:
                    yield from parse_file(file, blocks)

    with open_zip(source.file, source.name, ".docx") as archive:
        yield from blocks.items(steps(archive))


def _is_docx(file: IO[bytes]) -> bool:
    """One that is cut short has lost its list of members, and is known by its start."""
    has_name = b"word/" in (start := file.read(BLOCK_BYTES)) and start.startswith(b"PK")
    members = zip_members(file)
    return any(map(_BODY.fullmatch, members)) if members else has_name


READER = Reader(read, (".docx",), recognises_file=_is_docx)
