"""What a user has settled about a word, by a rule or by keeping a value of the input.

`hr_reconciler` chooses the rest of the analysis around these values.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from spacy.tokens import Token

from .words import Words

# A line for each binding, with tabs between its fields.
BOUND = "hr_bound"
HEAD, RELATION, MSD, UPOS, LEMMA, FEATS = "head", "deprel", "xpos", "upos", "lemma", "feats"
TAG_FIELDS = {MSD: "msd", UPOS: "upos", LEMMA: "lemma", FEATS: "feats"}  # in an Analysis


class Binding(NamedTuple):
    field: str
    # For HEAD, the head's `idx` less the word's, which holds in a copied span. A root has "0".
    value: str
    origin: str  # the rule's name or its file:line; empty for a value of the input
    only_with: str = ""  # an MSD: a rule may add a relation to some of a word's readings


def head_binding(words: Words, word: int, head: int, origin: str) -> Binding:
    """`word` and `head` are places among `words`. A root is its own head."""
    return Binding(HEAD, str(words.offsets[head] - words.offsets[word]), origin)


def add_bindings(words: Words, bindings: Mapping[int, Iterable[Binding]]) -> None:
    """Store bindings by their word's place, after those that it has.

    A kept value replaces the one that was kept before. Those of rules add up.
    """
    stored = words.read(BOUND)
    words.write_some(BOUND, {i: _with_added(stored[i], list(own)) for i, own in bindings.items()})


def _with_added(stored: str | None, added: list[Binding]) -> str:
    replaced = {binding.field for binding in added if not binding.origin}
    earlier = [b for b in _decode(stored) if b.origin or b.field not in replaced]
    return _encode(dict.fromkeys([*earlier, *added]))


def drop_rule_bindings(words: Words) -> None:
    """Forget what rules have settled. Values of the input stay."""
    kept = {i: [b for b in own if not b.origin] for i, own in bindings_of(words).items()}
    words.write_some(BOUND, {i: _encode(own) or None for i, own in kept.items()})


def bindings_of(words: Words) -> dict[int, list[Binding]]:
    return {i: _decode(stored) for i, stored in enumerate(words.read(BOUND)) if stored}


def kept_values(bindings: Iterable[Binding]) -> dict[str, str]:
    """The bound fields of the word's Analysis."""
    return {TAG_FIELDS[b.field]: b.value for b in bindings if b.field in TAG_FIELDS}


def token_bindings(token: Token) -> list[Binding]:
    return _decode(token.doc.user_data.get(("._.", BOUND, token.idx, None)))  # type: ignore[call-overload]


def _encode(bindings: Iterable[Binding]) -> str:
    return "\n".join(map("\t".join, bindings))


def _decode(stored: str | None) -> list[Binding]:
    return [Binding(*line.split("\t")) for line in stored.split("\n")] if stored else []
