"""Let a teacher label raw text for a smaller network to learn from.

The output is a folder of DocBins, one sentence a Doc. A run that is started again keeps the shards
that the same teacher has already made from the same text.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy
import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc, DocBin

from hr_depparse.annotations.entities import ENTITIES
from hr_depparse.annotations.gold import SOFT_ENTITIES, SOFT_TAGS
from hr_depparse.annotations.words import words_of
from hr_depparse.training.cached import use_vector_cache
from hr_depparse.training.command import run_script
from hr_depparse.training.entity_corpus import Text, text_of
from hr_depparse.training.shards import fingerprint, text_shards, write_shards
from hr_depparse.training.treebank import read_tagged

ATTRS: Any = ["ORTH", "SPACY", "TAG", "POS", "LEMMA", "HEAD", "DEP", "ENT_IOB", "ENT_TYPE"]
SOFT_COUNT = 4
# Shorter "sentences" are mostly numbering, and longer ones lists that no teacher parses well.
SHORTEST, LONGEST = 2, 80


def split_sentences(teacher: Language, lines: list[str], unwanted: set[Text]) -> Iterator[Doc]:
    """Each sentence as a Doc, but for those that are `unwanted`, which it adds them to."""
    for doc in teacher.get_pipe("hr_senter").pipe(map(teacher.make_doc, lines)):  # type: ignore[attr-defined]
        for sentence in doc.sents if len(words_of(doc)) == len(doc) else ():  # control characters
            text = tuple(token.text for token in sentence)
            if SHORTEST <= len(text) <= LONGEST and text not in unwanted:
                unwanted.add(text)
                starts: Any = [i == 0 for i in range(len(text))]
                yield Doc(doc.vocab, words=list(text), sent_starts=starts)


def labelled_sentences(teacher: Language, sentences: Iterator[Doc]) -> Iterator[Doc]:
    tagger: Any = teacher.get_pipe("hr_tagger")
    finder: Any = teacher.get_pipe("hr_ner") if teacher.pipe_labels.get("hr_ner") else None
    for doc in teacher.pipe(sentences):
        if finder:
            doc.set_ents(list(doc.spans[ENTITIES]))
        sentence = Doc(doc.vocab, words=[token.text for token in doc])
        table: Any = doc.to_array(ATTRS)
        sentence.from_array(ATTRS, table)
        tags, chances = tagger.likeliest(doc, SOFT_COUNT)
        chosen = numpy.array([tagger.inventory.ids[token.tag_] for token in doc])
        # Where rules or the reconciler overruled the network, their choice stands alone.
        overruled = tags[numpy.arange(len(doc)), chances.argmax(axis=1)] != chosen
        tags[overruled, 1:] = (chosen[overruled, None] + numpy.arange(1, SOFT_COUNT)) % len(
            tagger.labels
        )
        tags[overruled, 0], chances[overruled] = chosen[overruled], numpy.eye(SOFT_COUNT)[0]
        soft = {SOFT_TAGS: (tags, chances)}
        if finder:
            soft[SOFT_ENTITIES] = finder.likeliest(doc, SOFT_COUNT)
        for key, (classes, shares) in soft.items():
            sentence.user_data[key] = classes.astype("int16"), shares.astype("float16")
        yield sentence


def main(
    teacher: Path,
    output: Path,
    texts: str = typer.Argument("", help="Text files or folders of them, with commas between."),
    most_words: int = typer.Option(0, help="Of each file, so that no genre swamps the rest."),
    corpus: Path | None = None,
    cache: Path | None = None,
) -> None:
    """Sentences of the CoNLL-U files in --corpus are left out. --cache is as in training."""
    nlp = spacy.load(teacher)
    use_vector_cache(nlp, cache)
    files = corpus.glob("*.conllu") if corpus else ()
    known = {text_of(sentence) for file in files for sentence in read_tagged(file)}

    def label(lines: list[str]) -> bytes:
        sentences = split_sentences(nlp, lines, known.copy())
        return DocBin(ATTRS, True, labelled_sentences(nlp, sentences)).to_bytes()

    write_shards(output, text_shards(texts, most_words), fingerprint(teacher), label)


if __name__ == "__main__":
    run_script(main)
