"""Reads one tag of a grammar."""

import re

from .patterns import translate_regex
from .scanner import Scanner
from .syntax import (
    CASELESS,
    LANDMARK,
    LITERAL,
    META,
    NUMERIC,
    REGEX,
    SET_NAME,
    VARIABLE,
    VARSTRING,
    WILDCARD,
    Tag,
)

ANY = Tag("*")
ANY_FORM = Tag('"<.*>"', WILDCARD)
ANY_LEMMA = Tag('".*"', WILDCARD)
ANY_SECONDARY = Tag("<.*>", WILDCARD)
_WILDCARDS = {tag.text: tag for tag in (ANY_FORM, ANY_LEMMA, ANY_SECONDARY)}

_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_IN_LIST = re.compile(rf"(?:{_QUOTED.pattern})?(?:[^\s;\\]|\\.)*")
_IN_BRACKETS = re.compile(rf"(?:{_QUOTED.pattern})?(?:[^\s;)\\]|\\.)*")
_ESCAPE = re.compile(r"\\(.)")
_MODIFIED = re.compile(r'(".*"|<.*>|/.*/)([rivl]{1,4})')
_NUMERIC = re.compile(r"<[^<>=:!]+[<>=:!]{1,2}(?:-?\.?[0-9][-.0-9]*|MIN|MAX)>")
_VARIES = re.compile(r"\$[1-9]|%[UuLl]|\{[^{}]+\}")
SET_IN_VARSTRING = re.compile(r"\{([^{}]+)\}")
MAGIC = re.compile(r"_(?:TARGET|MARK|ATTACHTO|LEFT|RIGHT|ENCL|SAME_BASIC|C[1-9])_")


def read_tag(scanner: Scanner, *, in_brackets: bool) -> Tag:
    start = scanner.position
    if scanner.at('"') and not scanner.peek(_QUOTED):
        raise scanner.error("this quotation mark is not closed on its line")
    if scanner.at("("):
        raise scanner.error("a tag cannot start with '('; is a ')' missing before it?")
    written = scanner.take(_IN_BRACKETS if in_brackets else _IN_LIST)
    if not written:
        raise scanner.unexpected("a tag or ')'" if in_brackets else "a tag or ';'")
    body = written.lstrip("^") or written
    try:
        tag = interpret_tag(_ESCAPE.sub(r"\1", body) if "\\" in body else body, body)
    except ValueError as error:
        raise scanner.error(str(error), start) from None
    return tag if body == written else tag._replace(fail_fast=True)


def _varstring(text: str, written: str) -> Tag:
    if not _VARIES.search(text):
        raise ValueError(f"the variable string {written} has no $1, %u or {{Set}} in it")
    return Tag(text, VARSTRING)


def _interpret_prefixed(prefix: str, text: str, written: str) -> Tag:
    if prefix == "VSTR":
        return _varstring(text, written)
    if prefix == "SET":
        return Tag(text, SET_NAME)
    if prefix == "META":
        tag = interpret_tag(text, written) if text[0] in '/<"' else None
        # In CG-3 anything but a regular expression is accepted, and matches nothing.
        return Tag(tag.text if tag and tag.kind == REGEX else "(?!)", META)
    if prefix == "LVAR":
        raise ValueError(f"the local variable {written} is not supported")
    if text == "*" or is_pattern(text) or any(map(is_pattern, text.split("=", 1))):
        raise ValueError(f"the pattern in the variable {written} is not supported")
    return Tag(text, VARIABLE)


def interpret_tag(text: str, written: str) -> Tag:
    """The tag that a text with no escapes stands for. A ValueError quotes it as `written`."""
    prefix, _, rest = text.partition(":")
    if rest and prefix in ("VSTR", "SET", "META", "VAR", "LVAR"):
        return _interpret_prefixed(prefix, rest, written)
    if text.endswith('"'):
        return Tag(text)
    if MAGIC.fullmatch(text):
        if text[2].isdigit():
            raise ValueError(f"the magic tag {written} is not supported")
        return Tag(text, LANDMARK)
    if _NUMERIC.fullmatch(text):
        return Tag(text, NUMERIC)
    modified = _MODIFIED.fullmatch(text)
    if not modified or len(set(modified[2])) < len(modified[2]):
        return Tag(text)
    text, modifiers = modified.groups()
    if "v" in modifiers:
        return _varstring(text + modifiers.replace("v", ""), written)
    if "l" in modifiers:
        raise ValueError(f"the line-matching tag {written} is not supported")
    if text in _WILDCARDS:
        # CG-3 takes ".*"ri for the two characters, not for a regular expression.
        return _WILDCARDS[text] if modifiers == "r" else Tag(text, CASELESS)
    slashed = text.startswith("/")
    if modifiers == "i":
        return Tag(text[1:-1] if slashed else text, CASELESS)
    try:
        return Tag(translate_regex(text[1:-1] if slashed else f"^{text}$", "i" in modifiers), REGEX)
    except ValueError as error:
        raise ValueError(f"in the regular expression {written}: {error}") from None


def is_pattern(text: str) -> bool:
    """Whether a text is written as "…"r, /…/i or the like."""
    return bool(_MODIFIED.fullmatch(text))


def is_form(tag: Tag) -> bool:
    return tag.text.startswith('"<') and tag.text.endswith('>"')


def is_lemma(tag: Tag) -> bool:
    quoted = len(tag.text) > 1 and tag.text[0] == tag.text[-1] == '"'
    return tag.kind in (LITERAL, CASELESS) and quoted and not is_form(tag)
