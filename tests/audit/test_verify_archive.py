import copy
import json

import pytest

from qcstation.audit.verify_archive import verify_archive
from qcstation.errors import Refusal
from qcstation.records import hash_chain
from qcstation.records.access import open_records


@pytest.fixture
def archive(exported):
    return exported("json", "shells", "pins")


def passes(path, content):
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    try:
        return verify_archive(path).ok
    except Refusal:
        return False


def containers(value):
    if isinstance(value, dict | list):
        yield value
        for inner in value.values() if isinstance(value, dict) else value:
            yield from containers(inner)


def test_it_holds_whole_batches_and_proves_itself(archive, history):
    shells, _ = json.loads(archive.read_bytes())["batches"]
    summary = shells["summary"]
    assert (summary["state"], summary["verdicts"]) == ("released", {"pass": 3, "fail": 1})
    assert summary["grades"] == {"A": 1, "B": 2}
    with open_records(history / "records.db") as records:
        batch = records.batch("shells")
        head = records.tip(batch.station, batch.seq)[1]
    audit = verify_archive(archive, head)
    assert (audit.problems, audit.pieces, summary["head"]) == ([], 8, head)
    assert "No entry has the hash" in verify_archive(archive, "0" * 64).problems[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "layout", [{"indent": 4, "sort_keys": True}, {"separators": (",", ":"), "ensure_ascii": False}]
)
def test_another_tool_may_lay_it_out_anew(archive, encoding, layout, monkeypatch):
    monkeypatch.setattr("qcstation.audit.json_stream._CHUNK", 37)
    archive.write_text(json.dumps(json.loads(archive.read_bytes()), **layout), encoding=encoding)
    assert verify_archive(archive).problems == []


def test_no_change_removal_or_addition_passes(exported):
    path = exported("json", "looks", "empty")
    whole = json.loads(path.read_bytes())
    for container in list(containers(whole)):
        before = copy.copy(container)
        mapping = isinstance(container, dict)
        edits = [("extra", None), ("extra", "x")] if mapping else [(slice(0, 0), container[-1:])]
        for key in before if mapping else range(len(before)):
            old = before[key]
            others = [old + 1, float(old), True] if isinstance(old, int) else [f"{old} ", 1]
            edits += [(key, new) for new in (*others, None, [], ...)]
        for key, new in edits:
            if new is ...:
                del container[key]
            else:
                container[key] = new
            assert not passes(path, whole), (key, new)
            container.clear()
            (container.update if mapping else container.extend)(before)
    assert passes(path, whole)


@pytest.mark.parametrize(("old", "new"), [(b"1993000", b"1983000"), (b"01.993", b"01.\xff93")])
def test_a_changed_reading_names_its_piece(archive, old, new):
    archive.write_bytes(archive.read_bytes().replace(old, new))
    assert verify_archive(archive).problems[0].startswith('Batch "shells", piece 3: reading entry')


def test_a_rehashed_verdict_is_still_judged_again(exported):
    path = exported("json", "looks")
    whole = json.loads(path.read_bytes())
    *_, before, last = whole["batches"][0]["entries"]
    last["verdict"] = "pass"
    columns = {key: value for key, value in last.items() if key not in ("table", "previous")}
    last["hash"] = hash_chain.digest("piece", columns, last["previous"], before["hash"])
    path.write_text(json.dumps(whole))
    assert "differs from its readings, which give fail" in verify_archive(path).problems[0]


def test_damage_to_the_text_is_a_problem(archive):
    text = archive.read_text(encoding="utf-8")
    for damaged in (
        text[: len(text) // 2],
        text + "{}",
        text.replace('"value": 1993000', '"value": 1983000, "value": 1993000'),
        text.replace('"version": ', '"version": 1, "version": '),
    ):
        archive.write_text(damaged, encoding="utf-8")
        assert "unreadable" in verify_archive(archive).problems[-1]


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b'{"ok": true}', b'{"batches": [{}]}', b"a,b\r\n", b"%PDF\xff", b'{"a":' * 9999],
    ids=range(7),
)
def test_another_kind_of_file_is_refused(tmp_path, content):
    (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(Refusal, match="not a qcstation archive"):
        verify_archive(tmp_path / "a.json")


def test_a_missing_or_newer_file_is_refused(archive):
    with pytest.raises(Refusal, match="Cannot read"):
        verify_archive(archive.with_name("missing.json"))
    archive.write_bytes(archive.read_bytes().replace(b'"version": ', b'"version": 9'))
    with pytest.raises(Refusal, match="Upgrade"):
        verify_archive(archive)
