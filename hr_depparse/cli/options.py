"""The options that `parse` and `corpus` share."""

from enum import Enum
from typing import Annotated

import typer

from ..formats.registry import reader_names, writer_names
from ..text.decoding import InputError

InputFormat = Enum("InputFormat", {name: name for name in reader_names()}, type=str)  # type: ignore[misc]
OutputFormat = Enum("OutputFormat", {name: name for name in writer_names()}, type=str)  # type: ignore[misc]


class PageLanguage(str, Enum):
    en = "en"
    hr = "hr"


InputFormatOption = Annotated[
    InputFormat | None,
    typer.Option(
        metavar="NAME",
        help=f"One of: {', '.join(reader_names())}. Default: found from each file's name and "
        "content.",
    ),
]
TextFieldOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The text's column or key in CSV or JSON. Default: text."),
]
IdFieldOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The id's column or key. Default: id, else a number."),
]
OffsetsOption = Annotated[
    bool, typer.Option("--offsets", help="Say where each word stands in its document's text.")
]
KeepOption = Annotated[
    bool, typer.Option("--keep", help="Keep the values of CoNLL-U input, and fill in each _.")
]
LanguageOption = Annotated[PageLanguage, typer.Option(help="The language of the HTML page.")]


def check_language(language: PageLanguage, output_format: str) -> None:
    if language is not PageLanguage.en and output_format != "html":
        raise InputError("--language is that of the HTML page. Give --format html.")
