"""`hr-depparse parse`."""

import sys
from contextlib import closing, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from ..formats.registry import ReadOptions, writer, writer_names
from ..formats.unpacking import suffix_of
from ..text.decoding import InputError, check_encoding
from .files import Source, file_source, open_output, packed_output, text_source
from .messages import warn
from .options import (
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
from .options import InputFormat as InputFormat
from .platforms import end_of_typing, expand_wildcards
from .processes import has_thread_setting, one_thread
from .user_files import GrammarOption, LexiconOption, user_files

if TYPE_CHECKING:
    from .batches import Settings

_UNWRITTEN_SUFFIXES = (
    *(".xlsx", ".xls", ".ods", ".tsv", ".parquet", ".spacy", ".xml", ".tei"),
    *(".docx", ".doc", ".odt", ".rtf", ".pdf", ".md", ".zip", ".zst", ".tar", ".tgz", ".7z"),
)


def parse(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="With no file, or -, standard input is read."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="Parse this text instead of a file.")] = None,
    input_format: InputFormatOption = None,
    output_format: Annotated[
        OutputFormat | None,
        typer.Option(
            "--format",
            help="The output format. Default: by -o's suffix, table on a terminal, else conllu.",
        ),
    ] = None,
    model: Annotated[
        str, typer.Option(help="A bundled pipeline, or any spaCy pipeline's folder or package.")
    ] = "default",
    encoding: Annotated[
        str | None,
        typer.Option(help="The input's encoding, such as windows-1250. Default: detected."),
    ] = None,
    k_best: Annotated[
        int | None,
        typer.Option(min=1, max=10_000, metavar="N", help="Write each sentence's N best trees."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="The file to write. It changes only if the run succeeds."
        ),
    ] = None,
    jobs: Annotated[
        int,
        typer.Option(
            "--jobs", "-j", min=1, metavar="N", help="Use N processes. The output is the same."
        ),
    ] = 1,
    text_field: TextFieldOption = None,
    id_field: IdFieldOption = None,
    offsets: OffsetsOption = False,
    keep: KeepOption = False,
    grammar: GrammarOption = None,
    lexicon: LexiconOption = None,
    language: LanguageOption = PageLanguage.en,
) -> None:
    """Analyse Croatian text: lemmas, tags and a dependency tree for each sentence."""
    if text is not None and (files or encoding):
        raise InputError(f"--text does not go with {'files' if files else '--encoding'}.")
    if k_best and output_format == "cg":
        raise InputError("--k-best does not go with --format cg, which has no trees.")
    if k_best and keep:
        raise InputError("--k-best does not go with --keep: the other trees would not keep it.")
    if encoding is not None:
        encoding = check_encoding(encoding)
    if text is None:
        sources = [file_source(path) for path in expand_wildcards(files or [Path("-")])]
    else:
        sources = [text_source(text)]
    reading = ReadOptions(input_format and input_format.value, encoding, text_field, id_field)
    own_files = user_files(grammar, lexicon)
    guarded = [*sources, *map(file_source, filter(None, (grammar, lexicon)))]
    threads = nullcontext() if jobs == 1 and has_thread_setting() else one_thread()
    with threads, open_output(None if str(output) == "-" else output, guarded) as out:
        from .batches import Settings

        chosen = output_format.value if output_format else _default_format(output, out)
        check_language(language, chosen)
        settings = Settings(model, chosen, k_best, offsets, keep, language.value, own_files)
        with packed_output(out, output) as packed:
            _run(sources, reading, settings, jobs, packed)


def _default_format(output: Path | None, out: BinaryIO) -> str:
    suffix = suffix_of(output.name) if output else ""
    if suffix in _UNWRITTEN_SUFFIXES:
        warn(f"{output} gets CoNLL-U, since there is no writer for {suffix}. See --format.")
    named = (name for name in writer_names() if suffix and suffix in writer(name).suffixes)
    return next(named, "table" if out.isatty() else "conllu")


def _run(
    sources: list[Source], reading: ReadOptions, settings: "Settings", jobs: int, out: BinaryIO
) -> None:
    from ..formats.sentence import SentenceIds
    from .batches import make_batches, read_items
    from .jobs import run_batches
    from .progress import ProgressBar, is_terminal

    sizes = [source.status.st_size for source in sources if source.status]
    is_typed = not any(source.is_file for source in sources) and is_terminal(sys.stdin)
    if is_typed and sources[0].name != "--text":
        print(
            f"Type or paste text, then press {end_of_typing()} on an empty line.", file=sys.stderr
        )
    total = sum(sizes) if len(sizes) == len(sources) else None
    on_screen = out.isatty()
    bar = ProgressBar(total, shown=is_terminal(sys.stderr) and not is_typed)
    items = (
        item
        for source in sources
        for item in read_items(
            source, reading.input_format, reading.encoding, bar.advance, reading[2:], settings
        )
    )
    results = run_batches(make_batches(items), settings, jobs)
    with bar, SentenceIds() as ids, closing(results):
        finisher = writer(settings.output_format).finisher(ids, settings.writing)
        for result in results:
            if on_screen:
                bar.hide()
            for message in result.warnings:
                warn(message)
            if result.error:
                raise InputError(result.error)
            if result.drafts:  # or a packed file's bytes would depend on the jobs
                out.writelines(finisher.pieces(result.drafts))
                out.flush()
        out.writelines(finisher.last_pieces())
