"""`hr_tagger`: chooses one reading of each word with the network."""

import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy
from spacy.attrs import LEMMA, ORTH, POS, TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..annotations.columns import string_records
from ..annotations.gold import SOFT_TAGS, gold_strings
from ..annotations.readings import NARROWED, analysed_cohorts
from ..annotations.scores import TAG_SCORE_WEIGHTS, score_tags
from ..annotations.tags import Analysis, write_batch_tags
from ..annotations.words import Words, some_words, words_of
from ..arrays import Bools, Floats, Ints, join_rows, split_by
from ..layers.basics import cross_entropy, likeliest, soften
from ..layers.tagger import Shortlist, TaggerInput
from ..morphology.reading import Cohort
from ..tagging.inventory import UPOS, Inventory, Settled
from ..tagging.lemmas import LemmaRules, choose_lemma, learn_lemma_rules
from ..tagging.offers import offered_lemma
from ..tagset import all_msds
from ..tagset.ud import features_of
from .base import BATCH_TOKENS
from .network import NetworkPipe, batch_of, listen

DEFAULT_MODEL = {"@architectures": "hr_depparse.Tagger.v1", "width": 256, "hidden_width": 256}
_UPOS_IDS = {upos: i for i, upos in enumerate(UPOS)}
_WELL_SEEN = 20  # how many examples of a tag let the network judge it against any other
_UPOS_LOSS_SHARE = 0.5  # the MSD's loss already covers most of it


@Language.factory(
    "hr_tagger",
    assigns=["token.tag", "token.pos", "token.morph", "token.lemma"],
    default_config={"model": DEFAULT_MODEL, "weight": 2.5, "precision": "float32", "upstream": "*"},
    default_score_weights=TAG_SCORE_WEIGHTS,
)
def make_tagger(
    nlp: Language,
    name: str,
    model: Model,
    weight: float,
    precision: str = "float32",
    upstream: str = "*",
) -> "Tagger":
    pipe = Tagger(nlp.vocab, model, name, weight=weight, precision=precision)
    return listen(pipe, nlp, upstream)


class TagChoices(NamedTuple):
    options: Any  # see tagging/options.pyx
    is_overruled: Bools  # whether the readings that are left kept the network from its favourite


