"""The hidden work folder, which knows how far a run got. docs/corpus.md describes its format."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from ...text.decoding import InputError
from ..platforms import replace_file

WORK_FOLDER = ".hr-depparse"
FORMAT_VERSION = 1

_TABLES = (
    "settings (option TEXT PRIMARY KEY, value TEXT, shown TEXT)",
    "finished (output BLOB PRIMARY KEY, key TEXT, stamp TEXT, size INTEGER)",
    "started (output BLOB PRIMARY KEY, key TEXT, releases TEXT, batches INTEGER, size INTEGER)",
)


class Setting(NamedTuple):
    option: str
    value: str
    shown: str


class Finished(NamedTuple):
    key: str
    stamp: str
    size: int


class Started(NamedTuple):
    key: str
    releases: str
    batches: int
    size: int


@contextmanager
def open_ledger(
    out_dir: Path, settings: list[Setting], accepts_new_model: bool = False
) -> Iterator["Ledger"]:
    """Its lock keeps other runs out, and ends with this process, however that ends."""
    folder = out_dir / WORK_FOLDER
    (folder / "parts").mkdir(parents=True, exist_ok=True)
    path = folder / "ledger.sqlite"
    try:
        with closing(sqlite3.connect(path, timeout=1)) as database:
            ledger = Ledger(out_dir, database)
            ledger.check(settings, accepts_new_model)
            ledger.tidy()
            try:
                yield ledger
            finally:
                shutil.rmtree(ledger.scratch, ignore_errors=True)
    except sqlite3.OperationalError as error:
        if "locked" in str(error):
            raise InputError(f"Another run is writing to {out_dir}.") from None
        raise InputError(f"Cannot use {path}: {error}.") from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged ({error}). Use another OUT_DIR.") from None


class Ledger:
    """A part file is on disk before the ledger counts it, and is renamed only after that."""

    def __init__(self, out_dir: Path, database: sqlite3.Connection) -> None:
        self.out_dir = out_dir
        self.scratch = out_dir / WORK_FOLDER / "scratch"
        self._parts = out_dir / WORK_FOLDER / "parts"
        self._database = database
        self._renames: list[tuple[str, str]] = []
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
        database.execute("BEGIN EXCLUSIVE")
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version > FORMAT_VERSION:
            raise InputError(
                f"{out_dir / WORK_FOLDER} has format {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade hr-depparse."
            )
        if version == 0:
            for table in _TABLES:
                database.execute(f"CREATE TABLE {table}")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")

    def check(self, settings: list[Setting], accepts_new_model: bool = False) -> None:
        """Settings are binding once there is output that was made with them."""
        execute = self._database.execute
        if execute("SELECT 1 FROM finished UNION ALL SELECT 1 FROM started LIMIT 1").fetchone():
            stored = {row[0]: Setting(*row) for row in execute("SELECT * FROM settings")}
            for new in settings:
                # An earlier release did not have the option, which is the same as not giving it.
                old = stored.get(new.option) or Setting(new.option, "", f"no {new.option}")
                if old.value == new.value:
                    continue
                if new.option == "--model" and accepts_new_model:
                    execute("DELETE FROM started")  # so that no output is of two models
                    continue
                advice = f"Use the same {new.option}, or another OUT_DIR."
                if new.option == "--model":
                    advice += (
                        " After an upgrade, --accept-new-model goes on and keeps what is finished."
                    )
                raise InputError(
                    f"Cannot resume: {self.out_dir} was begun with {old.shown}, and this run has "
                    f"{new.shown}. {advice}"
                )
        self._database.executemany("REPLACE INTO settings VALUES (?, ?, ?)", settings)
        self.commit()

    def tidy(self) -> None:
        """Complete the renames that a kill cut off, and drop the parts that are of no use."""
        execute = self._database.execute
        parts = {path.name for path in self._parts.iterdir()}
        for (key,) in execute("SELECT key FROM started"):
            parts -= {key, self.journal(key).name}
        for output, key, _, size in execute("SELECT * FROM finished") if parts else []:
            if key in parts and self.part(key).stat().st_size == size:
                self._renames.append((key, os.fsdecode(output)))
        self.commit()
        for key in parts:
            self.part(key).unlink(missing_ok=True)

    def part(self, key: str) -> Path:
        return self._parts / key

    def journal(self, key: str) -> Path:
        return self._parts / f"{key}.journal"

    def finished(self, output: str) -> Finished | None:
        row = self._row("finished", output)
        return Finished(*row) if row else None

    def started(self, output: str) -> Started | None:
        row = self._row("started", output)
        return Started(*row) if row else None

    def _row(self, table: str, output: str) -> tuple:
        query = f"SELECT * FROM {table} WHERE output = ?"
        return (self._database.execute(query, [os.fsencode(output)]).fetchone() or ())[1:]

    def note(self, output: str, state: Started | Finished) -> None:
        table = "started" if isinstance(state, Started) else "finished"
        row = os.fsencode(output), *state
        self._database.execute(f"REPLACE INTO {table} VALUES ({', '.join('?' * len(row))})", row)

    def drop_started(self, output: str) -> None:
        self._database.execute("DELETE FROM started WHERE output = ?", [os.fsencode(output)])

    def finish(self, output: str, state: Finished) -> None:
        """The part becomes the output at the next commit."""
        self.drop_started(output)
        self.note(output, state)
        self._renames.append((state.key, output))

    def commit(self) -> None:
        self._database.commit()
        renames, self._renames = self._renames, []
        for key, output in renames:
            path = self.out_dir / output
            # A clash of a file and a folder leaves that output unmade, and the next run names it.
            if path.is_dir() or any(folder.is_file() for folder in path.parents):
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            replace_file(self.part(key), path)
