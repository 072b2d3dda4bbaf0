"""`hr-depparse lexicon`: the readings of a word, and the forms of each of its lemmas."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..text.decoding import InputError
from .files import open_output

if TYPE_CHECKING:
    from ..morphology.analyzer import Analyzer


def lexicon(
    word: Annotated[str, typer.Argument(metavar="WORD", help="A lemma, or any form of one.")],
    model: Annotated[
        str, typer.Option("--model", "-m", help="A bundled pipeline's name, or a saved pipeline.")
    ] = "default",
    own: Annotated[
        Path | None, typer.Option("--lexicon", metavar="FILE", help="A file of your own words.")
    ] = None,
) -> None:
    """Show the readings of a word, and all the forms of its lemmas."""
    from ..morphology.user_words import UserWords
    from ..tokenization.forms import word_form

    form = word_form(word.encode("utf-8", "replace").decode())
    if not form or " " in form:
        raise InputError(f"Give one word, not {word!r}.")
    analyzer = _analyzer_of(model)
    if own:
        analyzer.extra_words = UserWords.from_file(own)
    with open_output(None, []) as output:
        output.write("".join(f"{line}\n" for line in _lines(analyzer, form)).encode())


def _analyzer_of(model: str) -> "Analyzer":
    from .. import bundled
    from ..morphology.bundled_analyzer import saved_analyzer

    folder = (
        bundled.pipeline_path(model)
        if model in (*bundled.pipeline_names(), bundled.CORE)
        else Path(model)
    )
    try:
        return saved_analyzer(folder)
    except FileNotFoundError:
        raise InputError(f"--model {model!r} is no pipeline with the pipe hr_analyzer.") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def _lines(analyzer: "Analyzer", form: str) -> Iterator[str]:
    from ..morphology.reading import GUESSED
    from ..tagset import explain

    readings = analyzer.analyze(form)
    yield f"Readings of {form}"
    yield from _aligned([(r.lemma, r.msd, r.source, explain(r.msd) or "") for r in readings])
    lemmas = [reading.lemma for reading in readings if reading.source != GUESSED]
    if analyzer.knows_lemma(form):
        lemmas.insert(0, form)
    for lemma in dict.fromkeys(lemmas or [readings[0].lemma]):
        if table := analyzer.paradigm(lemma):
            yield ""
            yield f"Forms of {lemma}" + ("" if analyzer.knows_lemma(lemma) else " (guessed)")
            yield from _aligned([(m, ", ".join(own), explain(m) or "") for m, own in table.items()])


def _aligned(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
