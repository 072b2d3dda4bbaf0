import bz2
import gzip
import io
import lzma
import tarfile
import textwrap
import zipfile

import pytest

from hr_depparse.formats import reading
from hr_depparse.formats.detection import detect
from hr_depparse.text.decoding import InputError

PARAGRAPH = "Ribari su se vratili u luku ranije nego obično, jer je bura ojačala. " * 4
ROW = "1\tDa\tda\tQ\tQr\t_\t0\tPred"


@pytest.mark.parametrize(
    ("name", "head", "expected"),
    [
        ("a.txt", "<3 Ana spava.", "text"),
        ("a.txt", "[Pljesak] Ana spava.", "text"),
        ("a.txt", '["Da", reče.]', "text"),
        ("a.txt", "1\nAna spava.\n", "text"),
        ("a.txt", "Ana, Ivo, Eva\nspavaju, rade, jedu\n", "text"),
        ("a.txt", f"{PARAGRAPH}\n\n{PARAGRAPH}", "text"),
        ("a.txt", textwrap.fill(PARAGRAPH * 3, 200), "text"),
        ("a.txt", f"Naslov\n{PARAGRAPH}\na) kruh\nb) sir\n{PARAGRAPH}", "paragraphs"),
        ("a.txt", "id;text\n1;Da.\n", "csv"),
        ("a.txt", "1\n00:00:01,000 --> 00:00:02,000\nDa.\n", "subtitles"),
        ("a.txt", "<p>Da.</p>\n", "html"),
        ("a.xml", '<?xml version="1.0"?>\n<html xmlns="x"><p>Da.</p></html>', "html"),
        ("a.xml", "<doc>\n<s>\nDa\n</s>\n</doc>\n", "vertical"),
        ("a.xml", "<doc>\n<s>Da.</s>\n<s>Ne.</s>\n</doc>\n", "xml"),
        ("a.html", "<article>Da.<br>Ne.</article>", "html"),
        ("a.md", "<div>Da.</div>\n", "markdown"),
        ("a.tsv", f"{ROW}\t_\t_\n\n", "conllu"),
        ("a.conll", f"{ROW}\t0\tPred\n\n", "conllx"),
        ("a.conll", f"{ROW}\n\n", "conllx"),
        ("a.conll", "Ana\tB-PER\nspava\tO\n", "iob2"),
        ("a.tsv", "Ana\tB-PER\nje\tO\nspavala\ncijeli\tO\ndan\tO\n", "iob2"),
        ("a.txt", "Grupa O\nVitamin O\n", "text"),
        ("A.JSON.GZ", "", "jsonl"),
    ],
    ids=range(23),
)
def test_by_name_and_content(name, head, expected):
    assert detect(name, head) == expected


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.txt", "Ana <i>spava</i>.", "has tags"),
        ("a.txt", "Da.\n\n" * 20_000 + r"\u010cita.", "has escapes"),
        ("a.txt", "Ana &amp; Ivo", "has character references"),
        ("a.txt", "## Naslov\n\nDa.", "has Markdown"),
        ("a.txt", r"\section{Uvod} Da.", "has LaTeX"),
        ("a.txt", "[[Zagreb]] je grad.", "has wiki markup"),
        ("a.txt", "1\tDa, tako.\n2\tNe.\n3\tMožda.\n", "has columns"),
        ("a.txt", "ime;komentar\nAna;Da, tako.\nIvo;Ne.\n", "has columns"),
        ("a.yaml", "a: Da.", "no reader for .yaml"),
    ],
    ids=range(9),
)
def test_what_is_not_read_is_warned_of_unless_it_is_called_text(read, name, content, cause):
    assert read(name, content, warning=cause) == read(name, content, input_format="text")


@pytest.mark.parametrize("text", ['{"text": 1} je objekt.', "<doc> je oznaka."])
def test_text_that_only_starts_like_data_is_shown_the_way(read, text):
    with pytest.raises(InputError, match="line 1: .* for plain text, use --input-format text"):
        read("a.txt", text)


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_packed_files(read, library):
    packed = library.compress(b'{"text": "Da."}\n') * 2
    assert [text for text, _ in read("bez-imena", packed)] == ["Da.", "Da."]
    with pytest.raises(InputError, match="cut short"):
        read("a", packed[:-9])
    with pytest.raises(InputError, match="a unpacks to more than 250 times"):
        read("a", library.compress(b"a " * 500_000) * 20)


def test_archives_are_refused_by_name(read):
    tar, zipped = io.BytesIO(), io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("a.txt", "Da.")
    for data, kind in ((tar, "tar"), (zipped, "ZIP")):
        with pytest.raises(InputError, match=f"a.txt is a {kind} archive"):
            read("a.txt", data.getvalue())


def test_a_text_too_long_for_spacy_comes_in_parts(read, monkeypatch):
    monkeypatch.setattr(reading, "LONGEST_TEXT", 1000)
    text = f" {PARAGRAPH}\r\n\r\n" * 20
    parts = read("a.txt", text)
    assert len(parts) > 5 and "".join(part for part, _ in parts) == text
    assert all(len(part) <= 1000 and text.startswith(part, m["text_offset"]) for part, m in parts)
