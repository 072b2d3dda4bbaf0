"""A frozen transformer's vectors on disk, so that each sentence is encoded only once."""

import hashlib
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy

from ..arrays import Floats, split_by
from .hub import XLM_R_REVISION
from .transformer import Transformer


class VectorCache:
    """Each call is one transaction, so an interrupted run goes on where it stopped."""

    def __init__(self, path: str | Path, transformer: Transformer) -> None:
        self.path = Path(path)
        self.transformer = transformer
        self.path.parent.mkdir(parents=True, exist_ok=True)

    def predict(self, sentences: list[list[str]]) -> Floats:
        keys = [self._key(forms) for forms in sentences]
        with closing(sqlite3.connect(self.path, timeout=600)) as db, db:
            db.execute("CREATE TABLE IF NOT EXISTS vectors (key BLOB PRIMARY KEY, value BLOB)")
            query = "SELECT key, value FROM vectors WHERE key = ?"
            found = dict(row for key in keys for row in db.execute(query, (key,)))
            missing = {key: forms for key, forms in zip(keys, sentences) if key not in found}
            if missing:
                vectors = self.transformer.predict(list(missing.values())).astype("float16")
                pieces = split_by(vectors, [len(forms) for forms in missing.values()])
                new = {key: piece.tobytes() for key, piece in zip(missing, pieces)}
                db.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", new.items())
                found |= new
        values = numpy.frombuffer(b"".join(found[key] for key in keys), dtype="float16")
        return values.reshape(sum(map(len, sentences)), -1).astype("float32")

    def _key(self, forms: list[str]) -> bytes:
        source = self.transformer
        # A program's own source of vectors need have neither setting.
        settings = ["int8"] if getattr(source, "is_rounded", False) else []
        revision = getattr(source, "revision", None)
        if revision and revision != XLM_R_REVISION:  # older caches hold that one
            settings.append(revision)
        described = json.dumps([source.name, source.layers, forms, *settings])
        return hashlib.sha1(described.encode()).digest()
