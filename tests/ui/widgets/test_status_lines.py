from qcstation.bench.events import Notice
from qcstation.ui.widgets.status_lines import NoticePanel

from support.panels import drawn, text_of


def test_a_notice_that_is_cut_off_ends_in_an_ellipsis():
    notices = (Notice("one two three four", "error"),)
    assert [*map(text_of, drawn(NoticePanel, notices, 12, 2))] == ["✗ one two", "  three four"]
    assert [*map(text_of, drawn(NoticePanel, notices, 12, 1))] == ["✗ one two … "]
