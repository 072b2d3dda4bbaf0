"""Finds a pipeline's pipes whatever their names, and inside a pipe that holds others."""

from collections.abc import Iterator
from typing import Any

from spacy.language import Language

from ..components.core import CorePipe
from ..components.whole_analysis import WholeAnalysis


def running_pipes(nlp: Language) -> Iterator[tuple[Language, str, Any]]:
    """Each with the pipeline that it is in, and its name there."""
    holders = set()  # the pipes of `core` share one
    for name, pipe in nlp.pipeline:
        holder = pipe.engine if isinstance(pipe, CorePipe) else pipe
        if not isinstance(holder, WholeAnalysis):
            yield nlp, name, pipe
        elif holder not in holders:
            holders.add(holder)
            yield from running_pipes(holder.nlp)
