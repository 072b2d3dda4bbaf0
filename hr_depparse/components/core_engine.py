"""The one analysis behind all pipes of `core`.

spaCy's pipes each write their own attributes, and any of them may be off. Ours depend on each
other. So they run on a private copy of the Doc, as far as is asked, and `core` copies values over.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary, ref

from spacy.attrs import ORTH, SENT_START, SPACY
from spacy.tokens import Doc

from .following import run_pipes
from .whole_analysis import WholeAnalysis

_HELD_TOKENS = 30_000


@dataclass(slots=True)
class _Copy:
    doc: Doc
    source: bytes  # the original's ORTH and SENT_START when it was copied
    done: set[str] = field(default_factory=set)  # the pipes that have run on it

    def fits(self, original: Doc) -> bool:
        """Whether the original still has these tokens, and no sentence boundary against these."""
        theirs = original.to_array([ORTH, SENT_START])
        # Each pipe asks and mostly nothing has changed, which bytes show sooner than arrays.
        if theirs.tobytes() == self.source:
            return True
        ours = self.doc.to_array([ORTH, SENT_START])
        if ours.shape != theirs.shape:
            return False
        if ours.tobytes() == theirs.tobytes():
            return True
        return bool(((ours == theirs) | (theirs == 0) & [False, True]).all())


class CoreEngine(WholeAnalysis):
    def __init__(self, name: str = "core") -> None:
        super().__init__(name)
        self.overrides = {"components": {"hr_ner": {"annotate_ents": True}}}
        self._last_save: tuple[object, list[str]] = None, []  # and the pipes that were in it
        self._source: object = None  # what it was loaded from, until its weights change
        self._successors: WeakValueDictionary[object, CoreEngine] = WeakValueDictionary()
        self._copies: WeakKeyDictionary[Doc, _Copy] = WeakKeyDictionary()
        self._recent: deque[tuple[int, list[ref[Doc]]]] = deque()  # after a running token count
        self._lock = Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name,), {"overrides": self.overrides, "_nlp": self._nlp}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)

    @property
    def is_loaded(self) -> bool:
        return self._nlp is not None

    @contextmanager
    def saving(self, save: object, pipe: str) -> Iterator[str]:
        """spaCy saves each pipe in turn. Gives the name of the first one in this save."""
        last, pipes = self._last_save
        pipes = [*pipes, pipe] if save == last and pipe not in pipes else [pipe]
        self._last_save = None, []
        yield pipes[0]
        self._last_save = save, pipes

    def loaded_from(self, source: object, read: Callable[[], bytes]) -> "CoreEngine":
        """A new engine with saved weights. This one stays as it is, for the pipes that keep it.

        Its pipes that load the same source get the same engine, and the data is read once.
        """
        engine = self._successors.get(source)
        if engine is None or engine._source != source:
            engine = CoreEngine(self.name)
            engine.overrides = deepcopy(self.overrides)
            engine.from_bytes(read())
            engine._source, self._successors[source] = source, engine
        return engine

    def weights_changed(self) -> None:
        self._last_save, self._source = (None, []), None
        with self._lock:
            self._copies.clear()

    def analysed(self, docs: list[Doc], pipes: tuple[str, ...], afresh: bool = False) -> list[Doc]:
        """Copies of the Docs, on which these pipes have run."""
        copies = self._copies_of(docs, afresh)
        by_need: dict[tuple[str, ...], list[Doc]] = {}
        for copy in copies:
            if need := tuple(name for name in pipes if name not in copy.done):
                by_need.setdefault(need, []).append(copy.doc)
        for need, waiting in by_need.items():
            run_pipes(list(map(self.nlp.get_pipe, need)), waiting)
        for copy in copies:
            copy.done.update(pipes)
        return [copy.doc for copy in copies]

    def _copies_of(self, docs: list[Doc], afresh: bool) -> list[_Copy]:
        copies, new = [], []
        for doc in docs:
            copy = None if afresh else self._copies.get(doc)
            if copy is None or not copy.fits(doc):
                copy = _copy_of(doc)
                new.append((doc, copy))
            copies.append(copy)
        if new:
            self._remember(new)
        return copies

    def _remember(self, new: list[tuple[Doc, _Copy]]) -> None:
        with self._lock:
            held = self._recent[-1][0] if self._recent else 0
            while self._recent and held - self._recent[0][0] >= _HELD_TOKENS:
                for old in self._recent.popleft()[1]:
                    if (doc := old()) is not None:
                        self._copies.pop(doc, None)
            self._copies.update(new)
            size = sum(len(doc) + 1 for doc, _ in new)
            self._recent.append((held + size, [ref(doc) for doc, _ in new]))


def _copy_of(doc: Doc) -> _Copy:
    table = doc.to_array([ORTH, SENT_START, SPACY])
    orths, spaces = table[:, ::2].T.tolist()
    copy = Doc(doc.vocab, words=orths, spaces=list(map(bool, spaces)))
    copy.from_array([SENT_START], table[:, 1])  # type: ignore[list-item,arg-type]
    copy.user_data = doc.user_data  # so that our extensions are on the original
    return _Copy(copy, table[:, :2].tobytes())
