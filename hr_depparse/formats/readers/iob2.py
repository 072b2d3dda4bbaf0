"""Reads IOB2: a token on each line with its entity tag, and an empty line after each sentence.

The tag is in the last column. In a file that numbers its tokens it may also be in the third.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...text.decoding import InputError
from ..entities import KEY
from ..passages import Item, whole_lines
from ..registry import Input, Reader
from ..sentence import FIELDS, Sentence, escape_misc
from .conllu import read_conllu, sentence_items

_TAG = re.compile(r"O|[BIESLU]-\S+")
_NEW_DOCUMENT = "-DOCSTART-"


def read_iob2(lines: Iterable[str], name: str) -> Iterator[Sentence]:
    """Every word gets `NER=` in MISC. `formats.entities.entities_of` gives the spans."""
    return read_conllu(_as_conllu(lines, name), name)


def _as_conllu(lines: Iterable[str], name: str) -> Iterator[str]:
    """Line for line, so that an error has the file's own line number."""
    lines = iter(lines)
    head = list(islice(lines, 1000))
    is_numbered = _is_numbered(_rows(head))
    words, gap, starts_document = 0, 0, False
    for number, line in enumerate(chain(head, lines), 1):
        if line.startswith(_NEW_DOCUMENT) or not line.strip():
            gap, starts_document = gap + 1, starts_document or bool(line.strip())
            continue
        if gap:  # the comment stands right before its sentence
            yield from [""] * max(gap - starts_document, bool(words))
            yield from ["# newdoc"] * starts_document
            words, gap, starts_document = 0, 0, False
        if token := _token(line, is_numbered):
            words += 1
            misc = f"{KEY}={escape_misc(token[1])}"
            yield "\t".join([str(words), token[0], *"_" * (len(FIELDS) - 3), misc])
        elif line.startswith("#"):
            words = 0
            yield line
        else:
            reason = f"{line.strip()[:40]!r} is not a token with a tag such as O or B-PER."
            raise InputError(reason, name, number)


def _rows(lines: list[str]) -> list[str]:
    return [line for line in lines if line.strip() and not line.startswith(("#", _NEW_DOCUMENT))]


def _cells(line: str) -> list[str]:
    return line.strip().split("\t" if "\t" in line.strip() else None)


def _is_numbered(rows: list[str]) -> bool:
    """Decided for the whole file, since a token may be a number too."""
    first = [cells[0] for cells in map(_cells, rows[:2]) if len(cells) > 2]
    return first in (["1"], ["1", "1"], ["1", "2"], ["0", "1"]) and len(first) == len(rows[:2])


def _token(line: str, is_numbered: bool) -> tuple[str, str] | None:
    """The form and the tag."""
    cells = _cells(line)
    if is_numbered:
        if len(cells) < 3 or not cells[0].isdigit():
            return None
        cells = cells[1:3] if _TAG.fullmatch(cells[2]) else cells[1:]
    is_comment = line.startswith("# ") and (len(cells) > 4 or "=" in line)
    if len(cells) > 1 and not is_comment and _TAG.fullmatch(cells[-1]):
        return cells[0], cells[-1]
    return None


def looks_like_iob2(head: str) -> bool:
    """With the odd bad line too, so that the error names that line."""
    rows = _rows(head.split("\n")[:-1])
    is_short = all(len(row.split()) < 8 for row in rows)
    is_numbered = _is_numbered(rows)
    good = [row for row in rows if _token(row, is_numbered)]
    is_plain = all(row.endswith(" O") for row in good)  # as a list of blood groups may be
    return len(good) > 1 and is_short and not is_plain and len(good) >= 0.8 * len(rows)


def read(source: Input) -> Iterator[Item]:
    return sentence_items(read_iob2(whole_lines(source.lines, source.name), source.name))


READER = Reader(read, (".iob2", ".iob", ".bio"), looks_like_iob2, order=0)
