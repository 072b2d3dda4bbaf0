"""Score the analyser on tagged text: its readings, its lemmas and the forms that it generates."""

from pathlib import Path

from spacy.tokens import Doc
from spacy.vocab import Vocab

from hr_depparse.annotations.words import words_of
from hr_depparse.morphology.analyzer import Analyzer
from hr_depparse.morphology.reading import decode_cohort
from hr_depparse.tagging.lemmas import choose_lemma
from hr_depparse.tagset import is_valid
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import read_gold


def reading_scores(analyzer: Analyzer, sentences: list[Doc]) -> str:
    """Punctuation aside. Each sentence is analysed alone."""
    words = offered = readings = lemmas = 0
    for doc in sentences:
        own = words_of(doc)
        cohorts, _ = analyzer.analyze_text(own.forms)
        for i, form, cohort in zip(own.indices, own.forms, cohorts):
            if (msd := doc[i].tag_) not in ("", "Z"):
                msds = [reading.msd for reading in decode_cohort(cohort)]
                words += 1
                offered += msd in msds
                readings += len(msds)
                lemmas += choose_lemma(form, msd, cohort, {}) == doc[i].lemma_
    words = words or 1
    return (
        f"gold MSD offered {offered / words:.2%}, {readings / words:.2f} readings a word, "
        f"right lemma for the gold MSD {lemmas / words:.2%}"
    )


def generation_scores(analyzer: Analyzer, sentences: list[Doc]) -> str:
    """On the distinct nouns, adjectives and verbs."""
    words = {
        (token.text.lower(), token.lemma_, token.tag_)
        for doc in sentences
        for token in doc
        if token.tag_.startswith(("N", "A", "V")) and is_valid(token.tag_)
    }
    made = [(form, [f.lower() for f in analyzer.inflect(lemma, msd)]) for form, lemma, msd in words]
    among = sum(form in forms for form, forms in made) / (len(words) or 1)
    first = sum([form] == forms[:1] for form, forms in made) / (len(words) or 1)
    return f"inflect has the gold form {among:.2%}, first {first:.2%}"


def main(lexicon: Path, corpora: list[Path]) -> None:
    analyzer = Analyzer.from_bytes(lexicon.read_bytes())
    for corpus in corpora:
        if sentences := list(read_gold(Vocab(), corpus)):
            scores = reading_scores(analyzer, sentences), generation_scores(analyzer, sentences)
            print(f"{corpus.name}: {'; '.join(scores)}")


if __name__ == "__main__":
    run_script(main)
