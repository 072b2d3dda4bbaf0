"""Reads TEI, and other XML: a corpus of `<doc>` elements needs no single root."""

import re
import warnings
from collections.abc import Iterator

from ...limits import InputWarning
from ...text.decoding import InputError
from ..documents import Document
from ..markup import tei
from ..markup.blocks import Attributes, Blocks, Role, by_name
from ..markup.xml_parser import COMMENT, ROOT, parse_text
from ..passages import Item
from ..registry import Input, Reader

# Elements that are a document, and those that are one near the root and outside any other.
_DOCUMENTS = ("doc", "document", "article", *tei.ROOTS)
_RECORDS = ("text", "record", "entry", "item", "post", "comment", "page", "row", "tweet")
_FIELDS = ("id", "title", "author", "date", "url", "link", "source", "timestamp", "pubDate")
_PARAGRAPHS = ("p", "para", "paragraph", "s", "sentence")
_OFFICE = ("urn:oasis:names:tc:opendocument:xmlns:office", "microsoft.com/office", "com:office")
_HEADERS = {"teiHeader", "header", "metadata", "meta", "info"}
_NAMES = {
    Role.BLOCK: "p para paragraph head h1 h2 h3 h4 h5 h6 div li list item section u ab cell td",
    Role.SKIPPED: "script style code programlisting fw " + " ".join(_HEADERS),
    Role.NOTE: "note footnote",
    Role.LINE: "br lb",
    Role.SPACE: "s sentence",
    Role.INLINE: "b i em strong hi span a name w pc c sup sub emphasis",
}
_ROLES = by_name(_NAMES)
_START = re.compile(rf"(?s)\s*(?:<\?xml\s|<!DOCTYPE\s|(?:{COMMENT}\s*)*<([\w:.-]+)(\s[^<>]*)?>)")


