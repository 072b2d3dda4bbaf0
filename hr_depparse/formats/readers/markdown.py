"""Reads Markdown as the page that it stands for, with its front matter as metadata."""

import re
from collections.abc import Iterator
from typing import Any

from ...text.decoding import InputError
from ..passages import Item
from ..registry import Input, Reader
from .html import HtmlBlocks


def read(source: Input) -> Iterator[Item]:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.footnote import footnote_plugin
    from mdit_py_plugins.front_matter import front_matter_plugin

    markdown = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
    markdown.use(footnote_plugin)
    text = "".join(source.lines).replace("\0", "")
    if re.match(r"---+\s+(#.*\s+)?[\w-]+:", text):  # else the dashes are a rule across the page
        markdown.use(front_matter_plugin)
    notes: dict = {}
    tokens = markdown.parse(text, notes)
    blocks = HtmlBlocks(source.name)
    if tokens and tokens[0].type == "front_matter":
        for key, value in _front_matter(tokens[0].content, source.name):
            blocks.add_meta(key, value)
    for token in tokens:
        if token.type == "inline" and token.children and token.children[-1].type == "text":
            # pandoc gives a heading its attributes so.
            last = token.children[-1]
            last.content = re.sub(r" \{[#.][^{}]*\}\Z", "", last.content)
    _keep_ordinals(tokens)
    return blocks.parse([markdown.renderer.render(tokens, markdown.options, notes)])


def _keep_ordinals(tokens: list[Any]) -> None:
    """To Markdown, a paragraph such as "1990. godine ..." is a list, and the year its marker."""
    lists: list[list[int]] = []  # the open ones, each with the places of its items
    for place, token in enumerate(tokens):
        if token.type == "ordered_list_open":
            lists.append([])
        elif token.type == "list_item_open" and token.info:
            lists[-1].append(place)
        elif token.type == "ordered_list_close":
            items = lists.pop()
            if len(items) > 1 and tokens[items[0]].info == "1":
                continue
            for item in items:
                marker, words = tokens[item], tokens[min(item + 2, place)].children
                if marker.markup == "." and words and words[0].content[:1].islower():
                    words[0].content = f"{marker.info}. {words[0].content}"


def _front_matter(text: str, name: str) -> Iterator[tuple[str, str]]:
    """Plain values and lists of them."""
    import yaml

    try:
        fields = yaml.load(text, yaml.BaseLoader) or {}  # every value stays a string
        pairs = list(fields.items())
    except (yaml.YAMLError, AttributeError, RecursionError):
        raise InputError("the front matter between the --- lines is not YAML.", name, 1) from None
    for key, value in pairs:
        values = value if isinstance(value, list) else [value]
        yield key, "; ".join(each for each in values[:100] if isinstance(each, str))


READER = Reader(read, (".md", ".markdown"))
