"""Reads training data with the reader that `parse` uses, so both take the same files."""

import warnings
from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from typing import Any

import conllu
from conllu.exceptions import ParseException

from ..formats.detection import HEAD_CHARACTERS, detect
from ..formats.readers.conllu import read_conllu
from ..formats.readers.iob2 import read_iob2
from ..formats.sentence import Sentence
from ..formats.writers.conllu import format_conllu
from ..limits import InputWarning
from ..sources import read_text
from ..tagset import is_valid
from ..text.decoding import InputError


def read_numbered(text: str, name: str) -> Iterator[tuple[int, Sentence]]:
    """Each sentence of CoNLL-U, after the number of the line that holds its first row."""
    last_row = 0

    def lines() -> Iterator[str]:
        nonlocal last_row
        for number, line in enumerate(StringIO(text), 1):
            if line.strip():
                last_row = number
            yield line

    for sentence in read_conllu(lines(), name):
        yield last_row - len(sentence.rows) + 1, sentence


def read_tagged(path: str | Path) -> Iterator[Sentence]:
    """CoNLL-U or IOB2, in any encoding that `parse` reads. Invalid MSDs get one warning."""
    text, name = read_text(Path(path)), str(path)
    if detect(name, text[:HEAD_CHARACTERS]) == "iob2":
        yield from read_iob2(StringIO(text), name)
        return
    invalid = []
    for line, sentence in read_numbered(text, name):
        for number, row in enumerate(sentence.rows, line):
            if row["xpos"] != "_" and not is_valid(row["xpos"]):
                invalid.append((number, row["xpos"]))
        yield sentence
    if invalid:
        number, msd = invalid[0]
        more = f", like the tags of {len(invalid) - 1} more words" if invalid[1:] else ""
        warnings.warn(
            f"{path}, line {number}: {msd[:40]!r} is no valid MSD and is not learned{more}.",
            InputWarning,
            stacklevel=2,
        )


def read_treebank(path: str | Path, **options: Any) -> Iterator[conllu.TokenList]:
    """The sentences as the conllu library's objects. `options` are those of `conllu.parse`."""
    for line, sentence in read_numbered(read_text(Path(path)), str(path)):
        try:
            yield from conllu.parse(format_conllu(sentence), **options)
        except ParseException as error:
            raise InputError(f"{path}, the sentence at line {line}: {error}") from None
