"""Gathers the text of nested elements into blocks, as a parser reports them. It keeps no tree."""

import re
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import Any

from ...limits import InputWarning
from ..documents import Document
from ..passages import LONGEST_PASSAGE, Item, block

Attributes = dict[str, str]

# Until a block is complete, characters that XML forbids stand for what its elements did:
# \0 for a line break, \x01 for a JOINT, and \x02 for the edge of an OWN_LINE.
_SPACES = re.compile(r"[ \t\r\n]+")
_LINE_EDGES = re.compile(r"\x02[ \x02]*")
_AROUND_BREAK = re.compile(r" ?\0 ?")
_JOINT = re.compile(r"[-\xad]?[ \0\x02]{0,9}\x01[ \0\x01\x02]*")
_NOTE_MARK = re.compile(r"\s*(?:[\[(]?(?:\d{1,3}|[*†]+)[\])]?|↩\ufe0e?)\s*")
_BEFORE_NUMBER = ("(", "-", "–", "/")  # after these, a link's digits belong to the text
# A document waits for metadata that follows its text, but only for so many characters.
_LONGEST_WAIT = 200_000
_LONGEST_VALUE = 10_000


class Role(Enum):
    """What an element does to the text."""

    INLINE = auto()  # nothing, so it splits no word
    BLOCK = auto()  # a paragraph of its own
    LOOSE = auto()  # a block whose text is laid out in lines, as in a plain file
    UNKNOWN = auto()  # inline if text stands beside it, and else a block
    SKIPPED = auto()  # with all that it holds
    NOTE = auto()  # comes after the paragraph that it interrupts
    LINK = auto()  # inline, but left out if it is only a note's mark
    SPACE = auto()
    LINE = auto()  # a line break; two make an empty line
    OWN_LINE = auto()  # a line of its own, or a line break; several make no empty line
    JOINT = auto()  # the word goes on after it


def by_name(names: dict[Role, str]) -> dict[str, Role]:
    """Each element's role, from each role's elements with spaces between them."""
    return {name: role for role, own in names.items() for name in own.split()}


_AT_START = {Role.SPACE: " ", Role.JOINT: "\x01", Role.OWN_LINE: "\x02"}
_AT_END = {Role.SPACE: " ", Role.LINE: "\0", Role.OWN_LINE: "\x02"}


