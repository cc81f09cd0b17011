from pathlib import Path

import pytest
from pypdf import PdfReader

from qcstation.errors import Refusal
from qcstation.exports.pdf.page import Document, swatch


def pages(document):
    document.save(Path("out.pdf"))
    return PdfReader("out.pdf").pages


def text(document):
    return "\n".join(page.extract_text() for page in pages(document))


@pytest.mark.parametrize(
    "name", ["<b>bold</b>", "<para", "R&D &amp;", "=1+1", "Łódź Müller", "Ελλάς", "Подшипник"]
)
def test_names_print_as_they_are_everywhere(name):
    document = Document(name, subtitle=name, footer=name)
    document.heading(name)
    document.paragraph(name)
    document.fields([(name, name)])
    document.table([name, "Colour"], [[name, swatch("#1565c0", name)]])
    shown = text(document)
    assert shown.count(name) == 10
    assert "Unicode" not in shown


def test_a_missing_glyph_is_shown_by_number_and_explained():
    document = Document("Report")
    document.fields([("Customer", "受\x1b")])
    shown = text(document)
    assert "[U+53D7][U+001B]" in shown
    assert "Unicode number" in shown


def test_every_page_has_its_number_the_footer_and_the_headings():
    document = Document("Report", footer="bench-1")
    document.table(["Serial", "Size"], ([f"S{n}", n] for n in range(120)), right=[1])
    texts = [page.extract_text() for page in pages(document)]
    assert len(texts) > 1
    for number, page in enumerate(texts, 1):
        assert f"Page {number} of {len(texts)}" in page
        assert "bench-1" in page
        assert "Serial" in page


def test_long_text_wraps_and_none_is_lost():
    document = Document("Report")
    document.table(["Serial", "Reason"], [["Ж" * 120, "dent " * 2500]])
    shown = text(document)
    assert (shown.count("Ж"), shown.count("dent")) == (120, 2500)
    assert max(map(len, shown.splitlines())) < 100


@pytest.mark.parametrize(("landscape", "size"), [(False, (595, 842)), (True, (842, 595))])
def test_pages_are_a4(landscape, size):
    box = pages(Document("Report", landscape=landscape))[0].mediabox
    assert (round(box.width), round(box.height)) == size


def test_a_missing_folder_is_refused():
    with pytest.raises(Refusal, match="folder does not exist"):
        Document("Report").save(Path("absent/out.pdf"))
