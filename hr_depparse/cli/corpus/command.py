"""The command's options."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ...text.decoding import InputError, check_encoding
from ..options import (
    IdFieldOption,
    InputFormatOption,
    KeepOption,
    LanguageOption,
    OffsetsOption,
    OutputFormat,
    PageLanguage,
    TextFieldOption,
    check_language,
)
from ..processes import one_thread
from ..user_files import GrammarOption, LexiconOption, user_files


def corpus(
    in_dir: Annotated[
        Path,
        typer.Argument(metavar="IN_DIR", help="A folder of files in any format that parse reads."),
    ],
    out_dir: Annotated[
        Path,
        typer.Argument(metavar="OUT_DIR", help="The folder that gets an output for each file."),
    ],
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", min=1, metavar="N", help="Local workers. Default: one for each core."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Use a running Dask cluster, as in tcp://HOST:8786."),
    ] = None,
    model: Annotated[
        str, typer.Option(help="A bundled pipeline, or any spaCy pipeline's folder or package.")
    ] = "default",
    input_format: InputFormatOption = None,
    encoding: Annotated[
        str | None, typer.Option(help="The files' encoding. Default: detected for each one.")
    ] = None,
    output_format: Annotated[
        OutputFormat | None, typer.Option("--format", help="The output format. Default: conllu.")
    ] = None,
    text_field: TextFieldOption = None,
    id_field: IdFieldOption = None,
    offsets: OffsetsOption = False,
    keep: KeepOption = False,
    grammar: GrammarOption = None,
    lexicon: LexiconOption = None,
    language: LanguageOption = PageLanguage.en,
    accept_new_model: Annotated[
        bool,
        typer.Option(
            "--accept-new-model",
            help="Resume a run that was begun with another model, as after an upgrade.",
        ),
    ] = False,
) -> None:
    """Parse a folder of files on many cores or machines. Run it again to resume."""
    if jobs and scheduler is not None:
        raise InputError("--jobs does not go with --scheduler: that cluster has its own workers.")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler is empty. Give an address, as in tcp://HOST:8786.")
    if encoding is not None:
        encoding = check_encoding(encoding)
    if not all(map(find_spec, ("dask", "distributed", "threadpoolctl"))):
        raise InputError(
            "corpus needs the cluster extra. In hr-depparse's source folder, run: "
            'pip install ".[cluster]"'
        )
    chosen = output_format.value if output_format else "conllu"
    check_language(language, chosen)
    with one_thread():
        from .run import Options, parse_corpus

        options = Options(
            model,
            input_format and input_format.value,
            encoding,
            fields=(text_field, id_field),
            output_format=chosen,
            offsets=offsets,
            keep=keep,
            language=language.value,
            files=user_files(grammar, lexicon),
            accepts_new_model=accept_new_model,
        )
        if not parse_corpus(in_dir, out_dir, options, jobs, scheduler):
            raise typer.Exit(1)
