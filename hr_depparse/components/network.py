"""What the pipes with a Thinc model share."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from ..annotations.extensions import register_extensions
from ..annotations.gold import take_gold_sentences
from ..annotations.vectors import Upstream, VectorStore
from ..annotations.words import Words, words_of
from ..arrays import Ints
from ..layers.precision import set_precision
from ..layers.weights import fresh_weights, get_weights, has_weights, set_weights
from .base import StoredPipe

GetExamples = Callable[[], Iterable[Example]]
ListenerT = TypeVar("ListenerT")


def batch_of(docs: Iterable[Doc]) -> list[Words]:
    """The Docs that have any words."""
    return [words for words in map(words_of, docs) if words.forms]


def sentence_lengths(batch: list[Words]) -> Ints:
    lengths = [end - start for words in batch for start, end in pairwise(words.bounds)]
    return numpy.array(lengths, dtype="int32")


def listen(pipe: ListenerT, nlp: Language, upstream: str) -> ListenerT:
    """Link a new pipe to the encoder of that name, or for "*" to the last one in `nlp`."""
    link = Upstream(upstream)
    for _, other in reversed(nlp.components):
        if isinstance(store := getattr(other, "store", None), VectorStore):
            link.link(store)
    pipe.upstream = link  # type: ignore[attr-defined]
    return pipe


class NetworkPipe(StoredPipe, TrainablePipe):  # type: ignore[misc]
    """A subclass gives `learn` and `prepare`, and `get_tables` and `set_tables` for what it
    saves beside its weights."""

    reads_vectors = True
    _is_loaded = True  # for a pipe that release 0.2.0 pickled

    def __init__(
        self, vocab: Vocab, model: Model, name: str, *, precision: str = "float32"
    ) -> None:
        self.vocab = vocab
        self.model = model
        self.name = name
        self.precision = precision
        self.cfg: dict[str, Any] = {}
        self.scorer: Callable[..., dict[str, Any]] | None = None
        self._is_ready = self._is_loaded = False
        self._apply_precision()
        register_extensions()

    @cached_property
    def upstream(self) -> Upstream:
        """The link to the encoder whose vectors it reads. A factory sets it with `listen`."""
        return Upstream()

    def prepare(self, examples: list[Example]) -> None:
        """Collect labels and features, and set the model's sizes."""
        raise NotImplementedError

    def learn(self, examples: list[Example]) -> float:
        """Add the gradients of one batch, and return its loss."""
        raise NotImplementedError

    def get_tables(self) -> dict[str, Any]:
        raise NotImplementedError

    def set_tables(self, tables: dict[str, Any]) -> None:
        raise NotImplementedError

    def get_state(self) -> dict[str, Any]:
        weights = get_weights(self.model)
        tables = self.get_tables() if weights else None
        return {"weights": weights, "tables": tables, "encoder": self.upstream.encoder_name}

    def set_state(self, state: dict[str, Any]) -> None:
        if state["weights"]:
            self.set_tables(state["tables"])
            set_weights(self.model, state["weights"])
            self._apply_precision()
            self._is_loaded = True
        self.upstream.expect(state.get("encoder", ""))

    def _apply_precision(self) -> None:
        if self.precision != "float32":  # else the parts of a group keep their own
            set_precision(self.model, self.precision)

    def initialize(self, get_examples: GetExamples, *, nlp: Language | None = None) -> None:
        """Start from random weights, unless trained ones were loaded: those stay."""
        validate_get_examples(get_examples, f"{self.name}.initialize")
        self._is_loaded = self._is_loaded and has_weights(self.model)
        if self._is_loaded:
            return
        before = self.get_tables() if has_weights(self.model) else None
        with fresh_weights(self.model):
            try:
                self._initialize(list(get_examples()))
            except BaseException:
                if before is not None:
                    self.set_tables(before)
                raise

    def _initialize(self, examples: list[Example]) -> None:
        self.prepare(examples)
        self.model.initialize()

    def require_weights(self) -> None:
        self._is_ready = self._is_ready or has_weights(self.model)
        if not self._is_ready:
            raise ValueError(
                f"'{self.name}' is not trained. Train it, or take ours: "
                f'nlp.add_pipe("{self.name}", source=hr_depparse.load()).'
            )

    def annotate(self, docs: list[Doc]) -> None:
        self.require_weights()
        super().annotate(docs)

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        examples = list(examples)
        validate_examples(examples, f"{self.name}.update")
        self.require_weights()
        set_dropout_rate(self.model, drop)
        for example in examples:
            take_gold_sentences(example)
        if self.reads_vectors:
            self.upstream.encode_missing(batch_of(example.predicted for example in examples))
        losses = {} if losses is None else losses
        losses[self.name] = losses.get(self.name, 0.0) + self.learn(examples)
        if sgd:
            self.finish_update(sgd)
        return losses
