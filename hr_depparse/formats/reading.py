"""From a file's bytes to its passages. `parse`, `corpus` and `hr_depparse.read` all come here."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from ..limits import LONGEST_TEXT
from ..text.codepages import CodePageChooser
from ..text.decoding import BLOCK_BYTES, InputError, check_encoding, is_utf8, read_exact_lines
from .detection import HEAD_CHARACTERS, detect, detect_binary, doubt_plain_text, watch_for_markup
from .documents import Document
from .passages import Item, Passage, placed
from .registry import Input, ReadOptions, reader
from .sentence import Sentence
from .unpacking import Read, put_back, suffix_of, unpacked

_MAYBE_BINARY = re.compile(rb"PK\x03\x04|(?:\xef\xbb\xbf)?\s*%PDF-")
_DECLARED = re.compile(
    rb"""\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)|<meta[^>]*charset\s*=\s*["']?([\w-]+)""",
    re.IGNORECASE,
)
_WATCHED = ("text", "paragraphs", "csv", "jsonl", "xml")


@contextmanager
def open_format(read: Read, name: str, options: ReadOptions) -> Iterator[tuple[str, Input]]:
    """The file's format, and the file as that format's reader takes it. It is not packed."""
    start = read(BLOCK_BYTES)
    read = put_back(start, read)
    given = options.input_format
    if reader(given).recognises_file if given else _MAYBE_BINARY.match(start):
        with tempfile.TemporaryFile() as file:
            file.writelines(iter(partial(read, BLOCK_BYTES), b""))
            if found := given or detect_binary(file):
                file.seek(0)
                yield found, Input(name, options=options, file=file)
                return
        read = put_back(start, lambda size: b"")  # decoding will name its kind and refuse it
    encoding = options.encoding or (given in (None, "xml", "html") and _declared(start)) or None
    yield _with_format(Input(name, read_exact_lines(read, name, encoding), options))


def _declared(start: bytes) -> str | None:
    """The code page that markup names, unless the file has since been saved as UTF-8."""
    found = _DECLARED.search(start[:2000]) if start.lstrip().startswith(b"<") else None
    if found and (start.isascii() or not is_utf8(start)):
        with suppress(InputError):
            encoding = check_encoding((found[1] or found[2]).decode())
            # Programs write these by default, whatever the text is in.
            if encoding in ("iso8859-1", "cp1252"):
                _, is_croatian = CodePageChooser().choose(start)
                return None if is_croatian else "cp1252"
            if not encoding.startswith(("utf", "ascii")):
                return encoding
    return None


def _with_format(source: Input) -> tuple[str, Input]:
    if given := source.options.input_format:
        return given, source
    head = _head(source)
    found = detect(source.name, head, source.options.text_field)
    if found in ("text", "paragraphs"):
        doubt_plain_text(source.name, head)
    return found, source


def _head(source: Input) -> str:
    """The start of its text, which is still to be read afterwards."""
    pieces, size = [], 0
    while size < HEAD_CHARACTERS and (piece := next(source.lines, "")):
        pieces.append(piece)
        size += len(piece)
    source.lines = chain(pieces, source.lines)
    return re.sub("\r{1,2}\n?", "\n", "".join(pieces))


def passages_of(input_format: str, source: Input, is_file: bool) -> Iterator[Passage]:
    items = reader(input_format).read(source)
    if input_format in _WATCHED and not source.options.input_format:
        items = watch_for_markup(items, source.name)
    is_named = (
        source.options.input_format or suffix_of(source.name) in reader(input_format).suffixes
    )
    if not (is_named or source.file or input_format in ("text", "paragraphs", "conllu")):
        items = _with_way_out(items, input_format)
    return placed(items, source.name if is_file else None)


def _with_way_out(items: Iterator[Item], guessed_format: str) -> Iterator[Item]:
    """Plain text may only start like another format."""
    try:
        yield from items
    except InputError as error:
        if "--input-format" in error.reason:
            raise
        advice = f"It was taken for {guessed_format}; for plain text, use --input-format text."
        raise InputError(f"{error.reason} {advice}", error.file, error.line) from None


def read_passages(lines: Iterator[str], name: str, input_format: str | None) -> Iterator[Passage]:
    """The passages of lines that are already decoded."""
    found, source = _with_format(Input(name, iter(lines), ReadOptions(input_format)))
    return (passage for passage in passages_of(found, source, is_file=False) if passage.text)


def read_annotated(read: Read, name: str, encoding: str | None = None) -> Iterator[Sentence]:
    """The sentences of CoNLL-U, CoNLL-X or IOB2, packed or not."""
    source = Input(name, read_exact_lines(unpacked(read, name), name, encoding))
    found = detect(name, _head(source))
    items = reader(found if found in ("conllx", "iob2") else "conllu").read(source)
    return (item.source for item in items if isinstance(item, Passage) and item.source)


def read_documents(
    path: str | os.PathLike[str], options: ReadOptions
) -> Iterator[tuple[str, dict[str, Any]]]:
    """See `hr_depparse.read`."""
    name = os.fspath(path)
    options = options._replace(encoding=options.encoding and check_encoding(options.encoding))
    with (
        Path(name).open("rb") as file,
        open_format(unpacked(file.read, name), name, options) as opened,
    ):
        document, start, is_cut = Document(), 0, False
        parts: list[str] = []

        def text_so_far() -> tuple[str, dict[str, Any]]:
            return "".join(parts), document.fields() | ({"text_offset": start} if is_cut else {})

        for passage in passages_of(*opened, is_file=True):
            end = passage.start + len(passage.text) + len(passage.after)
            if passage.document:
                if parts:
                    yield text_so_far()
                document, parts, start, is_cut = passage.document, [passage.before or ""], 0, False
            elif end - start > LONGEST_TEXT:
                is_cut = True
                yield text_so_far()
                parts, start = [], passage.start
            parts += passage.text, passage.after
        if parts:
            yield text_so_far()
