import errno
import os
import stat
from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write


def write(path, text, then=None):
    with atomic_write(path) as draft:
        draft.write_text(text)
        if then:
            raise then


@pytest.fixture
def report(tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("old")
    return path


def test_the_old_file_stands_until_the_new_one_is_whole(report):
    with atomic_write(report) as draft:
        draft.write_text("new")
        assert report.read_text() == "old"
    assert report.read_text() == "new"
    assert list(report.parent.iterdir()) == [report]


@pytest.mark.parametrize(
    ("error", "seen", "words"),
    [
        (KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
        (OSError(errno.ENOSPC, "No space"), Refusal, "report.csv. The disk is full"),
        (PermissionError(errno.EACCES, "Denied"), Refusal, "open in another program"),
        (OSError(errno.EIO, "Input/output error"), Refusal, "Input/output error"),
    ],
)
def test_a_failure_leaves_the_old_file_and_no_draft(report, error, seen, words):
    with pytest.raises(seen, match=words):
        write(report, "half", then=error)
    assert report.read_text() == "old"
    assert list(report.parent.iterdir()) == [report]


def test_the_data_reach_the_disk_before_the_name_does(report, monkeypatch):
    named_at_flush = []
    monkeypatch.setattr(os, "fsync", lambda _: named_at_flush.append(report.read_text()))
    write(report, "new")
    assert named_at_flush[0] == "old"


@pytest.mark.parametrize(
    ("name", "words"),
    [("absent/x.csv", "folder does not exist"), (".", "is a folder"), ("x" * 300, "Cannot write")],
)
def test_a_place_that_takes_no_file_is_refused(name, words):
    with pytest.raises(Refusal, match=words):
        write(Path(name), "new")


def test_a_read_only_file_is_kept(report):
    report.chmod(0o444)
    with pytest.raises(Refusal, match="read-only"):
        write(report, "new")
    assert report.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="links and permissions as on POSIX")
def test_links_and_permissions_survive(report):
    report.chmod(0o640)
    link = report.with_name("latest.csv")
    link.symlink_to(report)
    write(link, "new")
    assert link.is_symlink()
    assert report.read_text() == "new"
    assert stat.S_IMODE(report.stat().st_mode) == 0o640
