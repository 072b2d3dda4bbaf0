"""Reads a user's DocBin of annotated Docs."""

from pathlib import Path

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from ..text.decoding import InputError


def is_docbin(path: Path) -> bool:
    return path.suffix.lower() == ".spacy"


def read_docbin(path: Path, vocab: Vocab) -> list[Doc]:
    """A value of `_` is missing. `spacy convert` copies those from CoNLL-U as they are."""
    data = path.read_bytes()
    try:
        docs = list(DocBin().from_bytes(data).get_docs(vocab))
    except Exception:  # zlib, msgpack and spaCy each have their own kinds
        raise InputError("it is no DocBin, or a damaged one.", str(path)) from None
    for number, doc in enumerate(docs, 1):
        for token in doc:
            if token.dep_ == "_" and token.head == token and len(doc) > 1:
                raise InputError(
                    f"{path}, Doc {number}: {token.text[:40]!r} is a root with the relation _. "
                    "`spacy convert` makes a sentence of each word that has no head, so give "
                    "the CoNLL-U file itself."
                )
            if token.dep_ == "_":
                token.dep = 0
            if token.tag_ == "_":
                token.tag = 0
            if token.lemma_ == "_" != token.text:
                token.lemma = 0
    return docs
