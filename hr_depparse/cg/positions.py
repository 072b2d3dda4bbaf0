"""Reads the position of a contextual test, such as -1C, *1W or ccS."""

import re

from .scanner import Scanner
from .syntax import ALL_LEVELS, Context, Modifier
from .tags import is_pattern

A_POSITION = "a position such as -1, 1C or *1"

_POSITION = re.compile(r"[^\s;()]+")
_PIECE = re.compile(r"[0-9]+|r:.+|/(?:\*|-?[0-9]{1,9})$|.")
_MAX_OFFSET = 1_000_000
_UNSUPPORTED = {"B": "the bag of tags", "f": "optional numeric tags", "j": "a jump"}
_LETTERS = {
    "p": Modifier.PARENT,
    "c": Modifier.CHILD,
    "s": Modifier.SIBLING,
    "S": Modifier.SELF,
    "N": Modifier.NO_BARRIER,
    "<": Modifier.SPANS_LEFT,
    ">": Modifier.SPANS_RIGHT,
    "W": Modifier.SPANS_LEFT | Modifier.SPANS_RIGHT,
    "X": Modifier.SETS_MARK,
    "x": Modifier.FROM_MARK,
    "A": Modifier.AFFECTS,
    "w": Modifier.MERGES,
    "O": Modifier.SETS_ORIGIN,
    "o": Modifier.PASSES_ORIGIN,
    "D": Modifier.SEES_REMOVED,
    "d": Modifier.SEES_DELAYED,
    "I": Modifier.SEES_IGNORED,
    "T": Modifier.ACTIVE,
    "t": Modifier.INACTIVE,
    "L": Modifier.LEFT_BRACKET,
    "R": Modifier.RIGHT_BRACKET,
    "?": Modifier.UNPLACED,
}
ALONG_LINKS = Modifier.PARENT | Modifier.CHILD | Modifier.SIBLING | Modifier.RELATED


def read_position(scanner: Scanner, test: Context) -> None:
    written = scanner.peek(_POSITION)
    pieces = _PIECE.findall(written)
    if not pieces or not all(map(_is_known, pieces)) or written.upper() == "NOT":
        raise scanner.unexpected(A_POSITION)
    if written in ("O", "o"):
        raise scanner.error(f"the letter {written!r} is not a position; is it meant to be 0?")
    for piece in pieces:
        if piece in _UNSUPPORTED:
            raise scanner.unsupported(
                f"{piece!r} ({_UNSUPPORTED[piece]}) in the position {written!r}"
            )
    if pieces[-1].startswith("/"):
        level = pieces.pop()[1:]
        test.level = ALL_LEVELS if level == "*" else int(level)
    elif pieces[-1].startswith("r:"):
        test.relation = pieces.pop()[2:]
        test.modifiers |= Modifier.RELATED
        if is_pattern(test.relation):
            raise scanner.unsupported(f"the pattern in the position {written[:40]!r}")
    digits = "".join(filter(str.isdigit, pieces)) or "0"
    if len(digits) > 20 or int(digits) > _MAX_OFFSET:
        raise scanner.error(f"the position {written[:40]!r} is more than {_MAX_OFFSET} words away")
    test.offset = -int(digits) if "-" in pieces else int(digits)
    test.stars = 2 if set(re.findall(r"\*+", "".join(pieces))) == {"**"} else int("*" in pieces)
    test.careful = "C" in pieces
    test.absolute = "@" in pieces
    if not all(piece[0] in "0123456789-*C@" for piece in pieces):
        test.modifiers |= _modifiers(pieces)
    if test.modifiers and (fault := _fault_of(test)):
        raise scanner.error(f"the position {written[:40]!r} {fault}")
    if {"@", "<", ">"} <= set(pieces):
        raise scanner.unsupported("a position with all of @, < and >")
    scanner.take(_POSITION)


def _is_known(piece: str) -> bool:
    return len(piece) > 1 or piece in "0123456789-*C@lr" or piece in {**_LETTERS, **_UNSUPPORTED}


def _modifiers(pieces: list[str]) -> int:
    modifiers = 0
    for piece in pieces:
        modifiers |= _LETTERS.get(piece, 0)
    if pieces.count("p") > 1 or pieces.count("c") > 1:
        modifiers |= Modifier.WHOLE_LINE
    # l is "to the left", ll "the leftmost", and lll both.
    for letter, side, edge in (
        ("l", Modifier.LEFT, Modifier.LEFTMOST),
        ("r", Modifier.RIGHT, Modifier.RIGHTMOST),
    ):
        count = pieces.count(letter)
        modifiers |= side * (count % 2) | edge * (count > 1)
    return modifiers


def _fault_of(test: Context) -> str:
    def has_both(first: int, second: int) -> bool:
        return bool(test.modifiers & first and test.modifiers & second)

    if test.offset and test.modifiers & ALONG_LINKS:
        return "has both an offset and a dependency or relation"
    if test.offset and test.modifiers & (Modifier.LEFT_BRACKET | Modifier.RIGHT_BRACKET):
        return "has both an offset and L or R"
    if has_both(Modifier.PARENT, Modifier.LEFTMOST | Modifier.RIGHTMOST) and not (
        test.modifiers & Modifier.WHOLE_LINE
    ):
        return "has ll or rr, which go with pp and not with p"
    if has_both(Modifier.SETS_ORIGIN, Modifier.PASSES_ORIGIN):
        return "has both O and o"
    if has_both(Modifier.LEFT_BRACKET, Modifier.RIGHT_BRACKET):
        return "has both L and R"
    if has_both(Modifier.ACTIVE, Modifier.INACTIVE):
        return "has both T and t"
    return ""
