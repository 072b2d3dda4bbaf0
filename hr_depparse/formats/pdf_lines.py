"""Makes lines of the characters that PDFium finds on a page."""

import math
import re
from ctypes import c_double
from typing import Any, NamedTuple

from .page_layout import Line

# PDFium joins a line that ends in a hyphen to the next, with one of these for the hyphen.
_LINE = re.compile("[^\r\n\x02\ufffe]+[\x02\ufffe]?")
_HYPHEN = re.compile("[\x02\ufffe]")
_MAYBE_MARK = re.compile(r"[0-9]{1,3}(?:,[0-9]{1,3})*\)?|[*†]+")
_TAKES_POWER = re.compile(r"(?:\d|(?<![^\W\d])[kdcm]?m)\Z")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# TeX may print an accent as a sign of its own. For each, the letters that it makes Croatian.
_ACCENTS = {"ˇ": ("cszCSZ", "čšžČŠŽ"), "´": ("cC", "ćĆ"), "¯": ("d", "đ")}
_SPACE = 0.15  # of the font's size: the least gap between two words
_ACCENT_REACH = 150  # characters; PDFium may put one at the end of its line


class _Place(NamedTuple):
    left: float
    right: float
    baseline: float
    size: float  # of the font


def lines_on(text_page: Any) -> list[Line]:
    """Without the marks of footnotes."""
    page = _Page(text_page)
    page.attach_accents()
    page.drop_note_marks()
    lines: list[Line] = []
    for found in _LINE.finditer(page.text):
        if line := page.line(*found.span()):
            lines.append(
                _joined(lines.pop(), line) if lines and _goes_on(lines[-1], line) else line
            )
    return lines


def _goes_on(line: Line, piece: Line) -> bool:
    """PDFium ends a line wherever a character is raised or lowered."""
    is_level = abs(piece.bottom - line.bottom) < 0.1 * line.height
    return is_level and -0.5 * line.height < piece.left - line.right < 1.5 * line.height


def _joined(line: Line, piece: Line) -> Line:
    text = line.text + " " * (piece.left - line.right > _SPACE * line.height) + piece.text
    return max(line, piece, key=lambda x: len(x.text))._replace(
        text=text, left=line.left, right=piece.right
    )


class _Page:
    def __init__(self, page: Any) -> None:
        from pypdfium2 import raw

        self._page, self._raw = page, raw
        codes = [raw.FPDFText_GetUnicode(page, i) for i in range(page.count_chars())]
        self.text = "".join(chr(code) if 0 < code < 0x110000 else " " for code in codes)
        self._written = list(self.text)  # what each character becomes

    def _place(self, i: int) -> _Place:
        x, y, matrix = c_double(), c_double(), self._raw.FS_MATRIX()
        self._raw.FPDFText_GetCharOrigin(self._page, i, x, y)
        self._raw.FPDFText_GetMatrix(self._page, i, matrix)
        size = self._raw.FPDFText_GetFontSize(self._page, i) * math.hypot(matrix.c, matrix.d)
        left, bottom, right, top = self._page.get_charbox(i, loose=True)
        # A font that is drawn from bitmaps may state any size.
        is_credible = 0.5 * (top - bottom) < size < 2 * (top - bottom)
        return _Place(left, right, y.value, size if is_credible else top - bottom)

    def line(self, start: int, end: int) -> Line | None:
        shown = [i for i in range(start, end) if not self.text[i].isspace()]
        kept = [i for i in shown if self._written[i]]
        if not kept:
            return None
        letters = [i for i in kept if self.text[i].isalpha()] or kept
        middle = self._place(letters[len(letters) // 2])
        words = _HYPHEN.sub("-", "".join(self._written[start:end]).strip())
        words = re.sub("  +", " ", words)
        words = words.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        right = max(self._place(i).right for i in (kept[-1], shown[-1]))
        return Line(words, self._place(shown[0]).left, right, middle.baseline, middle.size)

    def attach_accents(self) -> None:
        for found in re.finditer(f"[{''.join(_ACCENTS)}]", self.text):
            at, (bare, accented) = found.start(), _ACCENTS[found[0]]
            accent = self._place(at)
            nearby = range(max(0, at - _ACCENT_REACH), min(len(self.text), at + _ACCENT_REACH))
            letters = sorted((i for i in nearby if self.text[i] in bare), key=lambda i: abs(i - at))
            if (
                i := next((i for i in letters if _is_on(accent, self._place(i))), None)
            ) is not None:
                self._written[i], self._written[at] = accented[bare.index(self.text[i])], ""
                self._close_gaps(i)

    def _close_gaps(self, letter: int) -> None:
        """PDFium may take the step to an accent and back for a space."""
        own = self._place(letter)
        for step in (-1, 1):
            gap, i = [], letter + step
            while 0 <= i < len(self.text) and not self._written[i].strip():
                gap.append(i)
                i += step
            if gap and 0 <= i < len(self.text):
                other = self._place(i)
                distance = other.left - own.right if step > 0 else own.left - other.right
                if abs(distance) < _SPACE * own.size:
                    self._written[min(gap) : max(gap) + 1] = [""] * len(gap)

    def drop_note_marks(self) -> None:
        """A raised number after a digit or a unit, as in m², is a power, and stays raised."""
        for found in _MAYBE_MARK.finditer(self.text):
            start, end = found.span()
            before = self.text[max(0, start - 8) : start].rstrip()
            after = self.text[end : end + 4]
            beside = [max(0, start - 8) + len(before) - 1] * bool(before)
            beside += [end + len(after) - len(after.lstrip())] * bool(after.strip())
            mark = self._place(start)
            if any(_is_raised(mark, self._place(i)) for i in beside):
                is_power = found[0].isdigit() and _TAKES_POWER.search(before)
                self._written[start:end] = (
                    found[0].translate(_RAISED) if is_power else [""] * (end - start)
                )


def _is_on(accent: _Place, letter: _Place) -> bool:
    is_level = abs(accent.baseline - letter.baseline) < 0.5 * letter.size
    return is_level and letter.left < (accent.left + accent.right) / 2 < letter.right


def _is_raised(mark: _Place, other: _Place) -> bool:
    is_near = abs(mark.left - other.left) < 3 * other.size
    rise = mark.baseline - other.baseline
    return is_near and mark.size < 0.85 * other.size and 0.2 < rise / other.size < 0.7
