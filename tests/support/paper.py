"""What a reader finds in a PDF."""

from pypdf import PdfReader


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def text_of(path):
    return " ".join(pages(path))


def largest_words(path):
    """The text in the largest type of the first page."""
    runs = []

    def visit(text, _matrix, _text_matrix, _font, size):
        runs.extend((size, word) for word in text.split())

    PdfReader(path).pages[0].extract_text(visitor_text=visit)
    return " ".join(word for size, word in runs if size == max(runs)[0])
