from datetime import UTC, datetime, timedelta

from textual.events import Key

from qcstation.records import encoding

from support.screen import SECRET, add_people, bench_screen, send


def pieces(shop):
    with shop.records() as records:
        stored = records.stored_pieces(records.batch("L1"))
        return [(each.piece.serial, each.piece.verdict, each.piece.operator) for each in stored]


async def test_a_saved_station_file_is_taken_up_unless_it_has_a_mistake(shop, monkeypatch):
    monkeypatch.setattr("qcstation.ui.app.WATCH_SECONDS", 0.05)
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("NEXT", "wall: ok")
        shop.configure('[parts.NEW]\nmeasure.D = { gauge = "wal", lower = 1, upper = 2 }')
        await screen.sees("MISTAKE", "is not used")
        await screen.command("Problems")
        await screen.sees('"wal"')
        await screen.press("escape")
        await screen.loses_dialog()
        send(shop, "1.990")
        await screen.sees("PASS")

        await screen.press("f2")
        shop.configure('[parts.NEW]\nmeasure.D = { gauge = "wall", lower = 1, upper = 2 }')
        await screen.sees("New batch    NEW", "was read again")
        await screen.loses("MISTAKE")


async def test_quitting_with_a_piece_in_hand_asks_and_takes_no_foot_switch_for_an_answer(shop):
    async with bench_screen(shop, "MAIN", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        send(shop, "1.980")
        await screen.sees("1.980")
        await screen.press("ctrl+q", "ctrl+q", "enter", "space", "tab", "enter")
        await screen.sees("A piece is in hand")
        await screen.press("escape")
        await screen.loses("A piece is in hand")
        assert screen.app.return_code is None
        await screen.press("ctrl+q")
        await screen.sees_dialog("A piece is in hand")
        await screen.press("f6")
        assert screen.app.return_code == 0
    assert pieces(shop) == [("", "abandoned", "op 14")]


async def test_a_reject_shows_beside_a_form_until_the_next_part(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        await screen.press("f8")
        await screen.sees_dialog("Export batch L1")
        send(shop, "2.004")
        await screen.sees("high by 4", "Export batch L1", "Format", "Folder", "F6  Export")
        send(shop, "1.990")
        await screen.loses("high by 4")


async def test_a_scan_runs_no_command(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.press("ctrl+p")
        await screen.sees_commands("Quit")
        await screen.scan("quit", suffix=("enter", "enter"))
        await screen.sees('"quit" was scanned', "Type what you want to do")
        await screen.type("dark", then="end")
        await screen.loses("Hand over")
        await screen.sees_commands("Light or dark")
        await screen.type("")
        await screen.until(lambda: not screen.app.current_theme.dark, "the dark theme")
        await screen.loses("Light or dark")


async def test_one_scan_of_a_badge_signs_in_or_hands_over_and_is_never_a_serial(shop):
    add_people(shop)
    async with bench_screen(shop, "MAIN", "L1") as screen:
        await screen.sees("New batch: MAIN")
        await screen.type("")
        await screen.scan("B-9014")
        await screen.sees("op 14 is signed in")
        await screen.press("f6")
        await screen.sees("wall: ok")
        send(shop, "1.980")
        await screen.sees("1.980")
        await screen.scan("B-9015")
        await screen.sees("A piece is in hand")
        send(shop, "1.984")
        await screen.sees("PASS")
        await screen.scan("B-9015")
        await screen.sees("op 15 has taken over", "wall: ok")
        send(shop, "1.975", "1.979")
        await screen.sees("PASS  piece 2")
        await screen.command("Hand over")
        await screen.type("op 16")
        await screen.sees("Nobody at this station")
    assert pieces(shop) == [("1", "pass", "op 14"), ("2", "pass", "op 15")]
    with shop.records() as records:
        assert records.batch("L1").order_number is None


async def test_a_clock_that_is_behind_the_records_is_answered_for(shop, monkeypatch):
    with monkeypatch.context() as patch:
        ahead = lambda: encoding.timestamp(datetime.now(UTC) + timedelta(days=400))  # noqa: E731
        patch.setattr("qcstation.records.ledger.timestamp", ahead)
        add_people(shop)
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees_dialog("Is the clock right?", "below.")
        assert "Nothing here matches" not in screen.text
        for text in ("QE", SECRET, "the year was mistyped"):
            await screen.type(text)
        await screen.press("f6")
        await screen.loses("Is the clock right?")
        await screen.sees("New batch: ONE")
        await screen.press("f6")
        await screen.sees("NEXT", "wall: ok")


async def test_a_key_that_is_held_back_as_the_bench_closes_is_dropped(shop, monkeypatch):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        timers = []
        monkeypatch.setattr(screen.app, "set_timer", lambda _, late: timers.append(late))
        screen.app.keyboard.take(Key("enter", None))
        [let_go] = timers
        presses = []
        monkeypatch.setattr(screen.app.controller.job, "press", lambda: presses.append("press"))
    let_go()
    assert presses == []
