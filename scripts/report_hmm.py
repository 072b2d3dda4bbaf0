"""Compare the HMM's settings on one split, with gold tokens, and print Markdown tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from typing import Annotated

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from hr_depparse.annotations.readings import current_cohorts
from hr_depparse.annotations.words import words_of
from hr_depparse.components.cg import GrammarPipe
from hr_depparse.components.hmm_tagger import training_sentences
from hr_depparse.morphology.reading import Cohort
from hr_depparse.tagging.hmm.counts import Counts, Sentence, count
from hr_depparse.tagging.hmm.settings import Settings
from hr_depparse.tagging.hmm.tagger import Tagger
from hr_depparse.tagging.hmm.tagsets import thesis_tag
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import bare_copy, create_reader, read_gold

OURS = Settings()
THESIS = Settings(tag_set="thesis", method="thesis", beam=30)  # as in configs/hmm_thesis.cfg
MEASURES = ("MSD", "UPOS", "Thesis tags", "Lemma")
SHARES = (10, 25, 50, 100)


@dataclass
class Result:
    right: dict[str, list[bool]]  # by measure, for each word
    known: list[bool]  # whether the training sentences have the word's form

    def accuracy(self, measure: str, known: bool | None = None) -> str:
        words = zip(self.right[measure], self.known)
        return percent([right for right, is_known in words if known in (None, is_known)])

    def overall(self) -> list[str]:
        return [self.accuracy(measure) for measure in MEASURES]

    def by_novelty(self, measure: str) -> list[str]:
        return [self.accuracy(measure, known) for known in (True, False, None)]

    def unknown_share(self) -> str:
        return percent([not known for known in self.known])


class Split:
    def __init__(self, nlp: Language, path: Path) -> None:
        self.nlp = nlp
        self.docs = list(read_gold(nlp.vocab, path))
        sentences = [words_of(doc) for doc in self.docs]
        tokens = [words.doc[i] for words in sentences for i in words.indices]
        self.forms = [form for words in sentences for form in words.forms]
        self.bounds = [0, *accumulate(map(len, sentences))]
        self.gold = [
            (token.tag_, token.pos_, thesis_tag(token.tag_, token.lemma_, form), token.lemma_)
            for token, form in zip(tokens, self.forms)
        ]

    def cohorts(self, sections: str | None = None) -> list[Cohort]:
        """The analyser's readings, after these sections of the grammar."""
        docs: list[Doc] = list(self.nlp.pipe(map(bare_copy, self.docs)))
        if sections:
            docs = list(GrammarPipe(sections=sections).pipe(docs))
        return [cohort for doc in docs for cohort in current_cohorts(words_of(doc), "report")]

    def score(self, counts: Counts, settings: Settings, cohorts: list[Cohort] | None) -> Result:
        readings = [None] * len(self.forms) if cohorts is None else cohorts
        tagged = Tagger(counts, settings).tag(self.forms, readings, self.bounds)
        found = [
            (msd, upos, thesis_tag(msd, lemma, form), lemma)
            for (lemma, msd, upos, _), form in zip(tagged, self.forms)
        ]
        right = {
            measure: [ours[i] == gold[i] for ours, gold in zip(found, self.gold)]
            for i, measure in enumerate(MEASURES)
        }
        seen = {form for form, _, _ in counts.entries}
        return Result(right, [form in seen for form in self.forms])


def percent(flags: Sequence[bool]) -> str:
    return f"{100 * sum(flags) / len(flags):.2f}" if flags else "-"


def print_table(title: str, header: Sequence[str], rows: dict[str, list[str]]) -> None:
    lines = [header, ["---", *["---:"] * (len(header) - 1)]]
    lines += [[name, *cells] for name, cells in rows.items()]
    print(f"### {title}\n", *[f"| {' | '.join(line)} |" for line in lines], "", sep="\n")


def print_comparison(title: str, results: dict[str, Result]) -> None:
    print_table(title, ["", *MEASURES], {name: r.overall() for name, r in results.items()})


def sample(sentences: list[Sentence], share: int) -> list[Sentence]:
    """`share` percent of the sentences, spread evenly, so that it has every genre."""
    return [sentence for i, sentence in enumerate(sentences) if i * share % 100 < share]


def main(
    train: Path,
    split: Path,
    lexicon: Annotated[Path, typer.Option(help="From scripts/build_lexicon.py.")],
    held_out: Annotated[Path, typer.Option(help="Its cross-validated readings.")],
    extra: Annotated[Path | None, typer.Option(help="More training sentences.")] = None,
) -> None:
    """Train on TRAIN and score on SPLIT, both CoNLL-U. No rules run unless a row says so."""
    nlp = spacy.blank("hr")
    nlp.add_pipe("hr_analyzer").initialize(lexicon=lexicon)  # type: ignore[attr-defined]
    reader = create_reader(str(train), str(extra) if extra else None, str(held_out))
    sentences = training_sentences(reader(nlp))
    del reader  # and with it the Examples, which would slow down every garbage collection
    counts, gold = count(sentences), Split(nlp, split)
    cohorts = gold.cohorts()
    ours, thesis = gold.score(counts, OURS, cohorts), gold.score(counts, THESIS, None)

    def variant(**changes: str | int) -> Result:
        return gold.score(counts, replace(OURS, **changes), cohorts)  # type: ignore[arg-type]

    print_table(
        f"Known and unknown words ({ours.unknown_share()}% are not in the training sentences)",
        ["", "Known", "Unknown", "All"],
        {measure: ours.by_novelty(measure) for measure in MEASURES},
    )
    print_comparison("Order", {"Bigram": variant(order=2), "Trigram": ours})
    ours_on_thesis_tags = variant(tag_set="thesis")
    print_comparison(
        "Tag set of the states",
        {"Full MSD": ours, "UPOS": variant(tag_set="upos"), "Thesis tags": ours_on_thesis_tags},
    )
    setups = {
        "Thesis, bigram": gold.score(counts, replace(THESIS, order=2), None),
        "Thesis": thesis,
        "Thesis, with readings": gold.score(counts, THESIS, cohorts),
        "Ours, states of the thesis tags": ours_on_thesis_tags,
        "Ours, with no analyser": gold.score(counts, OURS, None),
        "Ours": ours,
    }
    print_table(
        "The thesis's setup and ours, scored on the thesis tags",
        ["", "Known", "Unknown", "All"],
        {name: result.by_novelty("Thesis tags") for name, result in setups.items()},
    )
    with_rules = {
        name: gold.score(counts, OURS, gold.cohorts(name.lower())) for name in ("Safe", "All")
    }
    print_comparison("Rules before the HMM", {"None": ours, **with_rules})
    curve = {}
    for share in SHARES:
        part, our_part, thesis_part = sample(sentences, share), ours, thesis
        if share < 100:
            fewer = count(part)
            our_part, thesis_part = (
                gold.score(fewer, OURS, cohorts),
                gold.score(fewer, THESIS, None),
            )
        curve[f"{share}%"] = [
            f"{sum(len(sentence.entries) for sentence in part):,}",
            our_part.unknown_share(),
            our_part.accuracy("MSD"),
            our_part.accuracy("UPOS"),
            thesis_part.accuracy("Thesis tags"),
        ]
    print_table(
        "Learning curve (ours keeps the lexicon of all the data; the thesis's setup has none)",
        ["Share", "Tokens", "Unknown %", "Ours: MSD", "Ours: UPOS", "Thesis: its tags"],
        curve,
    )


if __name__ == "__main__":
    run_script(main)
