"""`hr_depparse`: a whole bundled pipeline as one component of the user's own."""

from collections.abc import Iterable
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import dict_to_dot, load_config_from_str, load_model_from_config

from .. import bundled
from ..annotations.noun_chunks import provide_noun_chunks
from .base import PlainPipe, batch_by_tokens
from .following import run_pipes

ASSIGNS = [
    *("token.is_sent_start", "token.tag", "token.pos", "token.morph", "token.lemma"),
    *("token.head", "token.dep", "doc.sents", "doc.spans"),
]
# Our pipes take strings from each Doc's own vocabulary, and the host has done the tokenizing.
_NOT_NEEDED = ["vocab", "tokenizer"]


@Language.factory(
    "hr_depparse",
    assigns=ASSIGNS,
    default_config={"pipeline": "default", "components": {}},
)
def make_whole_analysis(
    nlp: Language, name: str, pipeline: str, components: dict[str, dict[str, Any]]
) -> "WholeAnalysis":
    provide_noun_chunks(nlp.vocab)
    return WholeAnalysis(name, pipeline=pipeline, components=components)


class WholeAnalysis(PlainPipe):
    """Runs the pipes of a bundled pipeline in turn. `components` has their settings, by name."""

    def __init__(
        self,
        name: str,
        *,
        pipeline: str = "default",
        components: dict[str, dict[str, Any]] | None = None,
    ) -> None:
        super().__init__(name)
        bundled.pipeline_path(pipeline)  # a wrong name fails now, not at the first text
        self.pipeline = pipeline
        self.overrides = {"components": components} if components else {}
        self._nlp: Language | None = None

    @property
    def nlp(self) -> Language:
        """The pipeline inside. It loads on first use, as a saved one may yet take its place."""
        if self._nlp is None:
            self._nlp = bundled.load(self.pipeline, config=self.overrides, exclude=_NOT_NEEDED)
        return self._nlp

    def annotate(self, docs: list[Doc]) -> None:
        pipes = [pipe for _, pipe in self.nlp.pipeline]
        for batch in batch_by_tokens(docs, len(docs)):
            run_pipes(pipes, batch)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        examples = list(examples)
        scores: dict[str, Any] = {}
        for _, pipe in self.nlp.pipeline:
            scores |= pipe.score(examples, **kwargs)  # type: ignore[attr-defined]
        return scores

    def get_state(self) -> dict[str, Any]:
        return {
            "pipeline": self.pipeline,
            "config": self.nlp.config.to_str(),
            "pipes": self.nlp.to_bytes(exclude=_NOT_NEEDED),
        }

    def set_state(self, state: dict[str, Any]) -> None:
        self._nlp = None
        if state["pipeline"] == self.pipeline:  # else the setting was changed, and it wins
            overrides = dict_to_dot(self.overrides, for_overrides=True)
            nlp = load_model_from_config(load_config_from_str(state["config"], overrides))
            self._nlp = nlp.from_bytes(state["pipes"], exclude=_NOT_NEEDED)
