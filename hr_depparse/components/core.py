"""`hr_core`: a part of the bundled analysis that behaves as spaCy's pipe of that name."""

import zlib
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy
from spacy.attrs import ENT_IOB, ENT_TYPE, LEMMA, MORPH, NORM, POS, SENT_START, TAG
from spacy.language import Language
from spacy.scorer import Scorer, get_ner_prf
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Model, Optimizer

from ..annotations.bindings import BOUND
from ..annotations.clause_groups import CLAUSES, write_records
from ..annotations.clause_spans import write_structures
from ..annotations.clauses_from_tree import tree_structures
from ..annotations.entities import add_to_ents
from ..annotations.extensions import register_extensions
from ..annotations.noun_chunks import provide_noun_chunks
from ..annotations.trees import copy_trees
from ..annotations.words import words_of
from ..saving import read_saved
from ..tagset import to_ud, upos_options
from .base import PlainPipe
from .core_engine import CoreEngine

_ENCODING = ("hr_senter", "hr_analyzer", "hr_cg", "hr_encoder")
_TAGGING = (*_ENCODING, "hr_tagger")
_PARSING = ("hr_parser", "hr_graph_parser", "hr_reconciler")
_WORD_COLUMNS: Any = [TAG, POS, MORPH, LEMMA, NORM]
_ENGINE_FILE, _POINTER_FILE = "state.msgpack", "shared.txt"


class Part(NamedTuple):
    needs: tuple[str, ...]  # our pipes that run on the private copy
    fills: Any = ()  # the columns that it copies
    learner: str = ""  # our pipe that has its labels and is trained
    scores: tuple[str, ...] = ()  # how its scores' names begin


PARTS = {
    "tok2vec": Part(_ENCODING),
    "tagger": Part(_TAGGING, [TAG], "hr_tagger", ("tag_",)),
    "morphologizer": Part(_TAGGING, [POS, MORPH], scores=("pos_", "morph_")),
    "parser": Part(_TAGGING, learner="hr_graph_parser"),
    "lemmatizer": Part(_TAGGING, [LEMMA], scores=("lemma_",)),
    "senter": Part(("hr_senter",)),
    "ner": Part(_ENCODING, learner="hr_ner"),
}


@Language.factory(
    "hr_core",
    assigns=[
        *("doc.tensor", "token.is_sent_start", "token.tag", "token.pos", "token.morph"),
        *("token.lemma", "token.head", "token.dep", "doc.ents"),
    ],
    default_config={"part": "ner", "components": {}},
)
def make_core_pipe(
    nlp: Language, name: str, part: str, components: dict[str, dict[str, Any]]
) -> "CorePipe":
    engine = _engine_of(nlp)
    for inner, settings in components.items():
        engine.overrides["components"].setdefault(inner, {}).update(settings)
    provide_noun_chunks(nlp.vocab)
    return CorePipe(engine, part, name)


def _engine_of(nlp: Language) -> CoreEngine:
    engines = (pipe.engine for _, pipe in nlp.components if isinstance(pipe, CorePipe))
    return next(engines, None) or CoreEngine()


