"""Finds the paragraphs on printed pages, from where their lines stand."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..tokenization.lines import item_marker

_PAGE_NUMBER = re.compile(
    r"(?i)[-–— ]*(?:(?:str|stranica|strana|page)\.? *)?(?:\d{1,4}|(?-i:[ivx]{1,6}))"
    r"(?: *(?:/|od|of) *\d{1,4})?[-–— ]*"
)
_NUMBER = re.compile(r"\d{1,4}")
_NOTE_NUMBER = re.compile(r"(?m)^\d{1,3} ?(?=[A-ZČĆĐŠŽ„][^\W\d]|[A-ZČĆĐŠŽ]\. |[AIKOSU] )")
_EDGE_LINES = 2  # at the top and at the bottom
_NEARBY = (-2, -1, 1, 2)  # left and right pages may have different heads
_NOTE_SIZE = 0.93  # of the usual size at most; Word sets notes in 10 points under text in 11
_STOPS = tuple('.?!…:"”“«»)')


class Line(NamedTuple):
    """In points, from the page's lower left corner."""

    text: str
    left: float
    right: float
    bottom: float  # its baseline
    height: float  # the size of its font


def paragraphs_on(pages: list[list[Line]]) -> Iterator[str]:
    """Without running heads and page numbers. A footnote follows the paragraph that it breaks."""
    heights: Counter[int] = Counter()
    for line in (line for page in pages for line in page):
        heights[round(line.height)] += len(line.text)
    height = max(1, heights.most_common(1)[0][0])
    pitch = _usual_pitch(pages, height)
    edges = [_edge_lines(page, pitch) for page in pages]
    paragraph: list[str] = []
    notes: list[str] = []
    last, had_room = None, False
    bodies = (
        [x for x in page if x not in edges[number] or not _is_furniture(x, number, edges)]
        for number, page in enumerate(pages)
    )
    for body in (column for page in bodies for column in _columns(page)):
        end = len(body)
        while end and body[end - 1].height < _NOTE_SIZE * height:
            end -= 1
        body, below = (body[:end], body[end:]) if end else (body, [])
        for i, line in enumerate(body):
            if last and _starts_paragraph(last, line, had_room, pitch / height, is_first=i == 0):
                yield from ["\n".join(paragraph), *notes]
                paragraph, notes = [], []
            paragraph.append(line.text)
            last, had_room = line, _has_room(line, body[max(0, i - 6) : i + 7])
        notes += filter(None, _NOTE_NUMBER.split("\n".join(line.text for line in below)))
    yield from ["\n".join(paragraph), *notes]


def _columns(page: list[Line]) -> Iterator[list[Line]]:
    """The text goes on in a new column where it jumps up and to the right."""
    starts = [
        i
        for i, (last, line) in enumerate(pairwise(page), 1)
        if line.bottom - last.bottom > 5 * line.height and line.left > last.right
    ]
    return (page[start:end] for start, end in pairwise([0, *starts, len(page)]))


def _usual_pitch(pages: list[list[Line]], height: int) -> float:
    """The distance between the lines of a paragraph: the least that is common."""
    steps = Counter(
        round(above.bottom - below.bottom)
        for page in pages
        for above, below in pairwise(page)
        if above.bottom - below.bottom > 0.7 * height and not above.text.endswith(_STOPS)
        if round(above.height) == round(below.height) == height
    )
    most = max(steps.values(), default=0)
    return min((step for step, count in steps.items() if count > most / 3), default=1.15 * height)


def _edge_lines(page: list[Line], pitch: float) -> list[Line]:
    """The highest and lowest lines, if a gap parts them from the rest."""
    found = []
    by_height = sorted(page, key=lambda line: line.bottom)
    for lines in (by_height, by_height[::-1]):
        for count in range(1, _EDGE_LINES + 1):
            pair = lines[count - 1 : count + 1]
            if len(pair) == 1 or pair and abs(pair[0].bottom - pair[1].bottom) > 1.3 * pitch:
                found += lines[:count]
    return found


def _is_furniture(line: Line, page: int, edges: list[list[Line]]) -> bool:
    """Whether it is a page number, or stands on a page nearby too, but for that page's number."""
    if _PAGE_NUMBER.fullmatch(line.text):
        return True
    for step in _NEARBY:
        for other in edges[page + step] if 0 <= page + step < len(edges) else []:
            is_alike = _NUMBER.sub("0", other.text) == _NUMBER.sub("0", line.text)
            if is_alike and abs(other.bottom - line.bottom) < 2:
                numbers = zip(_NUMBER.findall(other.text), _NUMBER.findall(line.text))
                steps = {int(theirs) - int(ours) for theirs, ours in numbers}
                # "Članak 5." is a heading, even where "Članak 6." tops the next page.
                if steps <= {0} or steps <= {0, step} and not line.text.endswith("."):
                    return True
    return False


def _has_room(line: Line, around: list[Line]) -> bool:
    """Whether it stops well short of its column's right edge."""
    column = [other for other in around if other.left < line.right and other.right > line.left]
    left = min((other.left for other in column), default=line.left)
    right = max((other.right for other in column), default=line.right)
    return right - line.right > max(0.2 * (right - left), 6 * line.height)


def _starts_paragraph(last: Line, line: Line, had_room: bool, pitch: float, is_first: bool) -> bool:
    """`pitch` is in line heights. `is_first` says that `line` is at the top of a column."""
    drop = last.bottom - line.bottom
    is_next_column = is_first or drop < -0.5 * line.height
    if not is_next_column and drop > 1.25 * pitch * max(line.height, last.height):
        return True
    if line.text[0].islower() and not item_marker(line.text) or abs(drop) < 0.5 * line.height:
        return False
    if abs(line.height - last.height) > 0.12 * line.height:
        return True
    is_indented = not is_next_column and line.left - last.left > 0.8 * line.height
    return had_room or is_indented and last.text.endswith(_STOPS)
