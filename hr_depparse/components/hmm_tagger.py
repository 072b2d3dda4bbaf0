"""The `hr_hmm_tagger` pipe: a hidden Markov model chooses among each word's readings."""

import warnings
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.pipeline.attributeruler import attribute_ruler_score
from spacy.tokens import Doc
from spacy.training import Example

from .. import bundled
from ..annotations.bindings import BOUND, bindings_of, kept_values
from ..annotations.readings import ANALYSED, NARROWED, current_cohorts
from ..annotations.tags import write_batch_tags
from ..annotations.words import Words, words_of
from ..morphology.reading import Cohort
from ..tagging.hmm.settings import Settings
from ..tagging.kept import narrowed_to, with_kept
from ..tagset import is_valid
from .base import PlainPipe

if TYPE_CHECKING:  # the model is imported on first use, since spaCy imports every factory
    from ..tagging.hmm.counts import Counts, Sentence
    from ..tagging.hmm.tagger import Tagger


@Language.factory(
    "hr_hmm_tagger",
    default_config=asdict(Settings()),
    assigns=["token.tag", "token.pos", "token.morph", "token.lemma"],
    default_score_weights={"tag_acc": 0.5, "pos_acc": 0.25, "morph_acc": 0.0, "lemma_acc": 0.25},
)
def make_hmm_tagger(
    nlp: Language, name: str, order: int, tag_set: str, method: str, beam: float
) -> "HmmTagger":
    return HmmTagger(name, Settings(order, tag_set, method, beam))


class HmmTagger(PlainPipe):
    def __init__(self, name: str, settings: Settings) -> None:
        super().__init__(name)
        self.settings = settings
        self.scorer = attribute_ruler_score  # scores just the four attributes that we write
        self._tagger: Tagger | None = None

    @property
    def tagger(self) -> "Tagger":
        """The pipe's model: the bundled one, unless another was trained or loaded."""
        if self._tagger is None:
            self.from_disk(bundled.pipeline_path("hmm") / "hr_hmm_tagger")
        assert self._tagger is not None
        return self._tagger

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted({symbol.msd for symbol in self.tagger.counts.symbols[1:]}))

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Count the examples' gold tags. This is the whole training.

        A trained model stays if the examples have no tags, as when they are for another pipe.
        """
        from ..tagging.hmm.counts import count

        examples = list(get_examples())
        if self._tagger is None or any(eg.reference.has_annotation("TAG") for eg in examples):
            self._use(count(training_sentences(examples)))

    def predict(self, docs: list[Doc]) -> list[tuple[Words, list[Any]]]:
        return [(words, self._tag(words)) for words in map(words_of, docs)]

    def _tag(self, words: Words) -> list[Any]:
        cohorts = list(self._cohorts(words))
        bindings = bindings_of(words) if words.has(BOUND) else {}
        kept = {word: values for word, own in bindings.items() if (values := kept_values(own))}
        for word, values in kept.items():
            cohorts[word] = narrowed_to(values, words.forms[word], cohorts[word])
        tagged = self.tagger.tag(words.forms, cohorts, words.bounds)
        for word, values in kept.items():
            tagged[word] = with_kept(values, words.forms[word], *tagged[word][:2])
        return tagged

    def set_annotations(self, docs: list[Doc], tagged: list[tuple[Words, list[Any]]]) -> None:
        write_batch_tags(tagged)

    def get_state(self) -> dict[str, Any]:
        return self.tagger.counts.to_data()

    def set_state(self, state: dict[str, Any]) -> None:
        from ..tagging.hmm.counts import Counts

        try:
            counts = Counts.from_data(state)
        except (KeyError, TypeError, ValueError, zlib.error) as error:
            raise ValueError(f"The saved data of '{self.name}' is damaged: {error!r}") from None
        self._use(counts)

    def _use(self, counts: "Counts") -> None:
        from ..tagging.hmm.tagger import Tagger

        self._tagger = Tagger(counts, self.settings)

    def _cohorts(self, words: Words) -> Sequence[Cohort | None]:
        try:
            return current_cohorts(words, self.name)
        except ValueError:
            if any(words.read(ANALYSED)):
                raise
            return words.read(NARROWED)  # no analyser, but a user may have given some readings


def training_sentences(examples: Iterable[Example]) -> "list[Sentence]":
    """The gold sentences whose words all have a valid MSD, with their readings if they have any."""
    from ..tagging.hmm.counts import Sentence

    sentences, invalid = [], []
    for example in examples:
        gold, predicted = words_of(example.reference), words_of(example.predicted)
        cohorts = predicted.read(ANALYSED)
        has_cohorts = predicted.forms == gold.forms and None not in cohorts
        tokens = list(gold.doc)
        entries = [
            (form, tokens[i].lemma_ or form, tokens[i].tag_)
            for form, i in zip(gold.forms, gold.indices, strict=True)
        ]
        for start, end in gold.sentences():
            bad = [(form, msd) for form, _, msd in entries[start:end] if not is_valid(msd)]
            if bad:
                invalid.append(f"{bad[0][0]!r} has the tag {bad[0][1]!r}")
            else:
                own_cohorts = cohorts[start:end] if has_cohorts else None
                sentences.append(Sentence(entries[start:end], own_cohorts))
    if not sentences:
        cause = invalid[0] if invalid else "there are no examples"
        raise ValueError(f"The HMM needs sentences tagged with valid MSDs to train on: {cause}.")
    if invalid:
        warnings.warn(
            f"The HMM left out {len(invalid)} sentences with invalid MSDs. First, {invalid[0]}.",
            stacklevel=2,
        )
    return sentences
