"""`hr_senter`: the trained sentence splitter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import chain, pairwise
from typing import Any

import numpy
from spacy.attrs import SENT_START, SPACY
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer

from ..annotations.headings import keep_numbers_on, mark_headings
from ..annotations.words import Words, words_of
from ..layers.boundaries import probabilities
from ..limits import LONGEST_FOUND_SENTENCE, overlong_sentence, warn_of_cut_text
from ..sources import read_lemma_list, read_text_lines, text_files
from ..tokenization import cutting
from ..tokenization.candidates import Gap, find_candidates
from ..tokenization.gaps import FULL_LINE, ends_paragraph
from ..tokenization.starts import fill_starts, word_gaps
from ..tokenization.word_facts import WordFacts
from .base import StoredPipe

# A little over a half, since a sentence cut in two harms a parse more than a headline left on.
_THRESHOLD = 0.55
_PARAGRAPH = Gap.PARAGRAPH.value
_CHANCE_BY_GAP = numpy.array([gap >= Gap.SENTENCE for gap in Gap], float)


@Language.factory(
    "hr_senter",
    assigns=["token.is_sent_start"],
    default_config={
        "model": {"@architectures": "hr_depparse.BoundaryScorer.v1"},
        "scorer": {"@scorers": "spacy.senter_scorer.v1"},
    },
    default_score_weights={"sents_f": 1.0, "sents_p": 0.0, "sents_r": 0.0},
)
def make_senter(nlp: Language, name: str, model: Model, scorer: Callable | None) -> "Senter":
    return Senter(nlp.vocab, model, name, scorer=scorer)


@dataclass
class Batch:
    """The words of some Docs, end to end, and the candidates among them."""

    words: list[Words]
    gaps: numpy.ndarray
    keys: numpy.ndarray
    positions: numpy.ndarray
    lengths: numpy.ndarray
    groups: numpy.ndarray

    def split(self, values: numpy.ndarray) -> Iterator[numpy.ndarray]:
        start = 0
        for words in self.words:
            yield values[start : start + len(words)]
            start += len(words)


class Senter(StoredPipe, TrainablePipe):  # type: ignore[misc]
    _is_loaded = True  # for a pipe that release 0.2.0 pickled

    def __init__(
        self, vocab: Vocab, model: Model, name: str = "hr_senter", *, scorer: Callable | None = None
    ) -> None:
        self.vocab = vocab
        self.model = model
        self.name = name
        self.scorer = scorer
        self.cfg: dict[str, Any] = {}
        self.facts: WordFacts | None = None
        self._is_loaded = False

    def predict(self, docs: Sequence[Doc]) -> list[numpy.ndarray | None]:
        """For each Doc, SENT_START for all its tokens, or None if it is to be left alone."""
        unparsed = [not doc.has_annotation("DEP") for doc in docs]
        batch = self._read([doc for doc, wanted in zip(docs, unparsed) if wanted])
        filled = map(_fill_unset, batch.words, batch.split(self._chances(batch)))
        return [next(filled) if wanted else None for wanted in unparsed]

    def chances(self, docs: Sequence[Doc]) -> list[numpy.ndarray]:
        """For each Doc, how likely each word is to start a sentence. Blanks are left out."""
        batch = self._read(docs)
        return list(batch.split(self._chances(batch)))

    def _chances(self, batch: Batch) -> numpy.ndarray:
        chances = _CHANCE_BY_GAP.take(batch.gaps)
        if len(batch.positions):
            values = numpy.ones(len(batch.keys), numpy.float32)
            scores = self.model.predict((batch.keys, values, batch.lengths))
            chances[batch.positions] = probabilities(scores, batch.groups)
            gaps = batch.split(batch.gaps)
            for words, own_gaps, own in zip(batch.words, gaps, batch.split(chances)):
                keep_numbers_on(words, own_gaps, own)
        return chances

    def set_annotations(self, docs: Sequence[Doc], starts: list[numpy.ndarray | None]) -> None:
        for doc, values in zip(docs, starts):
            if values is not None:
                doc.from_array([SENT_START], values.view(numpy.uint64))  # type: ignore[arg-type]

    def _read(self, docs: Sequence[Doc]) -> Batch:
        if self.facts is None:
            raise ValueError(
                f"'{self.name}' is not trained. Train it, or take the bundled one: "
                'nlp.add_pipe("hr_senter", source=hr_depparse.load()).'
            )
        words = [words_of(doc) for doc in docs]
        if len(words) == 1:
            forms, gaps = words[0].forms, _gaps(words[0])
        else:
            forms = list(chain.from_iterable(each.forms for each in words))
            gaps = numpy.concatenate([numpy.empty(0, numpy.uint8), *map(_gaps, words)])
        facts = self.facts
        keys, rows = find_candidates(forms, gaps, facts.keys, facts.values, facts.known)
        columns = rows.T.copy()
        return Batch(words, gaps, keys, columns[0], columns[1], columns[2])

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        texts: str | None = None,
        lemma_list: bool = False,
    ) -> None:
        """`texts` names files or folders of plain text, with commas between them.

        `lemma_list` takes known words from spacy-lookups-data. Loaded weights stay as they are.
        """
        self._is_loaded = self._is_loaded and self.facts is not None
        if self._is_loaded:
            return
        lines = chain.from_iterable(map(read_text_lines, text_files(texts or "")))
        self.facts = WordFacts.build(lines, read_lemma_list() if lemma_list else {})
        self.model.initialize()

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = [example for example in examples if _has_gold_sentences(example)]
        batch = self._read([example.predicted for example in examples])
        if not len(batch.positions):
            return losses
        gold = numpy.concatenate(list(map(gold_starts, examples, batch.words)))[batch.positions]
        kept = (numpy.random.random(len(batch.keys)) >= drop) / (1 - drop)
        scores, backprop = self.model.begin_update((batch.keys, kept.astype("f"), batch.lengths))
        errors = probabilities(scores, batch.groups) - gold
        backprop(errors.astype("f")[:, None])
        if sgd is not None:
            self.finish_update(sgd)
        losses[self.name] += float((errors**2).sum())
        return losses

    def get_state(self) -> dict[str, Any]:
        if self.facts is None:
            return {}
        weights = self.model.get_param("W").astype("float16")
        return {"facts": asdict(self.facts), "weights": weights, "bias": self.model.get_param("b")}

    def set_state(self, state: dict[str, Any]) -> None:
        if not state:
            return
        saved, size = len(state["weights"]), self.model.get_dim("length")
        if saved != size:
            raise ValueError(f"'{self.name}' was saved with a model of size {saved}, not {size}.")
        self.facts = WordFacts(**state["facts"])
        self.model.set_param("W", state["weights"].astype(numpy.float32))
        self.model.set_param("b", state["bias"].astype(numpy.float32))
        self._is_loaded = True


def _gaps(words: Words) -> numpy.ndarray:
    """The `Gap` before each word."""
    gaps = word_gaps(words.doc.to_array(SPACY), words.indices)
    if len(words) < len(words.doc):
        _read_blanks(words, gaps)
    for start in words.bounds[1:-1]:
        gaps[start] = max(gaps[start], Gap.SENTENCE)
    gaps[:1] = _PARAGRAPH
    return gaps


def _read_blanks(words: Words, gaps: numpy.ndarray) -> None:
    """Correct the gaps that have blank tokens in them."""
    doc = words.doc
    line_starts = []
    for i in numpy.flatnonzero(numpy.diff(words.indices) > 1).tolist():
        previous, following = doc[words.indices[i]], words.indices[i + 1]
        blanks = previous.whitespace_ + doc[previous.i + 1 : following].text_with_ws
        line = doc[max(0, previous.i - FULL_LINE) : previous.i + 1].text if "\f" in blanks else ""
        if ends_paragraph(line, blanks, words.forms[i + 1]):
            gaps[i + 1] = Gap.PARAGRAPH
        elif any(map(str.isspace, blanks)):
            gaps[i + 1] = Gap.SPACE
            line_starts += [i + 1] * ("\n" in blanks or "\r" in blanks)
    if line_starts:
        mark_headings(words, gaps, line_starts)


def _fill_unset(words: Words, chances: numpy.ndarray) -> numpy.ndarray:
    preset = words.doc.to_array(SENT_START).view(numpy.int64)
    starts = chances > _THRESHOLD
    if len(words) > LONGEST_FOUND_SENTENCE:
        _cut_overlong(words, starts, chances, is_free=preset[words.indices] == 0)
    fill_starts(preset, starts.view(numpy.uint8), words.indices, words.bounds)
    return preset


def _cut_overlong(
    words: Words, starts: numpy.ndarray, chances: numpy.ndarray, is_free: numpy.ndarray
) -> None:
    """Add to `starts` where a sentence would be too long, but only at unset tokens."""
    bounds = sorted({*numpy.flatnonzero(starts & is_free).tolist(), *words.bounds})
    is_cut = False
    for start, end in pairwise(bounds):
        if end - start <= LONGEST_FOUND_SENTENCE:
            continue
        cuts = []
        if is_free[start + 1 : end].any():
            worths = _worths(words, start, end) + cutting.CHANCE_WORTH * chances[start:end]
            worths[~is_free[start:end]] = -numpy.inf
            cuts = [start + cut for cut in cutting.choose_cuts(worths, LONGEST_FOUND_SENTENCE)]
        for first, last in pairwise([start, *cuts, end]):
            if reason := overlong_sentence(last - first):
                raise ValueError(
                    f"The sentence set at token {words.indices[first]} has {last - first:,} "
                    f"tokens, and {reason} Leave is_sent_start unset to have it cut."
                )
        starts[cuts] = True
        is_cut = is_cut or bool(cuts)
    if is_cut:
        warn_of_cut_text()


def _worths(words: Words, start: int, end: int) -> numpy.ndarray:
    worths = cutting.boundary_worths(words.forms[start:end])
    for i, (previous, index) in enumerate(pairwise(words.indices[start:end]), 1):
        blanks = words.doc[previous + 1 : index].text if index > previous + 1 else ""
        if "\n" in blanks or "\r" in blanks:
            worths[i] += cutting.LINE_BREAK_WORTH
        elif blanks or words.doc[previous].whitespace_:
            worths[i] += cutting.SPACE_WORTH
    return worths


def _has_gold_sentences(example: Example) -> bool:
    return example.reference.has_annotation("SENT_START")


def gold_starts(example: Example, words: Words) -> numpy.ndarray:
    """Matched by the count of letters before them, since tokens and blanks may differ."""
    gold = words_of(example.reference)
    return numpy.isin(_letters_before(words), _letters_before(gold)[gold.bounds[:-1]])


def _letters_before(words: Words) -> numpy.ndarray:
    return numpy.cumsum([0, *(len(form) - form.count(" ") for form in words.forms)])[:-1]
