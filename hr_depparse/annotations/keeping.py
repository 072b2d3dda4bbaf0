"""`hr_depparse.keep`: makes values of a Doc binding for the next run of a pipeline."""

from collections.abc import Iterator
from contextlib import suppress

from spacy.parts_of_speech import IDS as UPOS_IDS
from spacy.tokens import Doc, MorphAnalysis, Span, Token

from .bindings import FEATS, HEAD, LEMMA, MSD, RELATION, UPOS, Binding, add_bindings
from .words import words_of


def keep(
    place: Doc | Span | Token,
    *,
    head: Token | None = None,
    dep: str | None = None,
    tag: str | None = None,
    pos: str | None = None,
    lemma: str | None = None,
    morph: str | dict[str, str] | MorphAnalysis | None = None,
) -> Doc:
    """Bind these values of a token, or with none, every value that the tokens already have.

    Give the Doc, which is returned, to a pipeline: the rest is then chosen around them. A token
    that is its own `head` is the root. A later call replaces the values that it names.
    """
    doc = place if isinstance(place, Doc) else place.doc
    for name, text in {"dep": dep, "tag": tag, "pos": pos, "lemma": lemma}.items():
        if text is not None and not (isinstance(text, str) and text.strip()):
            raise ValueError(f"`{name}` must be a string that is not empty, not {text!r}.")
    if head is not None and not isinstance(head, Token):
        raise ValueError(f"`head` must be a token, such as doc[0], not {head!r}.")
    feats = None if morph is None else _feats(doc, morph)
    given = {RELATION: dep, MSD: tag, UPOS: pos, LEMMA: lemma, FEATS: feats}
    values = {field: value for field, value in given.items() if value is not None}
    if (values or head is not None) and not isinstance(place, Token):
        raise ValueError(f"Values can be kept for one token, not for a {type(place).__name__}.")
    if head is not None and head.doc is not doc:
        raise ValueError(f"The head {head.text!r} is a token of another Doc.")
    if pos is not None and pos not in UPOS_IDS:
        raise ValueError(f"{pos!r} is no UPOS tag.")
    words = words_of(doc)
    word_at = {token: word for word, token in enumerate(words.indices)}
    bindings = {}
    for token in [place] if isinstance(place, Token) else place:
        if token.i in word_at:
            own = values | ({HEAD: str(head.idx - token.idx)} if head is not None else {})
            pairs = own.items() if own else _present(token)
            bindings[word_at[token.i]] = [Binding(f, " ".join(v.split()), "") for f, v in pairs]
    add_bindings(words, bindings)
    if doc.has_annotation("DEP") and not doc.has_annotation("DEP", require_complete=True):
        _forget_partial_tree(doc)
    return doc


def _feats(doc: Doc, morph: str | dict[str, str] | MorphAnalysis) -> str:
    if isinstance(morph, MorphAnalysis):
        return str(morph)
    if isinstance(morph, (str, dict)):
        with suppress(AttributeError, TypeError, ValueError):
            return str(MorphAnalysis(doc.vocab, morph))
    raise ValueError(f"`morph` must be features, such as 'Case=Nom|Number=Sing', not {morph!r}.")


def _present(token: Token) -> Iterator[tuple[str, str]]:
    if token.has_dep():
        # In spaCy, a token whose head was never set heads itself, as a root does.
        if token.head.i != token.i or token.dep_.lower() == "root":
            yield HEAD, str(token.head.idx - token.idx)
        yield RELATION, token.dep_
    values = {MSD: token.tag_, UPOS: token.pos_, LEMMA: token.lemma_, FEATS: str(token.morph)}
    yield from ((field, value) for field, value in values.items() if value)


def _forget_partial_tree(doc: Doc) -> None:
    """spaCy takes each word that lacks a head for a sentence, and the splitter would believe it."""
    for attribute in ("DEP", "HEAD", "SENT_START"):
        doc.from_array([attribute], doc.to_array([attribute]) * 0)  # type: ignore[list-item,arg-type]
