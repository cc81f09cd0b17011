"""The rules that hold for every driver."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qcstation.gauges.driver import Value
from qcstation.gauges.framing import LONGEST_FRAME, Framer
from qcstation.gauges.plugins import SIMULATORS, protocols

from support.transcripts import TRANSCRIPTS, Transcript, meaning


def each(transcripts):
    return pytest.mark.parametrize("transcript", transcripts, ids=lambda each: each.protocol)


WIRED = [transcript for transcript in TRANSCRIPTS if transcript.driver.line]
ANCHORED = [transcript for transcript in WIRED if transcript.driver.start]


def values(frames):
    return [each for frame in frames for each in frame.messages if isinstance(each, Value)]


def readings(transcript):
    for raw in transcript.frames:
        if found := values(Framer(transcript.driver).feed(raw, 0)):
            yield raw, found


def test_every_driver_has_a_transcript_and_every_family_a_simulator():
    assert {transcript.protocol for transcript in TRANSCRIPTS} == set(protocols())
    assert set(protocols(SIMULATORS)) == set(protocols()) - {"keyboard", "pattern"}


@each(TRANSCRIPTS)
def test_the_transcript_is_read(transcript):
    framer = Framer(transcript.driver)
    assert {raw: meaning(framer.feed(raw, 0)) for raw in transcript.frames} == transcript.frames
    assert transcript.driver.request(2) == transcript.request


@each(TRANSCRIPTS)
@settings(max_examples=25)
@given(data=st.data())
def test_any_bytes_split_anywhere_give_the_same_events_and_a_bounded_buffer(transcript, data):
    frame = st.sampled_from(list(transcript.frames))
    damaged = st.builds(
        lambda raw, at, new: raw[:at] + new + raw[at + 1 :],
        frame,
        st.integers(0, 30),
        st.binary(max_size=2),
    )
    flood = st.builds(bytes.__mul__, st.binary(min_size=1, max_size=2), st.integers(200, 700))
    stream = b"".join(data.draw(st.lists(frame | damaged | st.binary() | flood, max_size=8)))
    whole = Framer(transcript.driver).feed(stream, 0)
    assert "driver_error" not in meaning(whole)
    for size in 1, data.draw(st.integers(2, 600)):
        framer, pieces = Framer(transcript.driver), []
        for at in range(0, len(stream), size):
            pieces += framer.feed(stream[at : at + size], 0)
            assert len(framer.fragment) <= 2 * LONGEST_FRAME
        assert pieces == whole


@each(WIRED)
def test_a_lost_head_or_tail_gives_no_other_value(transcript):
    for raw, sent in readings(transcript):
        for cut in range(1, len(raw.rstrip())):
            assert set(values(Framer(transcript.driver).feed(raw[cut:], 0))) <= set(sent)
            framer = Framer(transcript.driver)
            assert not values(framer.feed(raw[:cut], 0) + framer.expire(5))


@each(WIRED)
def test_a_short_pause_is_bridged_and_a_long_silence_is_not(transcript):
    for raw, sent in readings(transcript):
        for cut in range(1, len(raw.rstrip()) - 1):
            for pause, rest, wanted in (0.5, raw[cut:], sent), (5, raw[cut:], []), (5, raw, sent):
                framer = Framer(transcript.driver)
                frames = framer.feed(raw[:cut], 0) + framer.expire(pause) + framer.feed(rest, pause)
                assert values(frames) == wanted, (raw, cut, pause)


@each(ANCHORED)
@pytest.mark.parametrize("noise", [b"\x00\xfe", b"#?\r", b"\x8d", b"x" * 1020])
def test_a_frame_behind_noise_is_read(transcript, noise):
    raw = next(raw for raw, _ in readings(transcript) if transcript.driver.start.match(raw))
    said = meaning(Framer(transcript.driver).feed(noise + raw, 0))
    assert said[0] == "malformed"
    assert [text for text in said if text != "malformed"] == transcript.frames[raw]


@each(WIRED)
@pytest.mark.parametrize("nuls", [b"\0", b"\0\0"])
def test_nuls_between_frames_are_skipped_in_silence(transcript, nuls):
    raw = next(raw for raw, _ in readings(transcript) if not raw.startswith(b" "))
    framer = Framer(transcript.driver)
    frames = framer.feed(nuls + raw + nuls, 0) + framer.expire(5)
    assert meaning(frames) == transcript.frames[raw]
    assert 0 not in frames[0].raw


@pytest.mark.parametrize("number", [r"-?\d\.\d{3}", r"\d+\.\d{3}"], ids=["sign", "digit"])
def test_a_nul_that_could_be_a_sign_or_a_digit_spoils_the_frame(number):
    loose = Transcript("pattern", "", None, {}, {"pattern": f"(?P<value>{number})"})
    assert meaning(Framer(loose.driver).feed(b"\x000.025\r", 0)) == ["malformed"]
