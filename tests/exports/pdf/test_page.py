from pathlib import Path

import pytest
from pypdf import PdfReader

from qcstation.errors import Refusal
from qcstation.exports.content.selection import Issuer
from qcstation.exports.pdf import lettering
from qcstation.exports.pdf.page import Document, swatch

WEN_QUAN_YI = Path("/usr/share/fonts/truetype/wqy/wqy-microhei.ttc")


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
    document.fields([("Customer", "א\x1b\u0378")])
    shown = text(document)
    assert "[U+05D0][U+001B][U+0378]" in shown
    assert "Unicode number" in shown


@pytest.mark.skipif(not WEN_QUAN_YI.exists(), reason="needs a Chinese font")
@pytest.mark.parametrize("named", [True, False])
def test_chinese_comes_from_the_station_s_font_or_the_system_s(monkeypatch, named):
    if named:
        monkeypatch.setattr(lettering, "_system_font_files", list)
        assert "[U+738B]" in text(Document("王伟"))
    issuer = Issuer("轴承厂", font=WEN_QUAN_YI if named else None)
    shown = text(Document("王伟 <b>", footer="王伟", issuer=issuer))
    assert (shown.count("王伟"), "轴承厂" in shown, "U+" in shown) == (2, True, False)


@pytest.mark.parametrize(("name", "why"), [("absent.ttf", "no file"), ("text.ttf", "TrueType")])
def test_a_font_that_cannot_be_used_is_refused(name, why):
    Path("text.ttf").write_text("not a font")
    with pytest.raises(Refusal, match=rf"\[station] font: .*{why}"):
        Document("Report", issuer=Issuer(font=Path(name).resolve()))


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