class Blocks:
    """A subclass gives each element its role, and opens documents."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.path: list[str] = []  # the open elements
        self.document: Document | None = None  # while its metadata may still grow
        self.has_text = False
        self.just_closed = ""  # an element, if nothing has come since
        self._roles: list[Role] = []
        self._parts: list[str] = []
        self._size = 0
        self._has_words = False  # among the parts
        self._may_end = False  # an unknown element has just closed
        self._skipped = 0
        self._link_start = 0
        self._interrupted: list[tuple[list[str], bool]] = []
        self._notes: list[str] = []
        self._field: tuple[str, int, list[str]] | None = None  # its key, depth and text
        self._waiting: list[Item] = []
        self._waited = 0
        self._ready: deque[Item] = deque()

    def role(self, tag: str, attributes: Attributes) -> Role:
        """`path` ends with the element's parent."""
        raise NotImplementedError

    def note_skipped(self, tag: str, attributes: Attributes) -> None:
        """An element inside a skipped one may still hold metadata."""

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._skipped:
            self.note_skipped(tag, attributes)
        role = Role.SKIPPED if self._skipped else self.role(tag, attributes)
        if role is Role.UNKNOWN and self._may_end:
            self.flush()
        if role is Role.UNKNOWN and self._has_words:
            role = Role.INLINE
        if role is Role.SKIPPED:
            self._skipped += 1
        elif role in (Role.BLOCK, Role.LOOSE):
            self.flush()
        elif role is Role.NOTE:
            self._interrupted.append((self._parts, self._has_words))
            self._parts, self._has_words = [], False
        elif role is Role.LINK:
            self._link_start = len(self._parts)
        elif role in _AT_START:
            self._parts.append(_AT_START[role])
        self.just_closed = ""
        self.path.append(tag)
        self._roles.append(role)

    def end(self, tag: str) -> None:
        if not self.path:
            return
        if self._field and self._field[1] == len(self.path) - 1:
            key, _, parts = self._field
            self._field = None
            self.add_meta(key, "".join(parts))
        role = self._roles[-1]
        if role is Role.SKIPPED:
            self._skipped -= 1
        elif role in (Role.BLOCK, Role.LOOSE):
            self.flush()
        elif role is Role.UNKNOWN:
            self._may_end = self._has_words
        elif role is Role.NOTE:
            self.flush()
            self._parts, self._has_words = self._interrupted.pop()
        elif role is Role.LINK and self._is_note_mark():
            del self._parts[self._link_start :]
        elif role in _AT_END:
            self._parts.append(_AT_END[role])
        self.just_closed = self.path.pop()
        self._roles.pop()

    def _is_note_mark(self) -> bool:
        """Of the link that is ending."""
        text = "".join(self._parts[self._link_start :])
        if not _NOTE_MARK.fullmatch(text):
            return False
        before = "".join(self._parts[max(0, self._link_start - 2) : self._link_start])
        is_attached = not before[-1:].isspace() and not before.endswith(_BEFORE_NUMBER)
        return is_attached or "sup" in (*self.path[-2:], self.just_closed) or "↩" in text

    def data(self, text: str) -> None:
        self.just_closed = ""
        if self._field:
            self._field[2].append(text)
        if self._skipped:
            return
        if not text.isspace():
            self._has_words, self._may_end = True, False
        if self._roles and self._roles[-1] is Role.LOOSE:
            text = text.replace("\n", "\0")
        self._parts.append(text)
        self._size += len(text)
        # An endless block must not fill the memory.
        if self._size > 20 * LONGEST_PASSAGE and text.rstrip(" ").endswith((".\0", ".\n", "\0\0")):
            self.flush()

    def flush(self) -> None:
        """End the block."""
        if self._has_words:
            text = _SPACES.sub(" ", "".join(self._parts))
            text = _JOINT.sub("", text) if "\x01" in text else text
            text = _LINE_EDGES.sub("\0", text)
            self._notes.append(_AROUND_BREAK.sub("\n", text))
            if not self._interrupted:
                self._notes.insert(0, self._notes.pop())
        self._parts, self._size, self._has_words, self._may_end = [], 0, False, False
        if self._notes and not self._interrupted:
            texts, self._notes = self._notes, []
            for text in texts:
                self._add(text)

    def _add(self, text: str) -> None:
        self.before_text()
        passages = list(block(text, self.name))
        self.has_text = self.has_text or bool(passages)
        self._waiting += passages
        self._waited += len(text)
        if self._waited > _LONGEST_WAIT:
            self._release()

    def before_text(self) -> None:
        """A chance to open a document for a block that is in none."""

    def name_document(self, document: Document) -> None:
        """A chance to take the id from the metadata, once that is complete."""

    def drop_blanks(self) -> None:
        while self._parts and self._parts[-1].isspace():
            self._parts.pop()

    def open_document(self, document: Document) -> None:
        self.close_document()
        self.document = document

    def close_document(self) -> None:
        self.flush()
        self._release()

    def _release(self) -> None:
        if self.document:
            self.name_document(self.document)
            self._ready.append(self.document)
        self._ready += self._waiting
        self.document, self._waiting, self._waited = None, [], 0

    @property
    def is_empty(self) -> bool:
        """Whether the open document has no text yet."""
        return self.document is not None and not self._waiting and not self._has_words

    @property
    def is_in_text(self) -> bool:
        """Whether words have come that no block's end has followed."""
        return self._has_words and not self._may_end

    @property
    def ends_in_hyphen(self) -> bool:
        return "".join(self._parts[-4:]).rstrip().endswith(("-", "\xad"))

    @property
    def is_skipping(self) -> bool:
        return self._skipped > 0

    @property
    def is_capturing(self) -> bool:
        return self._field is not None

    def capture(self, key: str) -> None:
        """Make the text of the element that is starting a field of the metadata."""
        self._field = self._field or (key, len(self.path), [])

    def add_meta(self, key: str, value: str) -> None:
        """The first value stays, but further authors join it."""
        if self.document and (value := " ".join(value[:_LONGEST_VALUE].split())):
            meta: dict[str, Any] = self.document.meta
            if key == "author" and meta.setdefault(key, value) != value:
                meta[key] += f"; {value}"
            meta.setdefault(key, value)

    def items(self, steps: Iterable[object]) -> Iterator[Item]:
        """What is ready after each step of a parser, and the rest at the end."""
        for _ in steps:
            while self._ready:
                yield self._ready.popleft()
        self.close_document()
        yield from self._ready
        if not self.has_text:
            warnings.warn(
                f"{self.name} has no text outside its markup.", InputWarning, stacklevel=1
            )
