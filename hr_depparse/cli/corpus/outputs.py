"""One input's way to its output, through a part file that grows in order."""

import json
import os
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import asdict
from itertools import islice
from typing import BinaryIO

from ...formats.documents import Document
from ...formats.drafts import Draft, Finisher
from ...formats.registry import writer
from ...formats.sentence import SentenceIds
from ...text.decoding import InputError
from ..batches import Settings
from ..messages import warn
from .inputs import Input, printable
from .ledger import Finished, Ledger, Started


def is_done(source: Input, ledger: Ledger) -> bool:
    """Whether its output is there, and was made from what it holds now."""
    finished, path = ledger.finished(source.output), ledger.out_dir / source.output
    if not finished or not path.is_file():
        return False
    if finished.stamp != source.stamp:
        if finished.key != source.key():
            return False
        ledger.note(source.output, finished._replace(stamp=source.stamp))
    if path.stat().st_size != finished.size:
        warn(f"{printable(str(path))} was changed, and is left so. Delete it to have it made anew.")
    return True


def check_place(source: Input, ledger: Ledger) -> None:
    """The only file that an output may replace is an older one, as it was written."""
    path = ledger.out_dir / source.output
    try:
        size = path.lstat().st_size
    except FileNotFoundError:
        return
    finished = ledger.finished(source.output)
    if not finished or finished.size != size or not path.is_file():
        raise InputError(
            f"{source.name}: {printable(str(path))} is in the way, and is not as this command "
            "wrote it. Move or delete it."
        )


class Part:
    """It holds no file open until it is written to, so many can wait their turn.

    Its journal has a line for each batch: the drafts without their `parts`. Going through those
    again brings a new Finisher to where the old one stopped.
    """

    def __init__(
        self, source: Input, ledger: Ledger, releases: str, settings: Settings | None = None
    ) -> None:
        self._settings = settings or Settings("")
        self._source = source
        self._ledger = ledger
        self._state = Started(source.key(), releases, 0, 0)
        self._path = ledger.part(self._state.key)
        self._journal = ledger.journal(self._state.key)
        # Another release may cut other batches.
        old = ledger.started(source.output)
        is_usable = old and (old.key, old.releases) == (self._state.key, releases)
        with suppress(FileNotFoundError):
            if old and is_usable and self._path.stat().st_size >= old.size:
                with self._journal.open("rb") as journal:
                    if sum(line.endswith(b"\n") for line in journal) >= old.batches:
                        self._state = old
        self._stack = ExitStack()
        self._opened: tuple[BinaryIO, BinaryIO, Finisher] | None = None

    @property
    def batches(self) -> int:
        return self._state.batches

    def append(self, drafts: Iterable[Draft]) -> None:
        file, journal, finisher = self._open()
        drafts = list(drafts)
        size = sum(map(file.write, finisher.pieces(drafts)))
        journal.write(json.dumps([draft[1:] for draft in drafts], default=asdict).encode() + b"\n")
        self._state = self._state._replace(batches=self.batches + 1, size=self._state.size + size)

    def save(self) -> None:
        if self._opened:
            for file in self._opened[:2]:
                _sync(file)
            self._ledger.note(self._source.output, self._state)

    def finish(self) -> None:
        file, _, finisher = self._open()
        size = self._state.size + sum(map(file.write, finisher.last_pieces()))
        _sync(file)
        self.close()
        self._journal.unlink()
        self._ledger.finish(
            self._source.output, Finished(self._state.key, self._source.stamp, size)
        )

    def discard(self) -> None:
        self.close()
        self._ledger.drop_started(self._source.output)
        self._path.unlink(missing_ok=True)
        self._journal.unlink(missing_ok=True)

    def close(self) -> None:
        self._opened = None
        self._stack.close()

    def _open(self) -> tuple[BinaryIO, BinaryIO, Finisher]:
        if not self._opened:
            # An older count must not pass for that of what is written from here on.
            if not self.batches and (old := self._ledger.started(self._source.output)):
                self._ledger.drop_started(self._source.output)
                self._ledger.commit()
                self._ledger.part(old.key).unlink(missing_ok=True)
                self._ledger.journal(old.key).unlink(missing_ok=True)
            ids = self._stack.enter_context(SentenceIds())
            file = self._stack.enter_context(self._path.open("a+b"))
            file.truncate(self._state.size)
            finisher = writer(self._settings.output_format).finisher(ids, self._settings.writing)
            journal = self._stack.enter_context(self._journal.open("a+b"))
            journal.seek(0)
            for line in islice(journal, self.batches):
                for _ in finisher.pieces(map(_draft, json.loads(line))):
                    pass
            journal.truncate(journal.tell())
            self._opened = file, journal, finisher
        return self._opened


def _draft(fields: list) -> Draft:
    draft = Draft([], *fields)
    return draft._replace(document=fields[2] and Document(**fields[2]))


def _sync(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())
