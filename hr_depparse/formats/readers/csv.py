"""Reads a table with a header: CSV with commas, semicolons or bars, or TSV."""

import csv
import re
import sys
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from ...limits import LONGEST_RECORD, InputWarning
from ...text.decoding import InputError
from ..passages import Item, whole_lines
from ..records import choose_fields, find_field, record_items
from ..registry import Input, Reader

_SEPARATORS = "\t;,|"
_HEADER_WITHIN = 20  # lines; a spreadsheet may have a title above its table
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')


def read(source: Input) -> Iterator[Item]:
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_RECORD))
    lines = whole_lines(source.lines, source.name, LONGEST_RECORD)
    if sys.version_info < (3, 11):  # its csv module refuses this character
        lines = (line.replace("\0", "\x01") for line in lines)
    start = list(islice(lines, _HEADER_WITHIN))
    if not "".join(start).strip():
        return
    place, separator = _find_header(start, source.options.text_field or "text")
    if place > any(map(_EXCEL_HINT.fullmatch, start)) and "".join(start[:place]).strip():
        _warn(f"{source.name}: the header is taken to be line {place + 1}, and what is above "
              "it is left out.")  # fmt: skip
    rows = _Rows(chain(start[place:], lines), separator, source.name, place)
    names = _unique(next(rows))
    fields = choose_fields(source, names)
    number = skipped = 0
    for row in rows:
        if not any(map(str.strip, row)):
            number += bool(row) or len(names) == 1
            skipped += len(names) == 1
            continue
        # In a table of one column an empty line is an empty text, unless it is at the end.
        for earlier in range(number - skipped + 1, number + 1):
            yield from record_items({}, fields, earlier, source.name, rows.line)
        number, skipped = number + 1, 0
        _check_width(row, names, fields.text, source.name, rows.line)
        record = dict(zip(names, row))
        record = {key: value for key, value in record.items() if value or key[:1] != "#"}
        yield from record_items(record, fields, number, source.name, rows.line)


def _check_width(row: list[str], names: list[str], text: str, name: str, line: int) -> None:
    if any(map(str.strip, row[len(names) :])) or len(row) <= names.index(text):
        reason = f"the row has {len(row)} cells, and the header {len(names)}."
        if len(row) > len(names):
            raise InputError(f"{reason} A text with the separator needs quotes.", name, line)
        _warn(f"{name}, line {line}: {reason} Its text is taken to be empty.")
    elif len(row) < len(names):
        _warn(f"{name} has rows with fewer cells than its header. A text with a line break "
              "needs quotes.")  # fmt: skip


def _unique(header: list[str]) -> list[str]:
    """A column with no name, or with a name that is taken, gets its number."""
    names: dict[str, None] = {}
    for number, name in enumerate(map(str.strip, header), 1):
        names[name if name and name not in names else f"{name}#{number}"] = None
    return list(names)


def _cells(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return []


def _find_header(lines: list[str], text_field: str) -> tuple[int, str]:
    """The first line that has the text field, or else the first line, and its separator."""
    hint = _EXCEL_HINT.fullmatch(lines[0])
    separators = hint[1] if hint else _SEPARATORS
    places = [i for i, line in enumerate(lines) if line.strip()][bool(hint) :] or [0]
    for place in places:
        fitting = [s for s in separators if find_field(text_field, _cells(lines[place], s))]
        if fitting:
            # With one column no separator shows, and a comma in a text may lack quotes.
            width, separator = max((len(_cells(lines[place], s)), s) for s in fitting)
            above = (sum(map(bool, _cells(line, separator))) for line in lines[bool(hint) : place])
            if max(above, default=0) < width:  # else the word is only a value in a row
                return place, separator if width > 1 else "\t"
    return places[0], max(separators, key=lambda s: _regularity(lines[places[0] :], s))


def _regularity(lines: list[str], separator: str) -> tuple[int, int]:
    """How many rows are as wide as the header, and that width. A single column counts for none."""
    widths = [0]
    with suppress(csv.Error):
        widths = list(map(len, csv.reader(lines, delimiter=separator, skipinitialspace=True)))
    return widths.count(widths[0]) * (widths[0] > 1), widths[0]


def has_column(head: str, name: str) -> bool:
    """Whether a text's first line is a header with that name."""
    line = head.lstrip().partition("\n")[0]
    return any(find_field(name, _cells(line, separator)) for separator in _SEPARATORS)


class _Rows:
    """The rows of a table. With tabs, a row whose quotes make no sense is taken as it stands."""

    def __init__(self, lines: Iterable[str], separator: str, name: str, before: int) -> None:
        self._lines, self._separator, self._name = iter(lines), separator, name
        self._again: deque[str] = deque()
        self._taken: list[str] = []
        self._next_line = before + 1
        self._width = 0
        self.line = 0  # where the latest row starts

    def __iter__(self) -> "_Rows":
        return self

    def __next__(self) -> list[str]:
        self.line, self._taken = self._next_line, []
        try:
            row = self._parse()
            self._width = self._width or len(row)
            is_sound = len(row) == self._width or len(self._taken) == 1
        except csv.Error as error:
            if self._separator != "\t":
                reason = f"the quotes of this row do not pair up ({error})."
                raise InputError(reason, self._name, self.line) from None
            is_sound = False
        if not is_sound and self._separator == "\t":
            row = self._taken[0].rstrip("\r\n").split("\t")
            self._again.extendleft(reversed(self._taken[1:]))
            del self._taken[1:]
        elif self._may_be_several():
            _warn(f"{self._name}, line {self.line}: quotes make one row of {len(self._taken)} "
                  "lines that each look like a row. Check them.")  # fmt: skip
        self._next_line += len(self._taken)
        return row

    def _may_be_several(self) -> bool:
        """A file with tabs may use no quoting, and have two quotes that pair up by chance."""
        if self._separator != "\t" or len(self._taken) < 2 or self._width < 2:
            return False
        return all(line.count("\t") == self._width - 1 for line in self._taken)

    def _parse(self) -> list[str]:
        # Typed by hand, a comma has a space after it. Elsewhere a first space is the text's own.
        lines = self._take()
        first = next(lines)
        is_typed = self._separator != "\t" and f'{self._separator} "' in first
        is_typed = is_typed and not re.search(f'(?:^|[{self._separator}])"', first)
        rows = csv.reader(
            chain([first], lines), delimiter=self._separator, skipinitialspace=is_typed, strict=True
        )
        return next(rows)

    def _take(self) -> Iterator[str]:
        while line := self._again.popleft() if self._again else next(self._lines, ""):
            self._taken.append(line)
            yield line


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)


def looks_like_table(head: str) -> bool:
    """Whether the first line is a header with `text` or `id` among its names."""
    lines = head.strip().split("\n")[:_HEADER_WITHIN]
    for separator in _SEPARATORS:
        header = _cells(lines[0], separator)
        is_names = all(re.fullmatch(r"(?:[^\W\d][\w.-]{0,30})?", name) for name in header)
        has_key = find_field("text", header) or find_field("id", header)
        if len(header) > 1 and len(lines) > 1 and is_names and has_key:
            return True
    return bool(_EXCEL_HINT.fullmatch(lines[0]))


READER = Reader(read, (".csv", ".tsv"), looks_like_table, order=6)
