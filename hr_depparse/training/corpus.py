"""Reads CoNLL-U, IOB2 and DocBin files as spaCy Examples."""

import os
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path

import srsly
from spacy.attrs import SENT_START
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..annotations.gold import SECOND_TREE
from ..annotations.readings import ANALYSED
from ..annotations.words import words_of
from ..formats.sentence import Sentence, has_space_after, misc_value
from ..limits import InputWarning
from ..parsing.validity import tree_fault
from .docbins import is_docbin, read_docbin
from .entity_corpus import entity_tag_fault, known_entities
from .treebank import read_tagged

Reader = Callable[[Language], Iterator[Example]]

CONVERTED = "hr_converted"  # in user_data: a model made this tree from another scheme's
SOURCE = "hr_source"  # and the name of its file, with no suffix
EVERYDAY = Path(__file__).parent / "data" / "everyday"  # our own sentences, model-labelled


def read_gold(vocab: Vocab, path: str | Path) -> Iterator[Doc]:
    """The file's sentences with all their annotation. A sentence may lack any of it.

    Trees and entities that cannot be learned are left out, with one warning for each kind.
    """
    if is_docbin(Path(path)):
        yield from read_docbin(Path(path), vocab)
        return
    sentences = list(read_tagged(path))
    left_out: dict[str, list[str]] = {"tree": [], "entities": []}
    for number, (sentence, entities) in enumerate(zip(sentences, known_entities(sentences)), 1):
        place = f"{path}, sentence {number}"
        try:
            has_heads = any(word["head"] != "_" for word in sentence.words)
            if fault := has_heads and _tree_fault(sentence):
                left_out["tree"].append(f"{place}: {fault}")
            doc = _gold_doc(vocab, sentence, has_tree=has_heads and not fault)
        except ValueError as error:  # such as a head outside the sentence, or an unknown UPOS
            raise ValueError(f"{place}: {error}") from None
        if entities is not None:
            if fault := entity_tag_fault(sentence):
                left_out["entities"].append(f"{place}, {fault}")
            else:
                doc.set_ents([Span(doc, *entity) for entity in entities])
        yield doc
    for kind, faults in left_out.items():
        if faults:
            more = f", and neither do {len(faults) - 1} more" if faults[1:] else ""
            message = f"{faults[0]}. The sentence teaches no {kind}{more}."
            warnings.warn(message, InputWarning, stacklevel=2)


def _tree_fault(sentence: Sentence) -> str | None:
    """The parsers learn from whole trees alone."""
    words = sentence.words
    for word in words:
        if word["head"] != "_" and not 0 <= int(word["head"]) <= len(words):
            raise ValueError(f"the head of word {word['id']}, {word['head']}, is no word of it.")
    for word in words:
        if word["head"] == "_":
            return f"word {word['id']} has no head"
        if word["deprel"] == "_" and word["head"] != "0":
            return f"word {word['id']} has no relation"
    return tree_fault([int(word["head"]) - 1 for word in words])


def _gold_doc(vocab: Vocab, sentence: Sentence, has_tree: bool) -> Doc:
    words = sentence.words

    def column(name: str) -> list[str]:
        return ["" if word[name] == "_" else word[name] for word in words]

    deps = ["ROOT" if head == "0" else dep for head, dep in zip(column("head"), column("deprel"))]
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
                if not gold.has_annotation("SENT_START"):  # a DocBin's text, for a senter to split
                    predicted.from_array([SENT_START], gold.to_array([SENT_START]))  # type: ignore[arg-type]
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
