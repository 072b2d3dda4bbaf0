"""How an encoder keeps its vectors, and how the pipes after it find them.

Each encoder owns a `VectorStore`, and each pipe that reads it has an `Upstream`. The vectors are
not on the Doc: `doc.tensor` belongs to the application's own tok2vec, and `user_data` would carry a
kilobyte a word into every DocBin.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from threading import Lock
from typing import Any, NamedTuple, Protocol
from weakref import WeakKeyDictionary, WeakSet

import numpy
from spacy.tokens import Doc

from ..arrays import Floats, join_rows, split_by
from .words import Words

ANY_ENCODER = "*"  # as in spaCy's listeners
_HELD_WORDS = 30_000
_PINNED = "hr_vectors_in_tensor"
_PINNED_GRADIENT = "hr_vector_gradient"

Encode = Callable[[list[Words]], Floats]


class Encoding(Protocol):
    name: str

    def encode(self, batch: list[Words]) -> Floats: ...

    def analyse(self, batch: list[Words]) -> None: ...


class Signature(NamedTuple):
    """A pipe that has annotated a Doc, and the values that it left in some of its columns."""

    pipe: Any
    attributes: list[int]
    values: Any

    def changed(self, words: Words) -> list[int]:
        now = words.doc.to_array(self.attributes)  # type: ignore[arg-type]
        if now.shape != self.values.shape or now.tobytes() == self.values.tobytes():
            return []
        return numpy.flatnonzero((now != self.values).any(axis=1)[list(words.indices)]).tolist()


@dataclass(slots=True)
class Record:
    """What an encoder holds of one Doc."""

    store: "VectorStore"
    serial: int
    bounds: list[int]
    vectors: Floats | None
    gradient: Floats | None  # in training, where later pipes add theirs
    # Left by the tagger and the parser for `hr_reconciler`. Scores are let go with the vectors.
    signatures: dict[str, Signature] = field(default_factory=dict)
    scores: dict[str, Any] = field(default_factory=dict)
    guides: dict[str, Any] = field(default_factory=dict)  # parsers that wait to be asked, by name


class VectorStore:
    """Holds the vectors of recent Docs. Older ones are computed again if a pipe asks for them."""

    def __init__(self, encoder: Encoding | None = None) -> None:
        self.encoder: Any = encoder
        self.records: WeakKeyDictionary[Doc, Record] = WeakKeyDictionary()
        self._recent: deque[tuple[int, list[Record]]] = deque()  # after a running word count
        self._lock = Lock()
        with _stores_lock:
            _stores.add(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), {"encoder": self.encoder}

    def put(self, batch: list[Words], vectors: Floats, gradient: Floats | None = None) -> None:
        sizes = [len(words) for words in batch]
        gradients = [None] * len(batch) if gradient is None else split_by(gradient, sizes)
        serial = next(_serials)
        records = [
            Record(self, serial, words.bounds, own, own_gradient)
            for words, own, own_gradient in zip(batch, split_by(vectors, sizes), gradients)
        ]
        with self._lock:
            self.records.update(zip([words.doc for words in batch], records))
            held = self._recent[-1][0] if self._recent else 0
            while self._recent and held - self._recent[0][0] >= _HELD_WORDS:
                for record in self._recent.popleft()[1]:
                    record.vectors = record.gradient = None
                    record.scores.clear()
            self._recent.append((held + len(vectors) + 1, records))


# For a pipe that runs after an encoder that it is not linked to: one that was made by hand, was
# unpickled from release 0.2.0, or was sourced from another load of the same pipeline.
_stores: WeakSet[VectorStore] = WeakSet()
_stores_lock = Lock()
_serials = count()


class Upstream:
    """A pipe's link to its encoder. `name` is the pipe's setting `upstream`."""

    def __init__(self, name: str = ANY_ENCODER) -> None:
        self.name = name
        self.store: VectorStore | None = None
        self._saved_name = ""

    def link(self, store: VectorStore) -> None:
        """Take this encoder if its name fits. One that is added later does not displace it."""
        if self.store is None and self.name in (ANY_ENCODER, store.encoder.name):
            self.store = store

    @property
    def encoder_name(self) -> str:
        return str(self.store.encoder.name) if self.store else self._saved_name

    def expect(self, encoder_name: str) -> None:
        """Read the encoder that the pipe read when it was saved, if there are several."""
        if self.name == ANY_ENCODER and encoder_name not in ("", self.encoder_name):
            self.store, self._saved_name = None, encoder_name

    def record(self, doc: Doc) -> Record | None:
        if self.store and (own := self.store.records.get(doc)):
            return own
        with _stores_lock:
            found = [record for store in _stores if (record := store.records.get(doc))]
        wanted = self.encoder_name if self.name == ANY_ENCODER else self.name
        named = [record for record in found if record.store.encoder.name == wanted]
        candidates = found if self.name == ANY_ENCODER and not named else named
        return max(candidates, key=lambda record: record.serial, default=None)

    def has_vectors(self, doc: Doc) -> bool:
        return bool(self.record(doc)) or _PINNED in doc.user_data

    def vectors(self, batch: list[Words], needed_by: str) -> Floats:
        """(words, width) for a batch that is not empty. Other pipes read the same array."""
        each = [self._own_vectors(words, needed_by) for words in batch]
        return numpy.ascontiguousarray(join_rows(each), dtype="float32")

    def _own_vectors(self, words: Words, needed_by: str) -> Floats:
        if record := self.record(words.doc):
            vectors = record.vectors
            is_stale = vectors is None or record.bounds != words.bounds
            return record.store.encoder.encode([words]) if is_stale else vectors
        if _PINNED in words.doc.user_data:
            return numpy.asarray(words.doc.tensor)
        if self.name != ANY_ENCODER:
            raise ValueError(
                f"'{needed_by}' found no vectors of its upstream, {self.name!r}. "
                "Put an 'hr_encoder' of that name before it."
            )
        raise ValueError(
            f"'{needed_by}' found no vectors. Put 'hr_analyzer' and the 'hr_encoder' that it "
            "was trained with before it, or add the whole analysis as 'hr_depparse'."
        )

    def encode_missing(self, batch: list[Words]) -> None:
        """Run the linked encoder on Docs that no encoder has read, as when it is frozen."""
        missing = [words for words in batch if not self.has_vectors(words.doc)]
        if self.store and missing:
            self.store.encoder.analyse(missing)
            self.store.put(missing, self.store.encoder.encode(missing))

    def leave_scores(self, words: Words, kind: str, scores: Any) -> None:
        if (record := self.record(words.doc)) and record.vectors is not None:
            record.scores[kind] = scores

    def sign(self, words: Words, kind: str, pipe: Any, attributes: list[int]) -> None:
        if record := self.record(words.doc):
            values = words.doc.to_array(attributes)  # type: ignore[arg-type]
            record.signatures[kind] = Signature(pipe, attributes, values)

    def add_gradient(self, batch: list[Words], gradient: Floats) -> None:
        """Send a gradient back to the encoder. A frozen encoder ignores it."""
        for words, own in zip(batch, split_by(gradient, [len(words) for words in batch])):
            record = self.record(words.doc)
            total = record.gradient if record else words.doc.user_data.get(_PINNED_GRADIENT)
            if total is not None:
                total += own


def pin_vectors(doc: Doc, vectors: Floats) -> None:
    """Give a training Doc a frozen encoder's vectors, in a way that survives `Doc.copy`."""
    doc.tensor = vectors  # type: ignore[assignment]
    doc.user_data[_PINNED] = True


# The rest is for programs written for release 0.2.0. Our own pipes use an `Upstream`.


def store_vectors(
    batch: list[Words], vectors: Floats, encode: Encode | None, gradient: Floats | None = None
) -> None:
    """Put vectors in the store of the encoder whose method `encode` is, or else on the Docs."""
    if store := getattr(getattr(encode, "__self__", None), "store", None):
        store.put(batch, vectors, gradient)
        return
    sizes = [len(words) for words in batch]
    gradients = [None] * len(batch) if gradient is None else split_by(gradient, sizes)
    for words, own, own_gradient in zip(batch, split_by(vectors, sizes), gradients):
        pin_vectors(words.doc, own)
        words.doc.user_data[_PINNED_GRADIENT] = own_gradient


def vectors_of(batch: list[Words], needed_by: str) -> Floats:
    """The vectors of the last encoder that read these Docs, for code that has no `Upstream`."""
    return Upstream().vectors(batch, needed_by)


def add_vector_gradient(batch: list[Words], gradient: Floats) -> None:
    Upstream().add_gradient(batch, gradient)
