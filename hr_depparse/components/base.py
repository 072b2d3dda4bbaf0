"""What all our pipes share: batching by size, error handling and the saved format's version."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from spacy.pipeline import Pipe
from spacy.tokens import Doc

from ..annotations.extensions import register_extensions
from ..saving import pack, read_saved, restoring, unpack

# Enough tokens for large matrix products, and few enough for the processor's cache.
BATCH_TOKENS = 4_000

PipeT = TypeVar("PipeT", bound="StoredPipe")


def batch_by_tokens(docs: Iterable[Doc], most_docs: int) -> Iterator[list[Doc]]:
    batch: list[Doc] = []
    size = 0
    for doc in docs:
        batch.append(doc)
        size += len(doc)
        if size >= BATCH_TOKENS or len(batch) >= most_docs:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


@contextmanager
def collector_paused() -> Iterator[None]:
    """A batch makes thousands of objects and no cycles, and would set off useless collections."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class StoredPipe:
    """Mixin, listed before `Pipe` or `TrainablePipe`.

    A subclass gives `predict` and `set_annotations` for a batch of Docs, and `get_state` and
    `set_state` for all that it saves, as data that msgpack can hold.
    """

    format_version = 1
    name: str
    predict: Callable[..., Any]
    set_annotations: Callable[..., None]
    get_error_handler: Callable[[], Callable[..., Any]]

    def get_state(self) -> dict[str, Any]:
        raise NotImplementedError

    def set_state(self, state: dict[str, Any]) -> None:
        raise NotImplementedError

    def annotate(self, docs: list[Doc]) -> None:
        # Here and not in __init__, so that an unpickled pipe works in a new process too.
        register_extensions()
        self.set_annotations(docs, self.predict(docs))

    def __call__(self, doc: Doc) -> Doc:
        self.annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        for docs in batch_by_tokens(stream, batch_size):
            try:
                with collector_paused():
                    self.annotate(docs)
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return pack(self.get_state(), self.format_version, self._saved_kind())

    def from_bytes(self: PipeT, data: bytes, *, exclude: Iterable[str] = ()) -> PipeT:
        owner = f"'{self.name}'"
        state = unpack(data, self.format_version, self._saved_kind(), owner)
        with restoring(owner):
            self.set_state(state)
        return self

    def _saved_kind(self) -> str:
        """The name of our own class, so that a user's subclass reads and writes the same data."""
        ours = (cls for cls in type(self).__mro__ if cls.__module__.startswith("hr_depparse."))
        return next(ours).__name__

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        data = self.to_bytes()
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / "state.msgpack").write_bytes(data)

    def from_disk(self: PipeT, path: str | Path, *, exclude: Iterable[str] = ()) -> PipeT:
        return self.from_bytes(read_saved(Path(path) / "state.msgpack", f"'{self.name}'"))


class PlainPipe(StoredPipe, Pipe):  # type: ignore[misc]
    """A pipe with no Thinc model."""

    def __init__(self, name: str) -> None:
        self.name = name
        register_extensions()
