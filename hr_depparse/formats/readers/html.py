"""Reads the visible text of HTML, by blocks."""

import re
import warnings
from collections.abc import Iterable, Iterator

from ...limits import DEEPEST_MARKUP, InputWarning
from ...text.decoding import InputError
from ..documents import Document
from ..markup.blocks import Attributes, Blocks, Role, by_name
from ..markup.xml_parser import COMMENT
from ..passages import Item
from ..registry import Input, Reader

_NAMES = {
    Role.BLOCK: """p div h1 h2 h3 h4 h5 h6 li ul ol dl dt dd table tr td th caption blockquote
        section article main header footer nav aside figure figcaption address hr form fieldset
        legend details summary body center menu button label""",
    Role.SKIPPED: """title script style template noscript svg math iframe object select
        textarea rt rp del canvas audio video datalist xml""",
    Role.LINE: "br",
}
_ROLES = by_name(_NAMES)
_META = {
    "author": "author",
    "date": "date",
    "dcterms.date": "date",
    "article:published_time": "date",
    "og:url": "url",
}
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden", re.IGNORECASE)
_START = re.compile(
    rf"(?is)\s*(?:<\?xml[^>]*>\s*)?(?:{COMMENT}\s*)*"
    r"<(?:!doctype\s+html|html|head|body|meta|(p|div|h[1-6]|ul|ol|table|section)[\s>].*</\1)[\s>]"
)


class HtmlBlocks(Blocks):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.open_document(Document(is_file=True))
        self._code_lead = 0  # how many more characters are in <pre> than in the text

    def role(self, tag: str, attributes: Attributes) -> Role:
        self.note_skipped(tag, attributes)
        if "hidden" in attributes or _HIDDEN.search(attributes.get("style", "")):
            return Role.SKIPPED
        if tag == "pre" or tag == "code" and self.path[-1:] == ["body"]:
            self.flush()
            return Role.SKIPPED
        # LibreOffice marks a page's running head and foot so.
        if tag == "div" and attributes.get("title") in ("header", "footer"):
            return Role.SKIPPED
        if tag == "a" == self.just_closed:  # a menu, which its style sheet spaces out
            self.data(" ")
        page, is_anchor, _ = attributes.get("href", "").partition("#")
        if tag == "a" and is_anchor and (not page or self.path[-1:] == ["sup"]):
            return Role.LINK
        return _ROLES.get(tag, Role.INLINE)

    def note_skipped(self, tag: str, attributes: Attributes) -> None:
        if len(self.path) > DEEPEST_MARKUP:
            raise InputError(f"elements may be nested {DEEPEST_MARKUP:,} deep at most.", self.name)
        if tag == "title" and "svg" not in self.path:
            self.capture("title")
        elif tag == "meta":
            name = attributes.get("name") or attributes.get("property", "")
            if key := _META.get(name.lower()):
                self.add_meta(key, attributes.get("content", ""))

    def data(self, text: str) -> None:
        if not self.is_skipping:
            self._code_lead -= len(text.strip())
        elif "pre" in self.path:
            self._code_lead += len(text.strip())
        super().data(text)

    def close(self) -> None:
        """lxml calls this at the end."""
        if self._code_lead > 0:
            message = f"{self.name}: most of its text is marked as code, and is left out."
            advice = "If it is prose, remove its <pre> or its indents, or save it as plain text."
            warnings.warn(f"{message} {advice}", InputWarning, stacklevel=1)

    def parse(self, pieces: Iterable[str]) -> Iterator[Item]:
        from lxml.etree import HTMLParser

        # Without huge_tree, the parser drops in silence what follows 256 unclosed elements.
        parser = HTMLParser(target=self, encoding="utf-8", no_network=True, huge_tree=True)

        def steps() -> Iterator[None]:
            parser.feed(b" ")
            for piece in pieces:
                yield parser.feed(piece.encode())
            parser.close()

        return self.items(steps())


def read(source: Input) -> Iterator[Item]:
    return HtmlBlocks(source.name).parse(source.lines)


READER = Reader(read, (".html", ".htm", ".xhtml"), lambda head: bool(_START.match(head)), order=3)