class CorePipe(PlainPipe):
    """Writes the attributes of spaCy's pipe `part`, and no span group.

    A group would break programs that copy a Doc, merge its tokens and save it: spaCy leaves the
    spans as they were, and refuses to save one past the Doc's end.
    """

    def __init__(self, engine: CoreEngine, part: str, name: str = "hr_core") -> None:
        super().__init__(name)
        if part not in PARTS:
            raise ValueError(f"Unknown part {part!r}. Choose one of: {', '.join(PARTS)}.")
        self.engine, self.part = engine, part

    def _inner(self, name: str) -> Any:
        return self.engine.nlp.get_pipe(name)

    def annotate(self, docs: list[Doc]) -> None:
        register_extensions()
        for doc in docs[:1]:  # spaCy unpickles floret vectors with strings of their own
            doc.vocab.vectors.strings = doc.vocab.strings  # type: ignore[attr-defined]
        needs, fills, *_ = PARTS[self.part]
        copies = self.engine.analysed(docs, needs, afresh=self.part == "tok2vec")
        pairs = [
            (doc, copy) for doc, copy in zip(docs, copies) if len(doc) or self.part == "tok2vec"
        ]
        if fills:
            for doc, copy in pairs:
                self._fill(doc, copy, fills)
        else:
            getattr(self, f"_write_{self.part}")(pairs)

    def _fill(self, doc: Doc, copy: Doc, columns: Any) -> None:
        """As in spaCy, tags and lemmas that are set stay. After `keep`, only kept ones do."""
        own, new = doc.to_array(columns), copy.to_array(columns)
        if self.part != "morphologizer" and own.any() and not words_of(doc).has(BOUND):
            new = numpy.where(own, own, new)  # type: ignore[assignment]
        doc.from_array(columns, new)  # type: ignore[arg-type]
        if self.part == "tagger":
            _take_norms(doc, copy)

    def _write_tok2vec(self, pairs: list[tuple[Doc, Doc]]) -> None:
        encoder = self._inner("hr_encoder")
        for doc, copy in pairs:
            tensor = numpy.zeros((len(doc), encoder.model.get_dim("nO")), "float32")
            if (words := words_of(copy)).forms:
                rows = slice(None) if len(words) == len(doc) else list(words.indices)
                tensor[rows] = encoder.upstream.vectors([words], self.name)
            doc.tensor = tensor  # type: ignore[assignment]

    def _write_senter(self, pairs: list[tuple[Doc, Doc]]) -> None:
        for doc, copy in pairs:
            if not doc.has_annotation("DEP"):
                doc.from_array([SENT_START], copy.to_array([SENT_START]))  # type: ignore[list-item,arg-type]

    def _write_parser(self, pairs: list[tuple[Doc, Doc]]) -> None:
        before = [copy.to_array(_WORD_COLUMNS) for _, copy in pairs]
        copies = self.engine.analysed([doc for doc, _ in pairs], (*_TAGGING, *_PARSING))
        for (doc, _), copy, old in zip(pairs, copies, before):
            new = copy.to_array(_WORD_COLUMNS)
            if new.tobytes() != old.tobytes():
                # The tags follow the tree, where they are still ours.
                own = doc.to_array(_WORD_COLUMNS)
                doc.from_array(_WORD_COLUMNS, numpy.where(own == old, new, own))  # type: ignore[arg-type]
            copy_trees(copy, doc)
            if doc.has_annotation("TAG"):
                words = words_of(doc)
                # The first reading of `doc._.clauses` makes the span groups from the records.
                write = write_structures if CLAUSES in doc.spans else write_records
                write(words, tree_structures(words, self.name))

    def _write_ner(self, pairs: list[tuple[Doc, Doc]]) -> None:
        columns: Any = [ENT_IOB, ENT_TYPE]
        for doc, copy in pairs:
            copy.from_array(columns, doc.to_array(columns))  # type: ignore[arg-type]
        found = self._inner("hr_ner").predict([copy for _, copy in pairs])
        for (doc, _), (_, entities) in zip(pairs, found):
            add_to_ents(words_of(doc), entities)

    @property
    def labels(self) -> tuple[str, ...]:
        if self.part == "morphologizer":
            msds = self._inner("hr_tagger").labels
            pairs = {to_ud(msd, "", "", upos) for msd in msds for upos in upos_options(msd)}
            parts = (
                sorted(filter(None, [*feats.split("|"), f"POS={upos}"])) for upos, feats in pairs
            )
            return tuple(sorted(map("|".join, parts)))
        learner = PARTS[self.part].learner
        return self._inner(learner).labels if learner else ()

    def add_label(self, label: str) -> int:
        if label in self.labels:
            return 0
        if self.part != "ner":
            raise ValueError(
                f"'{self.name}' cannot add the label {label!r}: "
                "of the pipes of `core`, only 'ner' takes new labels."
            )
        self.engine.weights_changed()
        return self._inner("hr_ner").add_label(label)

    @property
    def is_trainable(self) -> bool:  # type: ignore[override]
        return bool(PARTS[self.part].learner)

    @property
    def model(self) -> Model | None:
        # spaCy asks for it as it builds the pipeline, before any saved weights are read.
        if self.is_trainable and self.engine.is_loaded:
            return self._inner(PARTS[self.part].learner).model
        return None

    def update(self, examples: Iterable[Example], **options: Any) -> dict[str, float]:
        """The encoder stays as it is, since the other pipes read it too."""
        losses = options.pop("losses", None)
        losses = {} if losses is None else losses
        examples = list(examples)
        if self.part == "ner":  # spaCy's takes new labels from the examples
            for label in sorted({span.label_ for eg in examples for span in eg.reference.ents}):
                self.add_label(label)
        if learner := PARTS[self.part].learner:
            self.engine.weights_changed()
            loss = self._inner(learner).update(examples, **options)[learner]
            losses[self.name] = losses.get(self.name, 0.0) + loss
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        if learner := PARTS[self.part].learner:
            self._inner(learner).finish_update(sgd)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        examples = list(examples)
        if self.part == "ner":
            return get_ner_prf(examples)
        if starts := PARTS[self.part].scores:
            scores = self._inner("hr_tagger").score(examples)
            return {key: value for key, value in scores.items() if key.startswith(starts)}
        scorers: dict[str, list[Callable[[list[Example]], dict[str, Any]]]] = {
            "senter": [_score_sentences],
            "parser": [_score_sentences, self._inner("hr_graph_parser").score],
        }
        return {k: v for scorer in scorers.get(self.part, []) for k, v in scorer(examples).items()}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self.engine.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "CorePipe":
        self.engine = self.engine.loaded_from((len(data), zlib.crc32(data)), lambda: data)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """The first pipe in a saved pipeline holds the weights, and the others name it."""
        path = Path(path)
        path.mkdir(parents=True, exist_ok=True)
        config = path.parent / "config.cfg"  # which spaCy writes before any pipe
        with self.engine.saving(_identity(config), path.name) as first:
            if first == path.name:
                (path / _ENGINE_FILE).write_bytes(self.to_bytes())
            else:
                (path / _POINTER_FILE).write_text(first, "utf-8")
        (path / (_POINTER_FILE if first == path.name else _ENGINE_FILE)).unlink(missing_ok=True)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "CorePipe":
        path = Path(path)
        if (path / _POINTER_FILE).exists():
            path = path.parent / Path((path / _POINTER_FILE).read_text("utf-8")).name
        file = path / _ENGINE_FILE
        read = partial(read_saved, file, f"'{self.name}'")
        self.engine = self.engine.loaded_from(_identity(file), read)
        return self


