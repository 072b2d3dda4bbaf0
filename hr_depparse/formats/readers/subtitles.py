"""Reads SRT, WebVTT and SubStation subtitles. A sentence may run over several cues."""

import html
import re
from bisect import bisect_right
from collections.abc import Iterator

from ...text.decoding import InputError
from ..passages import Cue, Item, block
from ..registry import Input, Reader

_TIMES = r"(?:\d+:)?\d\d?:\d\d?[.,]\d{1,3} *--> *\d"
_START = re.compile(rf"\s*(?:WEBVTT\b|\[Script Info\]|(?:\d+ *\n\s*)?{_TIMES})")
_ANY_TIMES = r"[ \t]*\d+:[\d:.,]+ *[-–—]+ *>"  # sound or broken
_VTT_CUE_START = re.compile(rf"(?m)(?:^[ \t]*\n.+\n)?^({_ANY_TIMES})")  # with any name above it
_VTT_ASIDE = re.compile(r"(?m)^[ \t]*\n(?:NOTE|STYLE|REGION)\b.*(?:\n[ \t]*\S.*)*")
_WORD_TIME = re.compile(r"<[\d:.]{9,}>")
_SENTENCE_END = re.compile(r"[^.][.?!][\"“”»«)]*\Z")
# In milliseconds: a pause that ends a paragraph after a sentence's end, and one that always does.
_PAUSE, _LONG_PAUSE = 2_000, 10_000


def read(source: Input) -> Iterator[Item]:
    text = ""
    cues: list[Cue] = []
    for start, end, words in _cues(source):
        pause = start - cues[-1].end if cues else 0
        if pause > _LONG_PAUSE or pause > _PAUSE and _SENTENCE_END.search(text[-9:]):
            yield from _paragraph(text, cues, source.name)
            text, cues = "", []
        text += ("\n" if words.startswith(("-", "–")) else " ") * bool(text)
        cues.append(Cue(len(text), start, end))
        text += words
    yield from _paragraph(text, cues, source.name)


def _paragraph(text: str, cues: list[Cue], name: str) -> Iterator[Item]:
    offsets, start = [cue.offset for cue in cues], 0
    for passage in block(text, name):
        start = text.index(passage.text, start)
        end = start + len(passage.text)
        own = cues[bisect_right(offsets, start) - 1 : bisect_right(offsets, end)]
        passage.cues = tuple(cue._replace(offset=cue.offset - start) for cue in own)
        start = end
        yield passage


def _check_times(text: str, kind: str, name: str) -> None:
    """The library would drop a cue with broken times, or take them for words."""
    from pysubs2.formats import get_format_class

    time = get_format_class(kind).TIMESTAMP  # type: ignore[attr-defined]
    for number, line in enumerate(text.split("\n"), 1):
        is_times = re.match(_ANY_TIMES, line) or re.search(r"\d *--> *\d+:", line)
        if is_times and len(time.findall(line)) != 2:
            raise InputError(f"the cue's times are broken: {line.strip()[:60]!r}.", name, number)


def _cues(source: Input) -> Iterator[tuple[int, int, str]]:
    import pysubs2

    text = re.sub("\r{1,2}\n?", "\n", "".join(source.lines)).rstrip()
    start = text.lstrip()[:10]
    kind = "vtt" if start.startswith("WEBVTT") else None if start.startswith("[Script") else "srt"
    if kind == "srt" and text and not _START.match(text):
        raise InputError(f"{source.name} does not start with a cue's number and times.")
    if kind:
        _check_times(text, kind, source.name)
        if kind == "vtt":  # the library would take notes and the names of cues for text
            text = _VTT_CUE_START.sub(r"\n0\n\1", _VTT_ASIDE.sub("", text))
        text += "\n\n0\n"  # or it would take a last line of digits for the next cue's number
    try:
        events = pysubs2.SSAFile.from_string(text, format_=kind).events
    except (pysubs2.Pysubs2Error, ValueError, KeyError) as error:
        raise InputError(f"{source.name} is not a sound subtitle file: {error}.") from None
    # Automatic captions time each word, and show a line again while the next one appears.
    is_rolling, shown = bool(_WORD_TIME.search(text)), ""
    for event in events:
        if event.is_comment or event.is_drawing:
            continue
        plain = html.unescape(_WORD_TIME.sub("", event.plaintext))
        lines = [" ".join(line.split()) for line in plain.split("\n") if line.strip()]
        if lines := lines[is_rolling and lines[:1] == [shown] :]:
            shown = lines[-1]
            # A dash opens another speaker's line. Any other break only fits the screen.
            yield event.start, event.end, re.sub("\n(?![-–])", " ", "\n".join(lines))


READER = Reader(
    read, (".srt", ".vtt", ".ass", ".ssa"), lambda head: bool(_START.match(head)), order=1
)
