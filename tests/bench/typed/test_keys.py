import pytest

from qcstation.bench.typed.keys import (
    DialogKeys,
    Expects,
    Focus,
    FootPress,
    KeyRouter,
    Line,
    Refused,
)
from qcstation.bench.typed.lines import classify

DEVICE, PERSON = 0.004, 0.2
"""Seconds between keys."""
JOB = Focus(Expects.JOB_INPUT)


def fits(number):
    return number.replace(".", "").isdigit() and 6 <= float(number) <= 24


class Keys:
    def __init__(self, focus=JOB):
        self.router = KeyRouter(lambda line: classify(line, fits), fits)
        self.focus, self.time, self.routed = focus, 0.0, []

    def type(self, text, gap=DEVICE):
        for key in text:
            self.time += gap
            self.routed += self.router.key(key, self.time, self.focus)
        self.time += 1
        self.routed += self.router.flush(self.time)
        return self

    @property
    def in_dialog(self):
        return "".join(each.keys for each in self.routed if isinstance(each, DialogKeys))

    @property
    def refusals(self):
        return [each.message for each in self.routed if isinstance(each, Refused)]


@pytest.mark.parametrize("gap", [0, DEVICE, 0.04])
@pytest.mark.parametrize(
    "scan", ["A8\r\r", "A8\t\r", "\rA8\r", " A8\r ", "A8\r\n", "A8\n", "\r\nA8\t"]
)
def test_an_enter_or_space_that_comes_with_a_scan_is_no_press(scan, gap):
    assert Keys().type(scan, gap).routed == [Line("A8")]


def test_an_enter_or_space_that_comes_alone_is_a_press():
    routed = Keys().type("A8\r").type("\r").type(" ").type("\r\n").routed
    assert routed == [Line("A8"), *[FootPress()] * 3]


@pytest.mark.parametrize(
    ("typed", "lines"),
    [
        ("0.4723\tin\r", ["0.4723 in"]),
        ("11.995\tmm\t", ["11.995 mm"]),
        ("11.995\t", ["11.995"]),
        ("11.995\t\r", ["11.995"]),
        ("11.995\t11.996\r", ["11.995", "11.996"]),
        ("11.995\tMAIN-7\r", ["11.995", "MAIN-7"]),
    ],
)
def test_a_unit_after_a_tab_stays_with_its_number(typed, lines):
    assert Keys().type(typed).routed == [*map(Line, lines)]


def test_a_scan_with_no_enter_does_not_run_into_the_next():
    keys = Keys().type("A12")
    keys.router.note_reading()
    keys.type("A13\r")
    assert ('"A12"' in keys.refusals[0], keys.routed[1:]) == (True, [Line("A13")])


def test_a_reading_in_the_middle_of_a_scan_does_not_cut_it():
    keys = Keys()
    keys.router.key("A", 0, JOB)
    keys.router.note_reading()
    assert keys.type("13\r").routed == [Line("A13")]


@pytest.mark.parametrize("expects", [Expects.WORDS, Expects.CODE])
@pytest.mark.parametrize("reading", ["11.985\r", "-0.025\r\n", "ß0.025\r", "12\r", "11.985\t\r"])
def test_a_keyboard_gauge_types_nothing_into_a_field(expects, reading):
    keys = Keys(Focus(expects, in_dialog=True)).type("new", PERSON).type(reading)
    assert (keys.type(" tool\r", PERSON).in_dialog, len(keys.refusals)) == ("new tool\r", 1)


def test_a_keyboard_gauge_s_reading_is_no_answer_to_a_prompt():
    keys = Keys(Focus(Expects.WORDS)).type("11.985\r", PERSON).type("new", PERSON).type("11.985\r")
    assert keys.type(" tool\r", PERSON).routed[2:] == [Line("new tool")]


def test_a_person_can_type_a_number_where_one_is_asked_for():
    keys = Keys(Focus(Expects.NUMBER, in_dialog=True)).type("11.996\r", PERSON).type("11.985\r")
    assert (keys.in_dialog, len(keys.refusals)) == ("11.996\r", 1)


@pytest.mark.parametrize("gap", [DEVICE, PERSON])
@pytest.mark.parametrize(
    ("expects", "text"),
    [
        (Expects.WORDS, "11.985 is allowed by the customer"),
        (Expects.WORDS, "-2 µm, by concession"),
        (Expects.CODE, "4500.10/2"),
        (Expects.CODE, "12.345-A"),
    ],
)
def test_an_entry_may_begin_with_a_number(expects, text, gap):
    assert Keys(Focus(expects, in_dialog=True)).type(f"{text}\r", gap).in_dialog == f"{text}\r"


@pytest.mark.parametrize(
    ("expects", "text", "gap", "refusals"),
    [
        (Expects.CODE, "4500.10", PERSON, 1),
        (Expects.CODE, "4500.10", DEVICE, 2),
        (Expects.CODE, "11.985", PERSON, 2),
        (Expects.WORDS, "4500.10", PERSON, 2),
    ],
)
def test_a_code_like_a_reading_is_taken_when_typed_again_by_hand(expects, text, gap, refusals):
    keys = Keys(Focus(expects, in_dialog=True)).type(f"{text}\r").type(f"{text}\r", gap)
    assert (len(keys.refusals), keys.in_dialog.endswith("\r")) == (refusals, refusals == 1)


@pytest.mark.parametrize("serial", ["A8", "SN-A", "sn-1", "42"])
def test_a_short_serial_is_no_name(serial):
    keys = Keys(Focus(Expects.WORDS, in_dialog=True)).type(f"{serial}\r")
    assert (keys.in_dialog, len(keys.refusals)) == ("", 1)


def test_a_scan_is_a_name_only_when_it_is_made_twice():
    keys = Keys(Focus(Expects.WORDS, in_dialog=True)).type("SN-0003\r\r").type("SN-0004\r")
    assert (keys.in_dialog, len(keys.refusals)) == ("", 2)
    assert keys.type("SN-0004\r").type("op 14\r").in_dialog == "SN-0004\rop 14\r"


@pytest.mark.parametrize("expects", [Expects.SECRET, Expects.COMMAND])
@pytest.mark.parametrize("line", ["A7", "SN-0042", "11.985"])
def test_no_device_types_a_secret_or_a_command_however_often_it_tries(expects, line):
    keys = Keys(Focus(expects, in_dialog=True)).type(f"{line}\r\r").type(f"{line}\t")
    refusals = [each.message for each in keys.routed if isinstance(each, Refused)]
    assert keys.in_dialog == ""
    assert [line in message for message in refusals] == [expects is Expects.COMMAND] * 2


@pytest.mark.parametrize(("text", "kept"), [("12.5 years", True), ("11.985", False)])
def test_a_secret_may_begin_like_a_reading_but_a_slow_gauge_s_is_erased(text, kept):
    keys = Keys(Focus(Expects.SECRET, in_dialog=True)).type(f"{text}\r", gap=PERSON)
    assert keys.in_dialog == text + ("\r" if kept else "\b" * len(text))


def test_the_second_enter_of_a_scan_skips_no_field():
    assert Keys(Focus(Expects.CODE, in_dialog=True)).type("WO-1\r\r").in_dialog == "WO-1\r"
