"""Which pipes a Doc goes on to, so that a pipe can spare work that a later one would replace.

spaCy does not tell a pipe what comes after it. `nlp.pipeline` cannot tell either: it misses the
`disable` of one call, a pipe that is called by hand, and one that was sourced into another
pipeline. A pipe that trusted it would then leave a Doc with no tree or no clauses.

So this reads the call stack. `nlp(text)` and `run_pipes` have the pipes in local variables, and in
`nlp.pipe` each pipe is called by the next. If the stack has any other shape, as it may in a later
spaCy, the answer is that nothing follows, and the pipe does all its work.
"""

import sys
from collections import deque
from collections.abc import Sequence
from types import FrameType
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from .base import StoredPipe


def run_pipes(pipes: Sequence[Any], docs: list[Doc]) -> None:
    """Run the pipes in turn on one batch. `pipes_after` reads `pipes` and `proc` by name."""
    for proc in pipes:
        if isinstance(proc, StoredPipe):
            proc.annotate(docs)
        else:
            deque(proc.pipe(docs), maxlen=0)


def pipes_after(pipe: object) -> list[Any]:
    """The pipes that will run, in order, on the Docs that `pipe` is working on."""
    found: list[Any] = []
    frame: FrameType | None = sys._getframe(1)
    while frame and (code := frame.f_code) is not Language.pipe.__code__:
        if code is Language.__call__.__code__ or code is run_pipes.__code__:
            call = frame.f_locals
            if not found and call.get("proc") is pipe:
                found = list(call.get("pipes") or _enabled_pipes(call))
                found = found[found.index(pipe) :] if pipe in found else []
            break
        if code.co_name == "_pipe" and frame.f_globals.get("__name__") == "spacy.util":
            found.append(frame.f_locals.get("proc"))
        frame = frame.f_back
    return found[1:] if found and found[0] is pipe else []


def _enabled_pipes(call: dict[str, Any]) -> list[Any]:
    if "disable" not in call:
        return []
    nlp, disabled = call["self"], call["disable"]
    try:  # `nlp.pipeline` is slow to make
        return [
            p for name, p in nlp._components if name not in nlp._disabled and name not in disabled
        ]
    except AttributeError:
        return []
