"""Reads JSON records: one on each line, in an array, or simply one after another."""

import json
import math
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from ...limits import LONGEST_RECORD, InputWarning
from ...text.decoding import InputError
from ..passages import Item
from ..records import choose_fields, find_field, record_items
from ..registry import Input, Reader

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_START = re.compile(rf'\s*(?:(?:\[\s*)?\{{\s*{_STRING}\s*:|\[\s*{_STRING}\s*(?:,\s*"|\]\s*\Z))')
_BLANKS = re.compile(r"[\s\ufeff\x1e]*")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_RECORDS_FOR_FIELDS = 20  # a record may lack a field that the others have
_DEEPEST_LISTED = 4  # objects around a field that a message offers
_NEAR_THE_END = 12  # a value that a piece's end cuts short fails at most so far before it


def read(source: Input) -> Iterator[Item]:
    records = _objects(source)
    first = list(islice(records, _RECORDS_FOR_FIELDS))
    if not first:
        return
    names = {name: None for record, _ in first for name in record}
    fields = choose_fields(source, names, (path for record, _ in first for path in _paths(record)))
    has_warned = False
    for number, (record, line) in enumerate(chain(first, records), 1):
        if fields.text not in record and not has_warned:
            has_warned = True
            message = f"{source.name}, line {line}: the record has no field {fields.text!r}."
            warnings.warn(f"{message} Such records are empty.", InputWarning, stacklevel=1)
        yield from record_items(record, fields, number, source.name, line)


def _objects(source: Input) -> Iterator[tuple[dict[str, Any], int]]:
    """Each record with its line."""
    wanted = source.options.text_field or "text"
    paths = wanted, source.options.id_field or "id"
    for value, line in _records(source, wanted):
        if not isinstance(value, dict | str | None):
            raise InputError("a record must be an object or a string.", source.name, line)
        yield _flattened(value, paths) if isinstance(value, dict) else {wanted: value}, line


def _flattened(record: dict[str, Any], paths: Iterable[str]) -> dict[str, Any]:
    """With the objects opened in which a field such as `user.id` lies."""
    for path in paths:
        while "." in path and not find_field(path, record):
            around = (key for key in record if path.lower().startswith(f"{key.lower()}."))
            if (outer := next((k for k in around if isinstance(record[k], dict)), None)) is None:
                break
            record = dict(record)
            record |= {f"{outer}.{key}": value for key, value in record.pop(outer).items()}
    return record


def _paths(record: dict[str, Any], depth: int = _DEEPEST_LISTED) -> Iterator[str]:
    for key, value in record.items():
        if isinstance(value, dict) and depth:
            yield from (f"{key}.{path}" for path in _paths(value, depth - 1))
        else:
            yield key


def _records(source: Input, wanted: str) -> Iterator[tuple[Any, int]]:
    """An object may only wrap a list of records, as each page of an API's answer does."""
    values = _Values(source).each()
    start = list(islice(values, 2))
    first = start[0][0] if start else None
    key = _wrapped_list(first, wanted, is_alone=len(start) == 1)
    if key is not None and _has_prose(first):  # which may be the text that was meant
        message = f"{source.name} has no field {wanted!r} at the top, so the records are taken"
        warnings.warn(f"{message} from its list {key!r}.", InputWarning, stacklevel=1)
    for value, line in chain(start, values):
        if key is not None and isinstance(value, dict) and isinstance(value.get(key), list):
            yield from ((record, line) for record in value[key])
        else:
            yield value, line


def _wrapped_list(value: Any, wanted: str, is_alone: bool) -> str | None:
    """The key of the longest list of objects with the text, if `value` has no text itself."""
    if not isinstance(value, dict) or _has_field(value, wanted):
        return None
    lists = [k for k, v in value.items() if isinstance(v, list) and v and isinstance(v[0], dict)]
    fitting = [
        key
        for key in lists
        if any(_has_field(record, wanted) for record in value[key][:_RECORDS_FOR_FIELDS])
    ]
    if not fitting and (len(value) == 1 or is_alone and not _has_prose(value)):
        fitting = lists  # so that the message lists the fields of the records
    return max(fitting, key=lambda key: len(value[key]), default=None)


def _has_field(record: Any, path: str) -> bool:
    return isinstance(record, dict) and find_field(path, _flattened(record, [path])) is not None


def _has_prose(record: Any) -> bool:
    return any(isinstance(value, str) and " " in value for value in record.values())


class _Values:
    """The values of a stream, with those of an outermost array one by one."""

    def __init__(self, source: Input) -> None:
        self._source = source
        self._text, self._at, self._line = "", 0, 1
        # JSON cannot hold an infinite number or NaN, so the output could not either.
        self._decoder = json.JSONDecoder(
            parse_constant=lambda name: None,
            parse_float=lambda text: float(text) if math.isfinite(float(text)) else text,
            strict=False,
        )

    def each(self) -> Iterator[tuple[Any, int]]:
        while sign := self._peek():
            if sign != "[":
                yield self._value()
                continue
            self._at += 1
            while self._peek() != "]":
                yield self._value()
                if self._peek() not in (",", "]"):
                    raise self._fault("a comma or the array's end is missing", self._at)
                self._at += self._peek() == ","
            self._at += 1

    def _peek(self) -> str:
        while True:
            self._move(_BLANKS.match(self._text, self._at).end())  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def _value(self) -> tuple[Any, int]:
        while True:
            try:
                value, end = self._decoder.raw_decode(self._text, self._at)
                if _SURROGATE_ESCAPE.search(self._text, self._at, end):  # half an emoji
                    whole = _SURROGATE.sub("\ufffd", json.dumps(value, ensure_ascii=False))
                    value = json.loads(whole)
                break
            except json.JSONDecodeError as error:
                is_cut = len(self._text) - error.pos < _NEAR_THE_END or "Unterminated" in error.msg
                if not is_cut or not self._read_more():
                    raise self._fault(error.msg.removesuffix(" at"), error.pos) from None
            except (RecursionError, ValueError):
                raise self._fault("a value is too deep or too long", self._at) from None
        line = self._line
        self._move(end)
        return value, line

    def _move(self, to: int) -> None:
        self._line += self._text.count("\n", self._at, to)
        self._at = to

    def _read_more(self) -> bool:
        """It doubles what is pending, so that a long record is not parsed too many times."""
        pending = len(self._text) - self._at
        if pending > LONGEST_RECORD:
            raise self._fault(f"a record may have {LONGEST_RECORD:,} characters", self._at)
        pieces, size = [], 0
        while size <= pending and (piece := next(self._source.lines, "")):
            pieces.append(piece)
            size += len(piece)
        if pieces:
            self._text, self._at = "".join([self._text[self._at :], *pieces]), 0
        return bool(pieces)

    def _fault(self, reason: str, place: int) -> InputError:
        line = self._line + self._text.count("\n", self._at, place)
        return InputError(f"this is not sound JSON: {reason}.", self._source.name, line)


READER = Reader(
    read, (".jsonl", ".ndjson", ".json"), lambda head: bool(_START.match(head)), order=1
)
