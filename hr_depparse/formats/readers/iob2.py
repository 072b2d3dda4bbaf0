"""Reads IOB2: a token on each line with its entity tag, and an empty line after each sentence.

The tag is in the last column, or in the third after the token's number and form.
"""

import re
from collections.abc import Iterable, Iterator

from ...text.decoding import InputError
from ..entities import KEY
from ..passages import Item, whole_lines
from ..registry import Input, Reader
from ..sentence import FIELDS, Sentence, escape_misc
from .conllu import read_conllu, sentence_items

_TAG = re.compile(r"O|[BIESLU]-\S+")


def read_iob2(lines: Iterable[str], name: str) -> Iterator[Sentence]:
    """Every word gets `NER=` in MISC. `formats.entities.entities_of` gives the spans."""
    return read_conllu(_as_conllu(lines, name), name)


def _as_conllu(lines: Iterable[str], name: str) -> Iterator[str]:
    """Line for line, so that an error has the file's own line number."""
    words = 0
    for number, line in enumerate(lines, 1):
        if line.startswith("-DOCSTART-"):
            words = 0
            yield "# newdoc"
        elif token := _token(line):
            words += 1
            misc = f"{KEY}={escape_misc(token[1])}"
            yield "\t".join([str(words), token[0], *"_" * (len(FIELDS) - 3), misc])
        elif line.startswith("#") or not line.strip():
            words = 0
            yield line
        else:
            reason = f"{line.strip()[:40]!r} is not a token with a tag such as O or B-PER."
            raise InputError(reason, name, number)


def _token(line: str) -> tuple[str, str] | None:
    """The form and the tag."""
    cells = line.strip().split("\t" if "\t" in line.strip() else None)
    if len(cells) > 2 and cells[0].isdigit() and "\t" in line:
        cells = cells[1:3] if _TAG.fullmatch(cells[2]) else cells[1:]
    is_comment = line.startswith("# ") and (len(cells) > 4 or "=" in line)
    if len(cells) > 1 and not is_comment and _TAG.fullmatch(cells[-1]):
        return cells[0], cells[-1]
    return None


def looks_like_iob2(head: str) -> bool:
    lines = [x for x in head.split("\n")[:-1] if x.strip() and not x.startswith(("#", "-DOC"))]
    is_short = all(len(line.split()) < 8 for line in lines)
    is_plain = all(line.endswith(" O") for line in lines)  # as a list of blood groups may be
    return len(lines) > 1 and is_short and not is_plain and all(map(_token, lines))


def read(source: Input) -> Iterator[Item]:
    return sentence_items(read_iob2(whole_lines(source.lines, source.name), source.name))


READER = Reader(read, (".iob2", ".iob", ".bio"), looks_like_iob2, order=0)