class Tagger(NetworkPipe):
    """`weight` scales its gradient in the encoder, where it competes with the parsers'.

    With a `sure_score`, a word is scored for every tag only if none of its readings scores that.
    It is measured on finished weights (training/tagger_trial.py), and training drops it.
    """

    SCORES = "tags"
    sure_score: float | None = None

    def __init__(
        self,
        vocab: Vocab,
        model: Model,
        name: str,
        *,
        weight: float = 2.5,
        precision: str = "float32",
    ) -> None:
        super().__init__(vocab, model, name, precision=precision)
        self.weight = weight
        self.scorer = score_tags
        self.inventory = Inventory([], [])
        self.lemma_rules: LemmaRules = {}

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.inventory.msds)

    def predict(self, docs: Iterable[Doc]) -> list[Analysis]:
        """The analysis of each word of all the Docs."""
        batch = batch_of(docs)
        if not batch:
            return []
        analyses, choices = self.choices(batch)
        sizes = list(map(len, batch))
        for words, *own in zip(batch, *(split_by(column, sizes) for column in choices)):
            self.upstream.leave_scores(words, self.SCORES, TagChoices(*own))
        return analyses

    def choices(self, batch: list[Words]) -> tuple[list[Analysis], TagChoices]:
        vectors = self.upstream.vectors(batch, self.name)
        analysed = [c for words in batch for c in analysed_cohorts(words, self.name)]
        # Not `current_cohorts`, which would read the analyser's a second time.
        narrowed = (c for words in batch for c in words.read(NARROWED))
        left = [own or cohort for own, cohort in zip(narrowed, analysed)]
        forms = [form for words in batch for form in words.forms]
        analyses, options, is_overruled = [], [], []
        for start in range(0, len(vectors), BATCH_TOKENS // 8):  # scores that fit in the cache
            span = slice(start, start + BATCH_TOKENS // 8)
            scores, upos_scores = self._scores(vectors[span], analysed[span], left[span])
            settled = self.inventory.settled(left[span])
            self.inventory.settle(scores, upos_scores, settled)
            favourites = scores.argmax(axis=1)
            tags, upos = self.inventory.choose(
                scores, upos_scores, analysed[span], left[span], favourites
            )
            own = self._columns(forms[span], left[span], tags, upos, settled)
            options.append(self.inventory.options(scores, upos_scores, tags, own[0], left[span]))
            for i, (_, settled_upos) in settled.items():
                options[-1]["upos"][i, 0], options[-1]["tag"][i, 1:] = UPOS.index(settled_upos), -1
            is_overruled.append(tags != favourites)
            analyses += string_records(Analysis, *own)
        return analyses, TagChoices(join_rows(options), join_rows(is_overruled))

    def _scores(
        self, vectors: Floats, analysed: list[Cohort], left: list[Cohort]
    ) -> tuple[Floats, Floats]:
        shortlist = None
        if self.sure_score is not None:  # a rule may have added a reading
            shortlist = Shortlist(self.sure_score, self.inventory.offers(left, unless=analysed))
        return self.model.predict(TaggerInput(vectors, self.inventory.offers(analysed), shortlist))

    def analyses(self, forms: list[str], cohorts: list[Cohort], chosen: Any) -> list[Analysis]:
        """`chosen["tag"]` and `chosen["upos"]` have the numbers of each word's tags."""
        settled = self.inventory.settled(cohorts)
        columns = self._columns(forms, cohorts, chosen["tag"], chosen["upos"], settled)
        return string_records(Analysis, *columns)

    def _columns(
        self, forms: list[str], cohorts: list[Cohort], tags: Ints, upos: Ints, settled: Settled
    ) -> tuple[list[str], list[str], list[str], list[str]]:
        msds = list(map(self.inventory.msds.__getitem__, tags.tolist()))
        uposes = list(map(UPOS.__getitem__, upos.tolist()))
        for i, both in settled.items():
            msds[i], uposes[i] = both
        lemmas = [
            offered_lemma(msd, cohort) or choose_lemma(form, msd, cohort, self.lemma_rules)
            for form, msd, cohort in zip(forms, msds, cohorts)
        ]
        return lemmas, msds, uposes, features_of(msds, lemmas, forms)

    def likeliest_with(self, words: Words, word: int, upos: str) -> str:
        """The word's likeliest MSD among those that go with this UPOS."""
        offers = self.inventory.offers(analysed_cohorts(some_words(words, [word]), self.name))
        vectors = self.upstream.vectors([words], self.name)[word : word + 1]
        scores = self.model.predict(TaggerInput(vectors, offers))[0][0]
        return self.inventory.msds[(scores + self.inventory.without(upos)).argmax()]

    def likeliest(self, doc: Doc, k: int) -> tuple[Ints, Floats]:
        """Each word's k likeliest tags, as places in `labels`, and their probabilities."""
        words = words_of(doc)
        offers = self.inventory.offers(analysed_cohorts(words, self.name))
        scores, _ = self.model.predict(
            TaggerInput(self.upstream.vectors([words], self.name), offers)
        )
        return likeliest(scores, k)

    def set_annotations(self, docs: Iterable[Doc], analyses: list[Analysis]) -> None:
        batch = list(map(words_of, docs))
        write_batch_tags(zip(batch, split_by(analyses, list(map(len, batch)))))
        for words in batch:
            self.upstream.sign(words, self.SCORES, self, [TAG, POS, LEMMA])

    def prepare(self, examples: list[Example]) -> None:
        words: Counter[tuple[int, ...]] = Counter()
        for gold in {example.reference for example in examples}:
            words.update(map(tuple, gold.to_array([ORTH, TAG, LEMMA]).tolist()))
        strings = examples[0].reference.vocab.strings
        counts = {tuple(strings[key] for key in word): count for word, count in words.items()}
        tags: Counter[str] = Counter()
        for (_, msd, _), count in counts.items():
            tags[msd] += count
        if tags.keys().isdisjoint(all_msds()):
            warnings.warn(f"'{self.name}' found no MULTEXT-East tag to learn.", stacklevel=2)
        seen = [msd for msd in all_msds() if tags[msd] >= _WELL_SEEN]
        rules = learn_lemma_rules(counts)
        self.set_tables({"msds": all_msds(), "seen": seen, "lemma_rules": rules})

    def learn(self, examples: list[Example]) -> float:
        self.sure_score = None
        tagged = [eg for eg in examples if any(map(eg.reference.has_annotation, ("TAG", "POS")))]
        pairs = [(eg, words) for eg in tagged if (words := words_of(eg.predicted)).forms]
        if not pairs:
            return 0.0
        batch = [words for _, words in pairs]
        offers = self.inventory.offers([c for w in batch for c in analysed_cohorts(w, self.name)])
        scores, backprop = self.model.begin_update(
            TaggerInput(self.upstream.vectors(batch, self.name), offers)
        )

        def gold(attribute: str, ids: dict[str, int]) -> Any:
            values = (value for eg, words in pairs for value in gold_strings(eg, words, attribute))
            return numpy.array([ids.get(value, -1) for value in values])

        gold_tags = gold("TAG", self.inventory.ids)
        tag_loss, d_tags = cross_entropy(scores[0], gold_tags)
        sizes = [len(words) for words in batch]
        for (eg, _), hard, d in zip(pairs, split_by(gold_tags, sizes), split_by(d_tags, sizes)):
            if SOFT_TAGS in eg.reference.user_data:
                soften(d, hard, *eg.reference.user_data[SOFT_TAGS])
        upos_loss, d_upos = cross_entropy(scores[1], gold("POS", _UPOS_IDS))
        self.upstream.add_gradient(
            batch, self.weight * backprop((d_tags, _UPOS_LOSS_SHARE * d_upos))
        )
        return tag_loss + _UPOS_LOSS_SHARE * upos_loss

    def get_tables(self) -> dict[str, Any]:
        msds, seen = self.inventory.msds, sorted(self.inventory.seen)
        sure = {} if self.sure_score is None else {"sure_score": self.sure_score}
        return {"msds": msds, "seen": seen, "lemma_rules": self.lemma_rules, **sure}

    def set_tables(self, tables: dict[str, Any]) -> None:
        self.inventory = Inventory(list(tables["msds"]), tables["seen"])
        self.lemma_rules = dict(tables["lemma_rules"])
        self.sure_score = tables.get("sure_score")
        self.model.attrs["tag_parts"] = self.inventory.tag_parts()
