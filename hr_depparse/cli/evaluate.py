"""`hr-depparse evaluate`."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..text.decoding import InputError, check_encoding
from .files import Source, file_source, open_output
from .user_files import GrammarOption, LexiconOption, UserFiles, add_user_files, user_files

if TYPE_CHECKING:
    from spacy.language import Language

    from ..evaluation import Evaluation
    from ..evaluation.treebank import Treebank
    from ..formats.sentence import Sentence


def evaluate(
    gold: Annotated[Path, typer.Argument(metavar="GOLD", help="The gold CoNLL-U or IOB2 file.")],
    model: Annotated[
        list[str] | None,
        typer.Option(help="A pipeline to run and score. With no --model or --system: default."),
    ] = None,
    system: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Any tool's CoNLL-U output, or - for standard input."),
    ] = None,
    gold_tokens: Annotated[
        bool, typer.Option("--gold-tokens", help="Give pipelines the gold words and sentences.")
    ] = False,
    train: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="CoNLL-U training data, whose words count as known. Default: the words that "
            "the first pipeline's lexicon lists.",
        ),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The files' encoding. Default: detected.")
    ] = None,
    brief: Annotated[
        bool, typer.Option("--brief", help="Leave the breakdowns out of the table.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not a table.")] = False,
    report: Annotated[
        Path | None,
        typer.Option(metavar="OUT.html", help="Also write a page with plots and wrong trees."),
    ] = None,
    grammar: GrammarOption = None,
    lexicon: LexiconOption = None,
    deriv_as_per: Annotated[
        bool, typer.Option("--deriv-as-per", help="Count the entity label DERIV_PER as PER.")
    ] = False,
) -> None:
    """Score pipelines or CoNLL-U files against a treebank. Repeat --model and --system to compare
    systems."""
    models = model or ([] if system else ["default"])
    if gold_tokens and not models:
        raise InputError("--gold-tokens needs a --model: a --system file has its own tokens.")
    if (grammar or lexicon) and not models:
        raise InputError(f"--{'grammar' if grammar else 'lexicon'} needs a --model to run in.")
    own_files = user_files(grammar, lexicon)
    paths = [gold, *(system or []), *(train or [])]
    if paths.count(Path("-")) > 1:
        raise InputError("Standard input (-) can stand for one file only.")
    if encoding is not None:
        encoding = check_encoding(encoding)
    gold_file = file_source(gold)
    outputs, training = ([file_source(path) for path in group or []] for group in (system, train))
    sources = [gold_file, *outputs, *training]

    with ExitStack() as stack:
        out = stack.enter_context(open_output(None, sources))
        page = stack.enter_context(open_output(report, sources)) if report else None
        systems, vocabulary = _score(
            gold_file, models, outputs, training, gold_tokens, encoding, own_files, deriv_as_per
        )

        from ..evaluation.report import format_report
        from ..evaluation.summary import summarise
        from ..evaluation.tables import format_summary

        summary = summarise(gold_file.name, systems, vocabulary)
        if page:
            page.write(format_report(summary, systems).encode("utf-8", "replace"))
    if as_json:
        text = json.dumps(summary, ensure_ascii=False, indent=2) + "\n"
    else:
        text = format_summary(summary, breakdowns=not brief)
    out.write(text.encode("utf-8", "replace"))


def _score(
    gold_file: Source,
    models: list[str],
    outputs: list[Source],
    training: list[Source],
    gold_tokens: bool,
    encoding: str | None,
    own_files: UserFiles,
    deriv_as_per: bool,
) -> tuple[dict[str, "Evaluation"], str | None]:
    """The systems by name, and where the known words came from."""
    from .. import evaluation
    from ..evaluation.treebank import build_treebank
    from ..evaluation.vocabulary import listed_by, seen_in
    from .pipeline import load_pipeline

    # Files first, so that a bad one fails before any pipeline has run.
    sentences = list(_read(gold_file, encoding))
    gold = build_treebank(gold_file.name, sentences)
    files = [build_treebank(source.name, _read(source, encoding)) for source in outputs]
    is_known = seen_in(s for t in training for s in _read(t, encoding)) if training else None
    vocabulary = ", ".join(source.name for source in training) or None
    pipelines = []
    for model in models:
        nlp = load_pipeline(model)
        add_user_files(nlp, own_files, model)
        pipelines.append(_run(nlp, model, sentences, gold_tokens))
        if is_known is None and (is_known := listed_by(nlp)):
            vocabulary = f"the lexicon of {model}"
    systems: dict[str, Evaluation] = {}
    for number, treebank in enumerate(pipelines + files, 1):
        name = f"{treebank.name} ({number})" if treebank.name in systems else treebank.name
        systems[name] = evaluation.evaluate(gold, treebank, is_known, deriv_as_per=deriv_as_per)
    return systems, vocabulary


def _read(source: Source, encoding: str | None) -> Iterator["Sentence"]:
    from ..formats.reading import read_annotated

    with source.open() as file:
        yield from read_annotated(file.read, source.name, encoding)


def _bare(gold: "Sentence") -> "Sentence":
    """A copy with none of the gold values that `parse` would pass on."""
    from ..formats.sentence import NO_SPACE, Sentence, has_space_after

    miscs = ("_" if has_space_after(row) else NO_SPACE for row in gold.rows)
    rows = [row | {"deps": "_", "misc": misc} for row, misc in zip(gold.rows, miscs)]
    return Sentence(rows, list(gold.comments))


def _run(nlp: "Language", name: str, gold: list["Sentence"], gold_tokens: bool) -> "Treebank":
    """The pipeline's output, by the same way as in `parse`."""
    from ..evaluation.reading import from_analyses, raw_text
    from ..formats.passages import Passage, given_sentence
    from ..formats.reading import read_passages
    from .pipeline import analyse

    passages: Iterator[Passage]
    if gold_tokens:
        passages = map(given_sentence, map(_bare, gold))
    else:
        passages = read_passages(iter(raw_text(gold).splitlines(keepends=True)), name, "text")
    with closing(analyse(nlp, passages)) as analyses:
        pairs = ((analysis.doc, analysis.sentences) for analysis in analyses)
        return from_analyses(name, pairs, respell=not gold_tokens)
