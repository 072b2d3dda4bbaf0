"""Reads CoNLL-U, IOB2 and DocBin files as spaCy Examples."""

import os
from collections.abc import Callable, Iterator
from functools import lru_cache
from io import StringIO
from pathlib import Path

import srsly
from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..annotations.gold import SECOND_TREE
from ..annotations.readings import ANALYSED
from ..annotations.words import words_of
from ..formats.entities import entities_of, entity_tags
from ..formats.readers.iob2 import read_iob2
from ..formats.sentence import Sentence, has_space_after, misc_value
from ..sources import read_text
from .entity_corpus import COMMENT, HELD_OUT, UNKNOWN
from .treebank import read_tagged

Reader = Callable[[Language], Iterator[Example]]

CONVERTED = "hr_converted"  # in user_data: a model made this tree from another scheme's
SOURCE = "hr_source"  # and the name of its file, with no suffix
EVERYDAY = Path(__file__).parent / "data" / "everyday"  # our own sentences, model-labelled


def read_gold(vocab: Vocab, path: str | Path) -> Iterator[Doc]:
    """The file's sentences with all their annotation. A sentence may lack any of it.

    If one word of the file has an entity tag, a word with none is outside any entity.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".spacy":
        yield from DocBin().from_disk(path).get_docs(vocab)
        return
    if suffix in (".iob2", ".iob", ".bio"):
        sentences = list(read_iob2(StringIO(read_text(Path(path))), str(path)))
    else:
        sentences = list(read_tagged(path))
    has_entities = any(any(entity_tags(sentence)) for sentence in sentences)
    for number, sentence in enumerate(sentences, 1):
        try:
            doc = _gold_doc(vocab, sentence)
            if has_entities and sentence.get(COMMENT) not in (UNKNOWN, HELD_OUT):
                doc.set_ents([Span(doc, *entity) for entity in entities_of(sentence)])
        except ValueError as error:  # such as a head outside the sentence, or an unknown UPOS
            raise ValueError(f"{path}, sentence {number}: {error}") from None
        yield doc


def _gold_doc(vocab: Vocab, sentence: Sentence) -> Doc:
    words = sentence.words

    def column(name: str) -> list[str]:
        return ["" if word[name] == "_" else word[name] for word in words]

    has_tree = all(column("head"))
    # A relation of _ is missing. The parsers learn from whole trees, so the sentence has none.
    deps = ["ROOT" if head == "0" else dep for head, dep in zip(column("head"), column("deprel"))]
    has_tree = has_tree and all(deps)
    doc = Doc(
        vocab,
        words=[word["form"] for word in words],
        spaces=list(map(has_space_after, words)),
        lemmas=[w["lemma"] if w["form"] == "_" or w["lemma"] != "_" else "" for w in words],
        tags=column("xpos"),
        pos=column("upos"),
        morphs=[word["feats"] for word in words],
        heads=[(int(w["head"]) or int(w["id"])) - 1 for w in words] if has_tree else None,
        deps=deps if has_tree else None,
        sent_starts=None if has_tree else _one_sentence(len(words)),
    )
    if sentence.get("syntax") == "converted":
        doc.user_data[CONVERTED] = True
    arcs = [misc_value(word, "DP").partition(":") for word in words]
    if all(head.isdecimal() and int(head) <= len(words) for head, _, _ in arcs):
        heads = [int(head) - 1 for head, _, _ in arcs]
        doc.user_data[SECOND_TREE] = heads, [label for _, _, label in arcs]
    return doc


def bare_copy(gold: Doc) -> Doc:
    """The tokens and sentences of a gold Doc, with nothing else."""
    return Doc(
        gold.vocab,
        words=[token.text for token in gold],
        spaces=[bool(token.whitespace_) for token in gold],
        sent_starts=[not token.i or bool(token.is_sent_start) for token in gold],
    )


def _one_sentence(length: int) -> list[bool | int | None]:
    return [i == 0 for i in range(length)]


def file_names(names: str | None) -> list[str]:
    """The files that are named with commas between them, or one that has a comma in its name."""
    if names and os.path.isfile(names):  # noqa: PTH113 (pathlib raises for a name that is too long)
        return [names]
    return list(filter(None, map(str.strip, (names or "").split(","))))


@registry.readers("hr_depparse.Corpus.v1")
def create_reader(path: str, extra: str | None = None, held_out: str | None = None) -> Reader:
    """Examples with gold tokens and sentences, from `path` and then `extra`.

    `extra` may name several files, with commas between them.

    `held_out` is the lexicon step's file of cross-validated readings, for the same files in the
    same order (it may cover more files after them). With the analyser's own readings a tagger
    would learn that the right one is always there.
    """

    @lru_cache(maxsize=1)  # every pipe asks for the corpus again when it is initialised
    def load(nlp: Language) -> list[Example]:
        return list(read(nlp))

    def read(nlp: Language) -> Iterator[Example]:
        cohorts = iter(srsly.read_msgpack(held_out)) if held_out else None
        for file in filter(None, (path, *file_names(extra))):
            for number, gold in enumerate(read_gold(nlp.vocab, file), 1):
                predicted, gold.user_data[SOURCE] = bare_copy(gold), Path(file).stem
                if cohorts is not None:
                    words = words_of(predicted)
                    sentence: list[str] = next(cohorts, [])
                    if len(sentence) != len(words):
                        raise ValueError(
                            f"{held_out} does not match sentence {number} of {file}. "
                            "Build the lexicon again from the same files."
                        )
                    words.write(ANALYSED, sentence)
                yield Example(predicted, gold)

    return lambda nlp: iter(load(nlp))
