"""`hr-depparse tune`."""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from ..text.decoding import InputError
from .files import file_source, open_output
from .messages import say
from .user_files import GrammarOption, LexiconOption, add_user_files, user_files

_PAUSE = 5  # seconds between the lines of a log


def tune(
    train: Annotated[
        Path,
        typer.Argument(metavar="TRAIN", help="Corrected sentences: CoNLL-U, IOB2 or a DocBin."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Where the tuned pipeline goes.")
    ],
    model: Annotated[str, typer.Option(help="The pipeline to start from.")] = "default",
    dev: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Other annotated sentences, to score.")
    ] = None,
    rehearse: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Raw text whose analysis should stay. May be repeated."),
    ] = None,
    rounds: Annotated[int, typer.Option(min=1, help="The most passes over TRAIN.")] = 100,
    seed: Annotated[int, typer.Option(help="The random seed for the sentences' order.")] = 0,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a pipeline that is in DIR.")
    ] = False,
    grammar: GrammarOption = None,
    lexicon: LexiconOption = None,
) -> None:
    """Train a pipeline on corrected sentences, and keep the rest of what it knows."""
    paths = [train, *filter(None, [dev]), *(rehearse or [])]
    if Path("-") in paths:
        raise InputError("tune reads files, not standard input (-).")
    sources, own_files = list(map(file_source, paths)), user_files(grammar, lexicon)
    inputs = [*paths, *filter(None, (grammar, lexicon))]
    with open_output(None, sources) as out, _new_folder(output, force, inputs) as folder:
        from ..training import tuning
        from .pipeline import load_pipeline

        nlp = load_pipeline(model)
        add_user_files(nlp, own_files, model)
        try:
            with _progress() as progress:
                report = tuning.tune(
                    nlp,
                    train,
                    dev=dev,
                    texts=rehearse or [],
                    rounds=rounds,
                    seed=seed,
                    progress=progress,
                )
        except (ImportError, ValueError) as error:  # a missing extra, a grammar that never settles
            raise InputError(str(error)) from None
        nlp.to_disk(folder)
    out.write(f"{report}\n".encode("utf-8", "replace"))


@contextmanager
def _new_folder(path: Path, force: bool, inputs: list[Path]) -> Iterator[Path]:
    """A folder that takes the name `path` only once it is complete."""
    target = Path(os.path.realpath(path))
    _check_replaceable(path, force, inputs)
    try:
        work = Path(tempfile.mkdtemp(".tmp", f".{target.name[:40]}.", target.parent))
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    new, old = work / "new", work / "old"
    try:
        yield new
        _check_replaceable(path, force, inputs)  # a long time has passed
        if target.exists():
            target.rename(old)
        new.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        shutil.rmtree(work, ignore_errors=True)


def _check_replaceable(path: Path, force: bool, inputs: list[Path]) -> None:
    if not path.exists():
        return
    is_pipeline = all((path / name).is_file() for name in ("config.cfg", "meta.json"))
    if not path.is_dir() or not is_pipeline and any(path.iterdir()):
        raise InputError(f"{path} exists, and is no pipeline's folder. Name a new one.")
    if is_pipeline and not force:
        raise InputError(f"{path} holds a pipeline already. Give --force to replace it.")
    for file in (*inputs, Path.cwd()):
        if file.resolve().is_relative_to(path.resolve()):
            raise InputError(f"{path} cannot be replaced, as {file} is in it. Name a new one.")


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    """A status line on a terminal, and elsewhere a line now and then, as suits a log."""
    from rich.console import Console

    from .progress import is_terminal

    if is_terminal(sys.stderr):
        with Console(stderr=True).status("Reading") as status:
            yield status.update
        return
    told = -float("inf")

    def tell(line: str) -> None:
        nonlocal told
        if time.monotonic() - told >= _PAUSE:
            told = time.monotonic()
            say(line)

    yield tell
