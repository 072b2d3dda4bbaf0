"""What the tagger and the graph parser propose for a Doc, gathered for the reconciler."""

from typing import NamedTuple

import numpy

from ..annotations.bindings import (
    FEATS,
    LEMMA,
    MSD,
    RELATION,
    UPOS,
    Binding,
    bindings_of,
    head_binding,
)
from ..annotations.trees import read_trees
from ..annotations.vectors import Record, Upstream
from ..annotations.words import Words
from .graph_parser import ArcChoices, GraphParser
from .tagger import TagChoices, Tagger


class Proposal(NamedTuple):
    words: Words
    tagger: Tagger
    parser: GraphParser
    tags: TagChoices
    arcs: ArcChoices
    bindings: dict[int, list[Binding]]


def proposal_of(words: Words, upstream: Upstream) -> Proposal | None:
    """None unless both pipes have run on these very words."""
    record = upstream.record(words.doc)
    if not record or record.bounds != words.bounds:
        return None
    if not {Tagger.SCORES, GraphParser.SCORES} <= record.signatures.keys():
        return None
    tagger, parser = (record.signatures[kind].pipe for kind in (Tagger.SCORES, GraphParser.SCORES))
    tags = record.scores.get(Tagger.SCORES) or tagger.choices([words])[1]
    arcs = record.scores.get(GraphParser.SCORES) or parser.choices(words)
    bindings = bindings_of(words)
    for word, edits in _edits(words, record).items():
        bindings[word] = edits + bindings.get(word, [])
    return Proposal(words, tagger, parser, tags, arcs, bindings)


def _edits(words: Words, record: Record) -> dict[int, list[Binding]]:
    """What other pipes have changed since is the user's wish, and stays."""
    edits: dict[int, list[Binding]] = {}
    for word in record.signatures[Tagger.SCORES].changed(words):
        token = words.doc[words.indices[word]]
        values = {MSD: token.tag_, UPOS: token.pos_, LEMMA: token.lemma_, FEATS: str(token.morph)}
        edits[word] = [Binding(field, value, "") for field, value in values.items()]
    if changed := record.signatures[GraphParser.SCORES].changed(words):
        heads, labels = read_trees(words)
        starts = numpy.repeat(words.bounds[:-1], numpy.diff(words.bounds))
        for word in changed:
            head = word if heads[word] < 0 else min(starts[word] + heads[word], len(words) - 1)
            own = [head_binding(words, word, head, "")]
            own += [Binding(RELATION, labels[word], "")] * bool(labels[word])
            edits.setdefault(word, []).extend(own)
    return edits
