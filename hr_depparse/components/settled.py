"""Turns what a user has settled about a Doc's words into limits on the reconciler's search."""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from typing import Any

from ..annotations.bindings import HEAD, RELATION, TAG_FIELDS, Binding, kept_values
from ..annotations.readings import current_cohorts
from ..annotations.words import Words, some_words
from ..arrays import Ints, starts_of
from ..limits import InputWarning
from ..parsing.graph.windows import window_lengths
from ..parsing.reconciling.solver import FREE
from ..parsing.validity import tree_fault
from ..tagging.inventory import UPOS as UPOS_NAMES
from ..tagging.options import lemma_key
from ..tagset import upos_options
from .network import sentence_lengths
from .proposals import Proposal
from .tagger import Tagger

Bindings = Mapping[int, Sequence[Binding]]  # by the word's place in its Doc's `Words`


def strongest(bindings: Sequence[Binding], field: str) -> list[Binding]:
    """A word's bindings of one field, weakest first: a value of the input beats any rule."""
    return sorted((b for b in bindings if b.field == field), key=lambda b: not b.origin)


def bound_head(words: Words, word: int, bindings: Sequence[Binding]) -> int | None:
    """The place of the word's bound head. A root has its own, and -1 is for no word at all."""
    if heads := strongest(bindings, HEAD):
        return _place_of(words, word, heads[-1])
    is_root = [b.value.lower() == "root" and not b.only_with for b in strongest(bindings, RELATION)]
    return word if is_root and is_root[-1] else None


def _place_of(words: Words, word: int, binding: Binding) -> int:
    offset = words.offsets[word] + int(binding.value)
    place = bisect_left(words.offsets, offset)
    return place if words.offsets[place : place + 1] == [offset] else -1


def narrow_options(tagger: Tagger, words: Words, word: int, row: Any, kept: dict[str, str]) -> None:
    """Leave in `row` the options that have the kept values, or make one that has."""
    form, cohort = words.forms[word], current_cohorts(some_words(words, [word]), tagger.name)[0]
    inventory = tagger.inventory
    options = row[row["tag"] >= 0]

    def having(name: str) -> Any:
        analyses = tagger.analyses([form] * len(options), [cohort] * len(options), options)
        return options[[getattr(analysis, name) == kept[name] for analysis in analyses]]

    def made(msd: str) -> Any:
        new = options[:1].repeat(len(upos_options(msd)))
        new["tag"], new["upos"] = inventory.ids[msd], list(map(UPOS_NAMES.index, upos_options(msd)))
        new["lemma"] = lemma_key(tagger.analyses([form], [cohort], new[:1])[0].lemma)
        return new[: len(row)]

    if kept.get("msd") in inventory.ids:
        options = having("msd") if len(having("msd")) else made(kept["msd"])
    if kept.get("upos") in UPOS_NAMES:
        if not len(having("upos")) and "msd" not in kept:
            options = made(tagger.likeliest_with(words, word, kept["upos"]))
        options = having("upos") if len(having("upos")) else options
        options["upos"] = UPOS_NAMES.index(kept["upos"])
    for name in ("lemma", "feats"):
        if name in kept and len(having(name)):
            options = having(name)
    if "lemma" in kept:
        options["lemma"] = lemma_key(kept["lemma"])
    options["cost"] -= options["cost"][0]
    row["tag"] = -1
    row[: len(options)] = options


def impose(proposal: Proposal, options: Any, arcs: Ints, labels: Mapping[str, int]) -> None:
    """Change a Doc's `options` and `arcs`, as the solver takes them, to hold its bindings."""
    words, tagger = proposal.words, proposal.tagger
    windows = window_lengths(sentence_lengths([words]))
    starts, sizes = starts_of(windows).repeat(windows), windows.repeat(windows)
    for word, own in proposal.bindings.items():
        row, favourite = options[word], options[word, 0]["tag"]
        if kept := kept_values(own):
            narrow_options(tagger, words, word, row, kept)
            arcs[word, 3] |= row[0]["tag"] != favourite
        for binding in strongest(own, RELATION):
            tag = tagger.inventory.ids.get(binding.only_with)
            chosen = row["tag"] == tag if binding.only_with else slice(None)
            row["label"][chosen] = 0 if binding.value.lower() == "root" else labels[binding.value]
        arcs[word, 3] |= row[0]["label"] not in (FREE, arcs[word, 1])
        head = bound_head(words, word, own)
        if head is not None and 0 <= head - starts[word] < sizes[word]:
            arcs[word, 2] = -1 if head == word else head - starts[word]


def apply_far_arcs(words: Words, bindings: Bindings, heads: Ints, labels: list[str]) -> None:
    """Set the bound arcs that lead out of their window, which the search cannot see."""
    for word, own in bindings.items():
        start, end = _sentence_of(words, word)
        head = bound_head(words, word, own)
        if head is not None and start <= head < end and head not in (word, start + heads[word]):
            before, heads[word] = heads[word], head - start
            if tree_fault(heads[start:end].tolist()):
                heads[word] = before
        relations = [b.value for b in strongest(own, RELATION) if not b.only_with]
        if relations and heads[word] >= 0 and relations[-1].lower() != "root":
            labels[word] = relations[-1]


def warn_of_conflicts(
    words: Words, bindings: Bindings, heads: Ints, labels: list[str], is_broken: Ints
) -> None:
    """One warning for each sentence in which rules, or kept arcs, cannot all hold."""
    troubled: dict[tuple[int, int], set[int]] = {}
    for word, own in bindings.items():
        start, end = _sentence_of(words, word)
        head = word if heads[word] < 0 else start + heads[word]
        tag = words.doc[words.indices[word]].tag_
        wanted = {_place_of(words, word, b) for b in strongest(own, HEAD)} - {head}
        relations = {b.value.lower() for b in strongest(own, RELATION) if b.only_with in ("", tag)}
        is_unmet = wanted or relations - {labels[word].lower()}
        if is_unmet or is_broken[word] and any(binding.origin for binding in own):
            found = troubled.setdefault((start, end), set())
            found.add(word)
            # The arcs that would have closed a cycle, and the root that is in the way.
            for above in wanted | ({word} if "root" in relations else set()):
                while start <= above < end:
                    found.add(above)
                    above = -1 if heads[above] < 0 else start + heads[above]
    for (start, end), found in troubled.items():
        arcs = [
            b for word in sorted(found) for b in bindings.get(word, ()) if b.field not in TAG_FIELDS
        ]
        names = ", ".join(dict.fromkeys(b.origin or "the kept arcs" for b in arcs))
        text = " ".join(words.forms[start : min(end, start + 12)])
        warnings.warn(
            f"These cannot all hold in one valid tree of {text!r}: {names}.",
            InputWarning,
            stacklevel=1,
        )


def _sentence_of(words: Words, word: int) -> tuple[int, int]:
    after = bisect_right(words.bounds, word)
    return words.bounds[after - 1], words.bounds[after]
