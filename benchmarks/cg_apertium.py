"""Run the grammars of Debian's Apertium packages, and count where `cg-proc -w` differs.

    python benchmarks/cg_apertium.py hbs-eng:hr por-cat:pt

Each argument is an installed pair, and the locale whose program messages serve as its text.
"""

import gettext
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, zip_longest
from pathlib import Path

import typer

OURS = sys.executable, "-m", "hr_depparse", "cg", "--stream", "apertium", "--surface-case"


def message_words(locale: str) -> Iterator[str]:
    for path in sorted(Path("/usr/share/locale", locale, "LC_MESSAGES").glob("[!i]*.mo")):
        with path.open("rb") as file, suppress(UnicodeError):
            for message in getattr(gettext.GNUTranslations(file), "_catalog", {}).values():
                if re.fullmatch(r"[\w ,.]+", message):  # none of the stream's own marks
                    yield from (message.rstrip(".") + ".").split()


def output_of(*command: str | Path, given: bytes = b"") -> bytes:
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def main(pairs: list[str], words: int = 20_000) -> None:
    print("| Grammar | Cohorts | Changed by the grammar | Different |\n| --- | --: | --: | --: |")
    for pair, _, locale in (own.partition(":") for own in pairs):
        binary = next(Path("/usr/share/apertium").glob(f"*/{pair}.rlx.bin"), None)
        text = " ".join(islice(message_words(locale), words))
        if binary is None or not text:
            raise typer.BadParameter(f"No grammar {pair!r}, or no messages in {locale!r}.")
        analyser = binary.with_name(f"{pair}.automorf.bin")
        stream = output_of("lt-proc", "-w", analyser, given=text.encode() + b"\n")
        with tempfile.TemporaryDirectory() as folder:
            source, compiled = Path(folder, "dumped.cg3"), Path(folder, "dumped.bin")
            output_of("vislcg3", "-g", binary, "--grammar-only", "--grammar-out", source)
            output_of("cg-comp", source, compiled)
            theirs = output_of("cg-proc", "-w", compiled, given=stream).split(b"$")
            ours = output_of(*OURS, "--grammar", source, given=stream).split(b"$")
        changed, different = (
            sum(a != b for a, b in zip_longest(theirs, other))
            for other in (stream.split(b"$"), ours)
        )
        print(f"| `{pair}` | {len(theirs) - 1:,} | {changed:,} | {different:,} |", flush=True)


if __name__ == "__main__":
    typer.run(main)
