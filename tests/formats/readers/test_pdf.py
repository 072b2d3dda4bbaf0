import io
import sys
from pathlib import Path

import pytest

from hr_depparse.formats.page_layout import Line, paragraphs_on
from hr_depparse.text.decoding import InputError

DOCUMENTS = Path(__file__).parents[2] / "data" / "documents"


def page(*lines):
    """A line ends at the margin unless it ends in a stop. An empty one is a gap."""
    return [
        Line(
            text.lstrip("^"),
            50,
            200 if text[-1] == "." else 500,
            800 - 14 * i,
            9 if text[0] == "^" else 12,
        )
        for i, text in enumerate(lines)
        if text
    ]


def test_heads_numbers_and_footnotes_break_no_sentence():
    pages = [
        page(
            "Glasnik 7", "", "Članak 1.", "", "Bura je", "puhala", "", "^Jak vjetar.", "", "- 1 -"
        ),
        page("Glasnik 8", "", "cijelu", "noć.", "Ujutro je", "stala.", "", "- 2 -"),
    ]
    found = [" ".join(text.split()) for text in paragraphs_on(pages)]
    assert found == ["Članak 1.", "Bura je puhala cijelu noć.", "Jak vjetar.", "Ujutro je stala."]


def test_a_footnote_under_the_first_of_two_columns():
    left = page("Bura je", "puhala", *[""] * 9, "^1Jak vjetar.")
    right = [x._replace(left=520, right=900) for x in page("cijelu", "noć.")]
    assert list(paragraphs_on([left + right])) == ["Bura je\npuhala\ncijelu\nnoć.", "Jak vjetar."]


def test_a_heading_at_the_top_of_each_page_stays():
    pages = [page(f"Članak {i}.", "", f"Bura {i * 7}", "puše", "jako.") for i in (1, 2, 3)]
    assert list(paragraphs_on(pages))[::2] == ["Članak 1.", "Članak 2.", "Članak 3."]


def test_pages_that_libreoffice_printed(nlp, read):
    def sentences(name):
        ((text, _),) = read(name, (DOCUMENTS / "pages" / name).read_bytes())
        return [[t.norm_ for t in s if not t.is_space] for s in nlp(text).sents]

    assert sentences("report.pdf") == sentences("report.txt")


def pdf(*pages):
    """Each page is a list of x, y, font size and text. In this font \\317 is ˇ and \\302 is ´."""
    font = "<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>>>"
    kids = " ".join(f"{3 + 2 * i} 0 R" for i in range(len(pages)))
    parts = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for page in pages:
        text = "".join(
            f"BT /F 1 Tf {size} 0 0 {size} {x} {y} Tm ({s}) Tj ET " for x, y, size, s in page
        )
        own = f"/MediaBox[0 0 600 800]/Resources{font}/Contents {len(parts) + 2} 0 R"
        parts += (
            f"<</Type/Page/Parent 2 0 R{own}>>",
            f"<</Length {len(text)}>>stream\n{text}\nendstream",
        )
    objects = "".join(f"{i} 0 obj\n{part}\nendobj\n" for i, part in enumerate(parts, 1))
    return f"%PDF-1.4\n{objects}trailer<</Root 1 0 R>>"


def test_footnotes_as_word_sets_them(blocks):
    step = 6.6  # a letter's width
    first = [
        *((0, 700, 11, "Bura"), (4 * step, 704, 7, "12"), (34.8, 700, 11, ", jaka kao nikada")),
        *((0, 686, 11, "prije, nosi 5 m"), (15 * step, 690, 7, "2"), (110, 686, 11, "krova")),
        *((0, 103, 6.5, "12"), (12, 100, 10, "Vjetar.")),
        (0, 88, 10, "13 Drugi."),
    ]
    found = blocks("a.pdf", pdf(first, [(0, 700, 11, "i svu slamu sa staje.")]))
    text = "Bura, jaka kao nikada\nprije, nosi 5 m² krova\ni svu slamu sa staje."
    assert found == [text, "Vjetar.", "Drugi."]


@pytest.mark.parametrize("accents_last", [False, True])
def test_accents_that_tex_prints_apart(blocks, accents_last):
    pieces = [
        *[(0, 700, 10, "Ma"), (14, 700, 10, r"\317"), (12, 700, 10, "cka ")],
        *[(36, 700, 10, r"\302"), (36, 700, 10, "ce u "), (66, 702, 10, r"\317")],
        (66, 700, 10, "Sibenik."),
    ]
    if accents_last:
        pieces.sort(key=lambda piece: "\\" in piece[3])
    assert blocks("a.pdf", pdf(pieces)) == ["Mačka će u Šibenik."]


def test_a_scan_a_damaged_file_and_a_missing_extra(read, monkeypatch):
    pdfium = pytest.importorskip("pypdfium2")
    data, blank = io.BytesIO(), pdfium.PdfDocument.new()
    blank.new_page(200, 200)
    blank.save(data)
    with pytest.raises(InputError, match="a.pdf is a PDF with no text"):
        read("a.pdf", data.getvalue())
    with pytest.raises(InputError, match="a.pdf is a PDF that is damaged"):
        read("a.pdf", b"%PDF-1.7\n")
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(InputError, match=r'pip install "\.\[pdf\]"'):
        read("a.pdf", data.getvalue())
