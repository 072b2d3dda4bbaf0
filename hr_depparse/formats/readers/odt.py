"""Reads LibreOffice's .odt, with its changes accepted."""

from collections.abc import Iterator
from typing import IO
from zipfile import ZipFile

from ...text.decoding import InputError
from ..documents import Document
from ..markup.blocks import Attributes, Blocks, Role, by_name
from ..markup.xml_parser import parse_file
from ..passages import Item
from ..registry import Input, Reader
from ..unpacking import open_zip

_META = {"title": "title", "initial-creator": "author", "creation-date": "created"}
_PARAGRAPHS = {"p", "h"}
_NAMES = {
    Role.SPACE: "s tab",
    Role.LINE: "line-break",
    Role.SKIPPED: """document-meta scripts automatic-styles tracked-changes annotation note-citation
        number ruby-text desc binary-data""",
}
_ROLES = by_name(_NAMES)


class _WriterBlocks(Blocks):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._style = ""  # that is being defined
        self._hidden_styles: set[str] = set()

    def role(self, tag: str, attributes: Attributes) -> Role:
        is_hidden = attributes.get("text:style-name") in self._hidden_styles
        # The source of an index is its template.
        if is_hidden or attributes.get("text:display") == "none" or tag.endswith("-source"):
            return Role.SKIPPED
        if tag in _PARAGRAPHS:  # one inside another is in a note, a frame or a shape
            return Role.NOTE if _PARAGRAPHS.intersection(self.path) else Role.BLOCK
        if tag == "title" and self.path[-1] not in (*_PARAGRAPHS, "span", "a"):  # of a picture
            return Role.SKIPPED
        return _ROLES.get(tag, Role.INLINE)

    def note_skipped(self, tag: str, attributes: Attributes) -> None:
        if tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "text-properties" and attributes.get("text:display") == "none":
            self._hidden_styles.add(self._style)
        if tag in _META and self.path[0] == "document-meta":
            self.capture(_META[tag])


def read(source: Input) -> Iterator[Item]:
    blocks = _WriterBlocks(source.name)
    blocks.open_document(Document(is_file=True))

    def steps(archive: ZipFile) -> Iterator[None]:
        for part in [*{"meta.xml"}.intersection(archive.namelist()), "content.xml"]:
            with archive.open(part) as file:
                yield from parse_file(file, blocks)

    with open_zip(source.file, source.name, ".odt") as archive:
        if _is_locked(archive):
            raise InputError(f"{source.name} has a password. Save it without one.")
        yield from blocks.items(steps(archive))


def _is_locked(archive: ZipFile) -> bool:
    manifest = "META-INF/manifest.xml"
    return manifest in archive.namelist() and b":encryption-data" in archive.read(manifest)


def _is_odt(file: IO[bytes]) -> bool:
    return b"application/vnd.oasis.opendocument.text" in file.read(200)


READER = Reader(read, (".odt",), recognises_file=_is_odt)
