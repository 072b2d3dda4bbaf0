"""The one place that tells a file's format, from its name and its start."""

import re
import warnings
from collections.abc import Iterable, Iterator
from typing import IO

from ..limits import InputWarning
from .passages import Item, Passage
from .readers.csv import has_column
from .registry import reader, reader_names
from .unpacking import suffix_of

HEAD_CHARACTERS = 30_000

# Kinds that no reader takes, but that pass for text.
_UNREAD_SUFFIXES = dict.fromkeys(
    """.tex .rst .adoc .org .wiki .yaml .yml .toml .ini .cfg .sql .eml .mbox .po .sub .ics .bib
    .py .js .css .ps .warc""".split()  # noqa: SIM905
)
_SIGNS = {
    "tags": r"</[A-Za-z][\w:.-]{0,30}>|<(?:br|hr|p|img|\?xml|doc)\b[^<>]{0,300}>",
    "character references": r"&(?:amp|quot|nbsp|lt|gt|[cszCSZ]caron|#\d{2,5}|#x[\dA-Fa-f]{2,4});",
    "escapes": r"\\u0[01][\dA-Fa-f]{2}|=C[45]=[89AB][\dA-F]",
    "LaTeX": r"\\(?:begin|section|chapter|documentclass|emph|text[a-z]{2})[{\[]",
    "Markdown": r"(?:\A|\n)(?:#{2,6} \w|```)|\*\*\w[^*\n]{0,80}\*\*|\]\(https?:",
    "wiki markup": r"\[\[\w[^\]\n]{0,80}\]\]|\{\{\w[^}\n]{0,200}\}\}|\[/(?:b|i|quote|url)\]",
    "JSON": r"[{,]\s{0,20}\"\w{1,30}\": ?[\"\[{\d]",
    "subtitle times": r"\d --> \d|\{\d+\}\{\d+\}",
}
_ANY_SIGN = re.compile("|".join(f"({sign})" for sign in _SIGNS.values()))
# Every sign has one of these, and looking for them is far quicker.
_CLUE = re.compile(r'[<&\\=#`*\]{>]|":')


def detect_binary(file: IO[bytes]) -> str | None:
    for name in reader_names():
        file.seek(0)
        if (recognises := reader(name).recognises_file) and recognises(file):
            return name
    return None


def detect(name: str, head: str, text_field: str | None = None) -> str:
    """The content overrules the name, unless it fits the name too or that format has no marks.

    With a `text_field` the user expects records, though a folder may have plain text too.
    """
    names = sorted(reader_names(), key=lambda each: reader(each).order)
    names = [each for each in names if not reader(each).recognises_file]
    named = next((each for each in names if suffix_of(name) in reader(each).suffixes), None)
    found = [each for each in names if (fits := reader(each).recognises) and fits(head)]
    is_overruled = bool(found) and reader(found[0]).order == 0
    if named and (reader(named).recognises is None or named in found and not is_overruled):
        return named
    plain = found[0] if found else "text"
    # A piece of a web page may start like XML, and need not be sound as such.
    if plain not in ("text", "paragraphs") and (named, plain) != ("html", "xml"):
        return plain
    is_table = text_field is not None and (not suffix_of(name) or has_column(head, text_field))
    return named or ("csv" if is_table else plain)


def doubt_plain_text(name: str, head: str) -> None:
    """Warn if a file that is about to be read as text has another kind's name, or columns."""
    if suffix_of(name) in _UNREAD_SUFFIXES:
        _warn(f"{name} is read as plain text, since there is no reader for {suffix_of(name)}.")
    elif _has_columns([line.strip() for line in head.split("\n")[:100] if line.strip()]):
        _warn(f"{name} has columns, but is read as plain text. For a table, give --text-field.")


def _has_columns(lines: list[str]) -> bool:
    """Whether nearly all lines have the same tabs, or the separator of a header with no spaces."""
    if len(lines) < 3:
        return False
    header = re.fullmatch(r'(?:"?[^\W\d]\w*"?([;,|]))+"?\w+"?', lines[0])
    counts = [line.count(header[1] if header else "\t") for line in lines]
    is_regular = header is not None or len(set(counts)) < 3
    return is_regular and sum(map(bool, counts)) > 0.8 * len(lines)


def watch_for_markup(items: Iterable[Item], name: str) -> Iterator[Item]:
    """Warn once if what is taken for text has markup in it."""
    items = iter(items)
    for item in items:
        yield item
        text = item.text if isinstance(item, Passage) else ""
        if _CLUE.search(text) and (found := _ANY_SIGN.search(text)):
            kind = list(_SIGNS)[(found.lastindex or 1) - 1]
            _warn(f"{name} has {kind} ({found[0].strip()[:40]!r}), which will count as words.")
            break
    yield from items


def _warn(message: str) -> None:
    warnings.warn(f"{message} To settle it, give --input-format.", InputWarning, stacklevel=1)
