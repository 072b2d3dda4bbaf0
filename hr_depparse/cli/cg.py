"""`hr-depparse cg`. It imports neither spaCy nor numpy, so it starts at once."""

import re
import sys
import warnings
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from ..limits import InputWarning
from ..text.decoding import InputError, check_encoding
from .files import file_source, open_output

_CROATIAN_GRAMMAR = Path(__file__).parent.parent / "grammar" / "croatian.cg3"
_RANGE = re.compile(r"([1-9][0-9]{0,3})(?:-([1-9][0-9]{0,3}))?")
_APERTIUM = "Of the Apertium stream"


class StreamFormat(str, Enum):
    CG = "cg"
    APERTIUM = "apertium"


def cg(
    grammar: Annotated[
        Path | None,
        typer.Option("--grammar", "-g", help="A CG-3 grammar. [default: the Croatian one]"),
    ] = None,
    trace: Annotated[
        bool,
        typer.Option("--trace", "-t", help="Keep removed readings, and name the rules that acted."),
    ] = False,
    encoding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The input's encoding, such as cp1250. [default: detected]"
        ),
    ] = None,
    stream: Annotated[
        StreamFormat, typer.Option(help="The format of input and output.")
    ] = StreamFormat.CG,
    sections: Annotated[
        str | None,
        typer.Option(
            metavar="NUMBERS",
            help="The SECTIONs to run: 3 for the first three, or such as 1,3-5. [default: all]",
        ),
    ] = None,
    soft_limit: Annotated[
        int, typer.Option(min=1, help="Cohorts after which a soft delimiter ends a window.")
    ] = 300,
    hard_limit: Annotated[
        int, typer.Option(min=1, help="Cohorts after which a window ends in any case.")
    ] = 500,
    surface_case: Annotated[
        bool,
        typer.Option("--surface-case", help=f"{_APERTIUM}: give lemmas the capitals of the form."),
    ] = False,
    no_forms: Annotated[
        bool, typer.Option("--no-forms", help=f"{_APERTIUM}: write the readings alone.")
    ] = False,
    generation: Annotated[
        bool, typer.Option("--generation", help=f"{_APERTIUM}: write no tags, ^ or $.")
    ] = False,
    first_reading: Annotated[
        bool, typer.Option("--first-reading", help=f"{_APERTIUM}: write one reading for a word.")
    ] = False,
) -> None:
    """Run a Constraint Grammar on a stream, from standard input to standard output."""
    from ..cg import ApertiumFormat, StreamProcessor, read_grammar
    from ..cg.encodings import ColourFilter, copy_as_utf8

    encoding = check_encoding(encoding) if encoding else None
    apertium = ApertiumFormat(surface_case, not no_forms, generation, first_reading)
    is_apertium = stream == StreamFormat.APERTIUM
    if not is_apertium and apertium != ApertiumFormat():
        raise InputError(
            "--surface-case, --no-forms, --generation and --first-reading need --stream apertium."
        )
    if sys.stdin is None:
        raise InputError("Standard input is closed.")
    source = file_source(Path("-"))
    colours = ColourFilter()
    try:
        processor = StreamProcessor(
            read_grammar(grammar or _CROATIAN_GRAMMAR),
            trace=trace,
            apertium=apertium if is_apertium else None,
            sections=None if sections is None else _section_numbers(sections),
            soft_limit=soft_limit,
            hard_limit=hard_limit,
        )
        with source.open() as file, open_output(None, [source]) as output:

            def answer(piece: bytes) -> None:
                output.write(processor.feed(colours.strip(piece)))
                output.flush()

            # read1 does not wait for a full piece, so a window is answered as soon as it ends.
            read = file.read1  # type: ignore[attr-defined]
            copy_as_utf8(read, answer, source.name, encoding, nul_ends_line=is_apertium)
            output.write(processor.feed(colours.rest) + processor.finish())
    except ValueError as error:
        raise InputError(str(error)) from None
    if colours.has_text and not processor.cohort_count:
        advice = "--stream cg" if is_apertium else "--stream apertium"
        warnings.warn(
            f"{source.name} has no cohort, so no rule ran. For the other format, give {advice}.",
            InputWarning,
            stacklevel=1,
        )


def _section_numbers(written: str) -> list[int]:
    """As in vislcg3, a number alone stands for all sections up to it."""
    numbers: list[int] = []
    for part in (f"1-{written}" if written.isdigit() else written).split(","):
        match = _RANGE.fullmatch(part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if last < first or (numbers and first <= numbers[-1]):
            raise InputError(
                f"--sections takes rising numbers from 1, such as 3 or 1,3-5, not {written!r}."
            )
        numbers += range(first, last + 1)
    return numbers