def _identity(file: Path) -> object:
    """Equal for the same file until it is written again, and for a missing one never."""
    return (file.resolve(), file.stat().st_mtime_ns) if file.exists() else object()


def _take_norms(doc: Doc, copy: Doc) -> None:
    norms = copy.to_array(NORM)
    for i in numpy.flatnonzero(norms != doc.to_array(NORM)).tolist():
        if norms[i] != copy[i].lex.norm:
            doc[i].norm_ = copy[i].norm_


def _score_sentences(examples: list[Example]) -> dict[str, Any]:
    scores = Scorer.score_spans(
        examples, "sents", has_annotation=lambda doc: doc.has_annotation("SENT_START")
    )
    return {key: value for key, value in scores.items() if key != "sents_per_type"}


def add_rules_and_vectors(nlp: Language, with_vectors: bool) -> None:
    """Give a new `core` the rule for whitespace, and the encoder's table for `token.vector`."""
    if "attribute_ruler" in nlp.component_names:
        ruler: Any = nlp.get_pipe("attribute_ruler")
        ruler.add([[{"IS_SPACE": True}]], {"TAG": "_SP", "POS": "SPACE"})
    encoder: Any = _engine_of(nlp).nlp.get_pipe("hr_encoder")
    if with_vectors and encoder.word_vectors and not len(nlp.vocab.vectors):
        name = "hr_depparse.vectors"
        nlp.vocab.vectors = encoder.word_vectors.to_spacy(strings=nlp.vocab.strings, name=name)