class _XmlBlocks(Blocks):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._depth: int | None = None  # of the open document's element
        self._in_tei = False
        self._count = 0
        self._outer: Attributes = {}  # the root's
        self._is_outside = False  # the open document is the text between the real ones
        self._joins_right = self._drops_blanks = False
        self._chosen: set[int] = set()  # depths at which one of the alternatives has been read

    def role(self, tag: str, attributes: Attributes) -> Role:
        if len(self.path) == 1 and _is_from_office(tag, attributes):
            raise InputError(
                f"{self.name} is an office program's own XML. Save it as .docx, .odt or CSV."
            )
        if tag == "include" and "href" in attributes:
            message = f"{self.name} includes other files, which are not fetched. Name them too."
            warnings.warn(message, InputWarning, stacklevel=1)
        if tag == "w" == self.just_closed and not self._drops_blanks:
            super().data(" ")
        if self._in_tei:
            return self._role_in_tei(tag, attributes)
        if self._opens_document(tag, attributes):
            self._open(tag, attributes)
            return Role.BLOCK if self._in_tei else Role.LOOSE
        if len(self.path) == 1:
            self._outer = _own(attributes)
        if tag in _FIELDS and len(self.path) - 1 == (self._depth or 1) and not self.is_in_text:
            if self._depth is None and not self.has_text:
                self.before_text()
            if self.document and tag not in self.document.meta:
                self.capture(tag)
                return Role.SKIPPED
        if tag in (ROOT, "text", "body", "content"):
            return Role.LOOSE
        if tag == "code" and self.is_in_text:  # its sentence needs it
            return Role.INLINE
        if tag not in _ROLES and self.path[-1] in _PARAGRAPHS:
            if self.just_closed and self.just_closed not in _ROLES:  # as from token to token
                super().data(" ")
            return Role.INLINE
        return _ROLES.get(tag, Role.UNKNOWN)

    def _role_in_tei(self, tag: str, attributes: Attributes) -> Role:
        if tag in ("w", "pc"):  # tokens stand on lines of their own, and say where no space is
            self._joins_right = attributes.get("join") in ("right", "both")
            if attributes.get("join") in ("left", "both"):
                self.drop_blanks()
        role = tei.role_in_tei(tag, attributes, self.path)
        self._chosen.discard(len(self.path) + 1)
        if role is not Role.SKIPPED and tei.is_alternative(tag, self.path):
            if len(self.path) in self._chosen:
                return Role.SKIPPED
            self._chosen.add(len(self.path))
        if tag in ("pb", "cb") and role is Role.INLINE and self.ends_in_hyphen:
            return Role.OWN_LINE  # so that the tokenizer joins the word
        return role

    def _opens_document(self, tag: str, attributes: Attributes) -> bool:
        if tag in _DOCUMENTS:
            return self._depth is None or self.is_empty or tag == self.path[self._depth]
        if tag == "item" and self.path[2:] == ["list"]:
            return False
        has_id = len(self.path) == 2 and tag not in _ROLES and bool(_id_in(attributes))
        return self._depth is None and len(self.path) <= 3 and (tag in _RECORDS or has_id)

    def _open(self, tag: str, attributes: Attributes) -> None:
        if self.is_empty and self.document:  # it only wraps the real ones
            self._outer = self._outer | {k: v for k, v in self.document.meta.items() if k != "id"}
            self._count -= self._depth is not None
            self.document = None
        self.close_document()
        self._count += 1
        self._depth, self._in_tei, self._is_outside = len(self.path), tag in tei.ROOTS, False
        inherited = {key: value for key, value in self._outer.items() if key != "id"}
        self.open_document(Document(None, inherited | _own(attributes)))

    def before_text(self) -> None:
        if self._depth is None and not self._is_outside:
            self._is_outside = True
            self.document = Document(None, dict(self._outer), is_file=True)

    def name_document(self, document: Document) -> None:
        meta = document.meta
        if "date" not in meta and "publication_date" in meta:
            meta["date"] = meta.pop("publication_date")
        document.id = meta.pop("id", None)
        if document.id is None and self._in_tei and (self._depth, self._count) == (1, 1):
            document.is_file = True
        elif document.id is None and not document.is_file:
            document.id = str(self._count)
        else:
            document.is_file = document.id is None

    def note_skipped(self, tag: str, attributes: Attributes) -> None:
        key = tei.header_field(tag, self.path) if self._in_tei else tag if tag in _FIELDS else None
        if key and _HEADERS.intersection(self.path):
            self.add_meta(key, attributes.get("when", ""))
            self.capture(key)
        elif self.is_capturing:
            super().data(" " * (tag in ("forename", "surname")))

    def data(self, text: str) -> None:
        is_layout = text.isspace() and self._in_tei and self.path[-1] in ("choice", "app", "subst")
        text = text.lstrip() if self._drops_blanks or is_layout else text
        if text:
            self._drops_blanks = False
            super().data(text)

    def end(self, tag: str) -> None:
        super().end(tag)
        if tag in ("w", "pc") and self._joins_right:
            self._drops_blanks, self._joins_right = True, False
        if len(self.path) == self._depth:
            self.close_document()
            self._depth, self._in_tei = None, False


def _is_from_office(tag: str, attributes: Attributes) -> bool:
    """Such a file has settings, comments and deleted text among its words."""
    is_root = tag in ("document", "wordDocument", "package", "Workbook")
    spaces = " ".join(value for key, value in attributes.items() if key.startswith("xmlns"))
    return is_root and any(mark in spaces for mark in _OFFICE)


def _id_in(attributes: Attributes) -> str | None:
    return attributes.get("id") or attributes.get("xml:id")


def _own(attributes: Attributes) -> Attributes:
    """Without those that only concern XML."""
    kept = (item for item in attributes.items() if not item[0].startswith(("xmlns", "xsi:")))
    return {key.removeprefix("xml:"): value for key, value in kept}


def read(source: Input) -> Iterator[Item]:
    if source.options.text_field or source.options.id_field:
        message = f"{source.name} is XML, in which --text-field and --id-field choose nothing."
        warnings.warn(message, InputWarning, stacklevel=1)
    blocks = _XmlBlocks(source.name)
    return blocks.items(parse_text(source.lines, blocks))


def looks_like_xml(head: str) -> bool:
    """Whether it declares itself, or starts with a tag that closes or that wraps documents."""
    found = _START.match(head)
    if not found or re.search(r"(?i)<html[\s>]|<!DOCTYPE html", head[:1000]):
        return False
    tag = found[1]
    is_closed = head.rstrip().endswith(f"</{tag}>") or head.count("</") > 5 and head.count("<") > 10
    return tag is None or tag in (*_DOCUMENTS, "teiCorpus", "corpus") or is_closed


READER = Reader(read, (".xml", ".tei"), looks_like_xml, order=4)
