"""`hr_reconciler`: chooses tags, heads and relations together, so that they make one analysis."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy
from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.bindings import RELATION, kept_values
from ..annotations.gold import ROOT
from ..annotations.readings import current_cohorts
from ..annotations.tags import Analysis, rewrite_tags
from ..annotations.trees import write_trees
from ..annotations.vectors import Upstream
from ..annotations.words import some_words
from ..arrays import Ints, join_rows, split_by
from ..layers.arc_labels import weights_over_roles
from ..parsing.graph.windows import join_windows, window_lengths
from ..parsing.reconciling.constraints import DATA, build_tables, parse_lines
from ..parsing.reconciling.searcher import Search, Searcher, bind_words_apart
from ..parsing.reconciling.solver import FREE
from ..sources import read_text
from .base import PlainPipe
from .network import batch_of, listen, sentence_lengths
from .proposals import Proposal, proposal_of
from .settled import apply_far_arcs, impose, warn_of_conflicts

OUR_FILES = ("constraints.txt", "preferences.txt")


@Language.factory(
    "hr_reconciler",
    assigns=["token.tag", "token.pos", "token.morph", "token.lemma", "token.head", "token.dep"],
    default_config={
        "constraints": None,
        "extra_constraints": None,
        "weight": 0.5,
        "budget": 32,
        "upstream": "*",
    },
)
def make_reconciler(
    nlp: Language,
    name: str,
    constraints: str | None,
    extra_constraints: str | None,
    weight: float,
    budget: int,
    upstream: str,
) -> "Reconciler":
    pipe = Reconciler(
        name,
        constraints=constraints,
        extra_constraints=extra_constraints,
        weight=weight,
        budget=budget,
    )
    return listen(pipe, nlp, upstream)


class Decision(NamedTuple):
    proposal: Proposal
    retagged: dict[int, Analysis]
    heads: Ints
    labels: list[str]
    is_broken: Ints  # for each word, whether it is in a hard constraint that could not be kept


class Reconciler(PlainPipe):
    """It leaves a Doc alone unless `hr_tagger` and `hr_graph_parser` have both run on it."""

    def __init__(
        self,
        name: str = "hr_reconciler",
        *,
        constraints: str | Path | None = None,
        extra_constraints: str | Path | None = None,
        weight: float = 0.5,
        budget: int = 32,
    ) -> None:
        super().__init__(name)
        if not weight >= 0 or budget < 0:
            raise ValueError(
                f"The weight and budget of '{name}' must be 0 or more, not {weight} and {budget}."
            )
        self.weight, self.budget = weight, budget
        self.upstream = Upstream()
        main = [str(constraints)] if constraints else list(OUR_FILES)
        self._files = main + [str(extra_constraints)] * bool(extra_constraints)
        self._own_files = () if constraints else OUR_FILES
        self._texts: dict[str, str] = {}
        self._searcher: Searcher | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_texts": self.read_files(), "_searcher": None}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name,), self.__getstate__()

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        vars(self).update(attributes)

    def read_files(self) -> dict[str, str]:
        """The text of each constraints file: as it was saved, or else read and checked now."""
        saved = self._texts
        self._texts = {
            name: saved[name] if name in saved else self._read(name) for name in self._files
        }
        return self._texts

    def _read(self, name: str) -> str:
        try:
            text = read_text(DATA / name if name in self._own_files else Path(name))
        except OSError as error:
            raise ValueError(f"Cannot read the constraints {name!r}: {error.strerror}.") from None
        if name not in self._own_files:
            build_tables(parse_lines(text, name), [ROOT])
        return text

    @property
    def searcher(self) -> Searcher:
        if self._searcher is None:
            texts = self.read_files().items()
            lines = [line for name, text in texts for line in parse_lines(text, name)]
            self._searcher = Searcher(lines, self.weight)
        return self._searcher

    def predict(self, docs: Iterable[Doc]) -> list[Decision]:
        groups: dict[tuple[int, int], list[Proposal]] = {}
        for words in batch_of(docs):
            if proposal := proposal_of(words, self.upstream):
                groups.setdefault((id(proposal.tagger), id(proposal.parser)), []).append(proposal)
        return [decision for group in groups.values() for decision in self.decide(group)]

    def decide(self, proposals: list[Proposal]) -> Iterator[Decision]:
        """For the Docs that change, or that have bindings."""
        search = self._search_for(proposals)
        batch = [proposal.words for proposal in proposals]
        sizes, windows = list(map(len, batch)), window_lengths(sentence_lengths(batch))
        options = join_rows([proposal.tags.options for proposal in proposals]).copy()
        arcs = numpy.full((len(options), 4), FREE, "int32")
        arcs[:, 0] = join_rows([proposal.arcs.heads for proposal in proposals])
        arcs[:, 1] = [search.numbers[label] for each in proposals for label in each.arcs.labels]
        arcs[:, 3] = join_rows([proposal.tags.is_overruled for proposal in proposals])
        bind_words_apart(search, options, arcs[:, 0], windows)
        rows, given_arcs = split_by(options, sizes), split_by(arcs, sizes)
        for proposal, own, own_arcs in zip(proposals, rows, given_arcs):
            if proposal.bindings:
                impose(proposal, own, own_arcs, search.numbers)
            elif proposal.parser.decoder == "eisner":  # the search could make its arcs cross
                own_arcs[:, 2] = own_arcs[:, 0]
        roles = join_rows([proposal.arcs.roles for proposal in proposals])
        costs = [table for proposal in proposals for table in proposal.arcs.costs]
        found = search.solver.solve(options, arcs, roles, costs, self.budget)
        for proposal, own, given, result in zip(
            proposals, rows, given_arcs, split_by(found, sizes)
        ):
            is_same_tree = result[:, 1:3].tobytes() == given[:, :2].tobytes()
            if proposal.bindings or not is_same_tree or any(result[:, 0].tolist()):
                heads, labels = _tree(proposal, result, search)
                yield Decision(
                    proposal,
                    self._retagged(proposal, own, result[:, 0]),
                    heads,
                    labels,
                    result[:, 3],
                )

    def _search_for(self, proposals: list[Proposal]) -> Search:
        tagger, parser = proposals[0].tagger, proposals[0].parser
        bindings = (b for each in proposals for own in each.bindings.values() for b in own)
        more = {binding.value for binding in bindings if binding.field == RELATION}
        labeller = weights_over_roles(parser.model.get_ref("labeller"))
        labels = parser.labels
        return self.searcher.search(
            tagger.inventory.msds, labels, sorted(more - {"root", *labels}), labeller
        )

    def _retagged(self, proposal: Proposal, options: Any, chosen: Ints) -> dict[int, Analysis]:
        kept = {word: kept_values(own) for word, own in proposal.bindings.items()}
        places = sorted({*numpy.flatnonzero(chosen).tolist(), *filter(kept.get, kept)})
        words = some_words(proposal.words, places)
        cohorts = current_cohorts(words, self.name)
        analyses = proposal.tagger.analyses(words.forms, cohorts, options[places, chosen[places]])
        return {word: own._replace(**kept.get(word, {})) for word, own in zip(places, analyses)}

    def set_annotations(self, docs: Iterable[Doc], decisions: list[Decision]) -> None:
        for proposal, retagged, heads, labels, is_broken in decisions:
            rewrite_tags(proposal.words, retagged)
            write_trees(proposal.words, heads, labels)
            warn_of_conflicts(proposal.words, proposal.bindings, heads, labels, is_broken)

    def get_state(self) -> dict[str, Any]:
        return {"files": self.read_files(), "encoder": self.upstream.encoder_name}

    def set_state(self, state: dict[str, Any]) -> None:
        """A saved file is used only if a setting still names it."""
        self._texts, self._searcher = state["files"], None
        self.read_files()
        self.upstream.expect(state["encoder"])


def _tree(proposal: Proposal, found: Ints, search: Search) -> tuple[Ints, list[str]]:
    heads, labels = found[:, 1].copy(), list(map(search.labels.__getitem__, found[:, 2].tolist()))
    if len(proposal.arcs.costs) >= len(proposal.words.bounds):
        lengths = sentence_lengths([proposal.words])
        heads = join_windows(heads, labels, lengths, window_lengths(lengths))
        apply_far_arcs(proposal.words, proposal.bindings, heads, labels)
    return heads, labels
