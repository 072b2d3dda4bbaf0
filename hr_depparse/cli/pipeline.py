"""Loads a pipeline and streams passages through it."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from .. import bundled
from ..annotations.alternatives import best_trees
from ..components.base import collector_paused
from ..formats.analysis import make_doc, sentences_of_passage
from ..formats.drafts import Draft
from ..formats.kept import bind, given_values, is_complete
from ..formats.offsets import add_times, add_token_ranges, set_offsets
from ..formats.passages import Passage
from ..formats.ranking import ranked_sentences
from ..formats.registry import writer
from ..formats.sentence import SentenceIds
from ..formats.writers import Analysis, drafts_of
from ..text.decoding import InputError
from .batches import BATCH_CHARACTERS as BATCH_CHARACTERS
from .batches import Batch, Result, Settings, make_batches
from .messages import recorded_warnings
from .user_files import add_user_files

# A memory zone forgets its words at its end, so a short one would look them all up again and again.
BATCHES_PER_ZONE = 40
_RESULT_BYTES = 4_000_000


def load_pipeline(model: str) -> Language:
    """A bundled pipeline, a folder or an installed package, tried in that order."""
    names = [*bundled.pipeline_names(), bundled.CORE]
    try:
        return bundled.load(model) if model in names else spacy.load(model)
    except Exception as error:  # spaCy has no one kind of error for a damaged pipeline
        reason = " ".join(str(error).split())[:300]
        folder = Path(model)
        is_pipeline = any((folder / name).exists() for name in ("config.cfg", "meta.json"))
        if model not in names and is_pipeline:
            reason = bundled.find_damage(folder) or reason
        elif reason.startswith(("[E050]", "[E053]")):
            reason = f"it is no pipeline's folder or package, nor one of: {', '.join(names)}."
        raise InputError(f"Cannot load --model {model!r}: {reason}") from None


def require_graph_parser(nlp: Language, model: str) -> None:
    # The parser may have any name, or be inside another pipe, so try it.
    if not best_trees(_run(nlp, ["Da"])[0][:]):
        raise InputError(f"--k-best needs 'hr_graph_parser', which --model {model!r} does not run.")


def analyse(
    nlp: Language, passages: Iterable[Passage], k_best: int | None = None
) -> Generator[Analysis, None, None]:
    batches = make_batches(passages)
    with SentenceIds() as ids:
        for first in batches:
            with nlp.memory_zone():
                for batch in chain([first], islice(batches, BATCHES_PER_ZONE - 1)):
                    for analysis in _analyse_batch(nlp, batch):
                        sentences = list(map(ids.assign, analysis.sentences))
                        if k_best:
                            sentences = list(ranked_sentences(analysis.doc, sentences, k_best, ids))
                        yield Analysis(analysis.doc, sentences)


class Renderer:
    """Takes batches all the way to their output. Every job and every worker has one."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        with collector_paused():
            self._nlp = load_pipeline(settings.model)
            add_user_files(self._nlp, settings.files, settings.model)
        if settings.k_best:
            require_graph_parser(self._nlp, settings.model)
        if settings.output_format == "html":
            from ..formats.writers.html import prepare_pipeline

            prepare_pipeline(self._nlp)
        self._zone = ExitStack()
        self._rendered = 0

    def render(self, batch: Batch) -> Result:
        results = list(self.stream(batch))
        drafts = [draft for result in results for draft in result.drafts]
        warnings = [warning for result in results for warning in result.warnings]
        return Result([] if results[-1].error else drafts, warnings, results[-1].error)

    def stream(self, batch: Batch) -> Iterator[Result]:
        """The batch's output in pieces, since with many trees it may be of any size."""
        if self._rendered % BATCHES_PER_ZONE == 0:
            self._zone.close()
            self._zone.enter_context(self._nlp.memory_zone())
        self._rendered += 1
        drafts, size = self._drafts(batch), _RESULT_BYTES
        while size >= _RESULT_BYTES:
            taken, size, failure = [], 0, None
            with recorded_warnings() as warnings, collector_paused():
                try:
                    while size < _RESULT_BYTES and (draft := next(drafts, None)):
                        taken.append(draft)
                        size += sum(map(len, draft.parts))
                except InputError as error:
                    failure = str(error)
                except Exception as error:  # a foreign pipe may raise anything
                    failure = f"The pipeline failed: {error!r}"[:400]
            yield Result([] if failure else taken, warnings, failure)

    def _drafts(self, batch: Batch) -> Iterator[Draft]:
        settings = self._settings
        needs_offsets = settings.offsets or writer(settings.output_format).has_offsets
        for analysis in _analyse_batch(self._nlp, batch, settings.keep):
            passage, sentences = analysis.passage, analysis.sentences
            if passage and sentences and (needs_offsets or passage.cues):
                set_offsets(passage, analysis.doc, sentences)
                if passage.cues:
                    add_times(passage, sentences)
                if settings.offsets:
                    add_token_ranges(passage, sentences)
            yield from drafts_of(analysis, settings.output_format, settings.writing)

    def close(self) -> None:
        self._zone.close()


def _analyse_batch(nlp: Language, batch: Batch, keep: bool = False) -> Iterator[Analysis]:
    passages = batch.passages()
    docs = [make_doc(nlp, passage) for passage in passages]
    for passage, doc in zip(passages, docs) if keep else ():
        if passage.source and passage.is_sentence:
            kept = passage.source.kept = given_values(passage.source)
            if not is_complete(kept):
                bind(doc, kept)
    for passage, doc in zip(passages, _run(nlp, docs), strict=True):
        yield Analysis(doc, sentences_of_passage(passage, doc), passage)


def _run(nlp: Language, inputs: list[Doc] | list[str]) -> list[Doc]:
    try:
        return list(nlp.pipe(inputs))
    except (ImportError, ValueError) as error:  # a missing extra, a grammar that never settles
        raise InputError(str(error)) from None
