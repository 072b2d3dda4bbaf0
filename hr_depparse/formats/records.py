"""What tables and JSON share: a record becomes a document, by its text field and its id field."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from ..text.decoding import InputError
from .documents import Document, as_text
from .passages import Item, passages_in
from .registry import Input

_MOST_LISTED = 20


class Fields(NamedTuple):
    text: str
    id: str | None


def find_field(wanted: str, names: Collection[str]) -> str | None:
    """By its exact name, or else without regard to case, spacing or how accents are stored."""
    alike = (name for name in names if _plain(name) == _plain(wanted))
    return wanted if wanted in names else next(alike, None)


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).lower().split())


def choose_fields(source: Input, names: Collection[str], offered: Iterable[str] = ()) -> Fields:
    """`offered` are the names to list if a field is missing, where those are not `names`."""
    _, _, text_field, id_field = source.options
    text, name = find_field(text_field or "text", names), find_field(id_field or "id", names)
    if text is None or id_field and name is None:
        option, wanted = ("id", id_field) if text else ("text", text_field or "text")
        names = list(dict.fromkeys(offered) or names)
        listed = ", ".join(repr(" ".join(name.split())[:80]) for name in names[:_MOST_LISTED])
        raise InputError(
            f"{source.name} has no field {wanted!r}. Give --{option}-field with one of its "
            f"fields: {listed or 'none'}{' and more' * (len(names) > _MOST_LISTED)}."
        )
    return Fields(text, name)


def record_items(
    record: dict[str, Any], fields: Fields, number: int, name: str, line: int
) -> Iterator[Item]:
    """A record with no id of its own gets its `number`."""
    text = record.get(fields.text)
    if isinstance(text, dict | list):
        raise InputError(f"the field {fields.text!r} holds a list or an object.", name, line)
    own_id = as_text(record.get(fields.id)).strip() if fields.id is not None else ""
    yield Document(own_id or str(number), {k: v for k, v in record.items() if k not in fields})
    yield from passages_in(as_text(text), name, line)
