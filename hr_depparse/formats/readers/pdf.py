"""Reads the text of a PDF. `pdf_lines.py` finds its lines, and `page_layout.py` its paragraphs."""

import re
import warnings
from collections.abc import Iterator

from ...limits import InputWarning
from ...text.decoding import InputError
from ..documents import Document
from ..page_layout import paragraphs_on
from ..passages import Item, block
from ..pdf_lines import lines_on
from ..registry import Input, Reader


def read(source: Input) -> Iterator[Item]:
    try:
        import pypdfium2
    except ImportError:
        raise InputError(
            f"{source.name} is a PDF, which needs the pdf extra. In hr-depparse's source folder, "
            'run: pip install ".[pdf]"'
        ) from None
    pages, scanned = [], []
    try:
        with pypdfium2.PdfDocument(source.file) as pdf:
            meta = _metadata(pdf.get_metadata_dict())
            for number, page in enumerate(pdf, 1):
                pages.append(lines_on(page.get_textpage()))
                if not pages[-1] and any(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])):
                    scanned.append(number)
                page.close()
    except pypdfium2.PdfiumError as error:
        raise InputError(f"{source.name} is a PDF that is damaged or locked: {error}") from None
    if not any(pages):
        raise InputError(f"{source.name} is a PDF with no text, such as a scan. Run OCR on it.")
    if scanned:
        message = f"{source.name}: {len(scanned)} of its pages, from page {scanned[0]}, have only"
        warnings.warn(f"{message} images. Scans need OCR.", InputWarning, stacklevel=1)
    yield Document(meta=meta, is_file=True)
    for text in paragraphs_on(pages):
        yield from block(text, source.name)


def _metadata(fields: dict[str, str]) -> dict[str, str]:
    date = re.match(r"D:(\d{4})(\d\d)(\d\d)", fields.get("CreationDate", ""))
    found = {
        "title": fields.get("Title"),
        "author": fields.get("Author"),
        "created": "-".join(date.groups()) if date else None,
    }
    return {key: value for key, value in found.items() if value}


READER = Reader(read, (".pdf",), recognises_file=lambda file: b"%PDF-" in file.read(1024)[:20])
