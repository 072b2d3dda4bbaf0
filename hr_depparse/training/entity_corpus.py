"""A corpus's named entities, and how they join the tagged corpora that share its sentences."""

import re
from collections.abc import Iterable

from spacy.tokens import Doc

from .. import bundled
from ..formats.entities import Entity, add_entities, entities_of, entity_tags
from ..formats.sentence import Sentence

# The comment `# entities = ...` says that a sentence's entities are not known, and why.
COMMENT, UNKNOWN, HELD_OUT = "entities", "unknown", "held-out"
_NOT_KNOWN = UNKNOWN, HELD_OUT

# A label may stand alone, with no prefix. But B_PER is a slip, and no such label.
_TAG = re.compile(r"|O|_|(?i:[BIESLU])-\S+|(?!(?i:[BIESLU])_)[^\W\d_]\w+(?:-\w+)*")

Text = tuple[str, ...]


def known_entities(sentences: list[Sentence]) -> list[list[Entity] | None]:
    """For each sentence of a file, its entities, or None if they are not known.

    If one word of the file has an entity tag, a word with none is outside any entity.
    """
    has_tags = any(any(entity_tags(sentence)) for sentence in sentences)
    return [
        entities_of(sentence) if has_tags and sentence.get(COMMENT) not in _NOT_KNOWN else None
        for sentence in sentences
    ]


def entity_tag_fault(sentence: Sentence) -> str | None:
    """The first tag that cannot be read, after its word's number."""
    for word, tag in enumerate(entity_tags(sentence), 1):
        if not _TAG.fullmatch(tag):
            return f"word {word}: {tag[:40]!r} is no tag like O or B-PER"
    return None


def text_of(sentence: Sentence) -> Text:
    return tuple(word["form"] for word in sentence.words)


def copy_entities(
    sentences: Iterable[Sentence], labelled: list[Sentence], held_out: set[Text]
) -> None:
    """Give each sentence the entities of its twin among `labelled`, or mark that it has none.

    One that has entity tags of its own keeps those, unless it is held out.
    """
    twins = {text_of(sentence): sentence for sentence in labelled}
    for sentence in sentences:
        text = text_of(sentence)
        if text not in held_out and any(entity_tags(sentence)):
            continue
        if text in twins and text not in held_out:
            add_entities(sentence, entities_of(twins[text]))
        else:
            sentence.set(COMMENT, HELD_OUT if text in held_out else UNKNOWN)


def tell_possessives(sentences: list[Sentence], tagged: Iterable[Sentence]) -> None:
    """hr500k 1.0 calls a name's possessive PER, where spaCy has DERIV_PER. Its MSD tells which.

    A sentence that is not among `tagged` gets its MSDs from the bundled HMM.
    """
    msds = {text_of(sentence): [word["xpos"] for word in sentence.words] for sentence in tagged}
    named = [s for s in sentences if any(entity.label == "PER" for entity in entities_of(s))]
    if untagged := [text for text in map(text_of, named) if text not in msds]:
        nlp = bundled.load("hmm", enable=["tagger"])
        docs = (
            Doc(nlp.vocab, list(t), sent_starts=[i == 0 for i in range(len(t))]) for t in untagged
        )
        msds |= {text: [t.tag_ for t in doc] for text, doc in zip(untagged, nlp.pipe(docs))}
    for sentence in named:
        own = msds[text_of(sentence)]
        entities = [
            Entity(
                start, end, "DERIV_PER" if label == "PER" and own[end - 1][:2] == "As" else label
            )
            for start, end, label in entities_of(sentence)
        ]
        for word in sentence.words:
            word["misc"] = "_"
        add_entities(sentence, entities)
