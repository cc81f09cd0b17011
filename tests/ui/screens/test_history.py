import asyncio

from qcstation.bench.open_batch import open_or_resume
from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.station.station_file import load_station

from support.screen import SECRET, add_people, bench_screen, send
from support.shop import PATIENCE


async def decide(screen, command, *entries):
    """Fills in a command's form, and confirms it."""
    await screen.command(command)
    await screen.sees("Your name")
    for text in entries:
        await screen.type(text)
    assert "Your name" in screen.text, "Enter could be the foot switch"
    assert "One moment" not in screen.text
    await screen.press("f6")


async def test_history_follows_the_bench_and_voids_releases_and_reopens(shop):
    async with bench_screen(shop, "ONE", "[/L1", "op 14") as screen:
        await screen.sees("wall: ok")
        await screen.press("f7")
        await screen.sees("No piece has been measured")
        send(shop, "1.980", "1.990")
        await screen.sees("2 pieces: 1 pass, 1 fail", "The batch has 1 open reject", "1.980 ✗")
        await decide(screen, "Void piece", "QE", "bent")
        await screen.sees("1 piece:", "Piece 2: voided by QE")
        await decide(screen, "Release batch", "QE")
        await screen.sees('Batch "[/L1" has 1 open reject')
        await screen.type("ok", then="f6")
        await screen.sees("RELEASED WITH RESERVATIONS", "released by QE", "! Batch")
        await screen.loses_dialog()
        await screen.press("escape")
        await screen.sees("is released", "STOP")
        await screen.press("f7")
        await screen.sees("released by QE")
        await decide(screen, "Reopen batch", "QE", "more")
        await screen.sees("reopened by QE")
        await screen.loses_dialog()

        await screen.press("escape")
        await screen.sees("wall: ok", "NEXT")
        send(shop, "1.991")
        await screen.sees("PASS", "piece 3")


async def test_a_quality_person_amends_disposes_and_signs_with_a_secret_that_never_shows(shop):
    shop.measure("ONE", "L1", "1.990", "2.004", "2.009", "2.006", "2.007")
    add_people(shop)
    async with bench_screen(shop, size=(120, 40)) as screen:
        await screen.press("f7")
        await screen.sees("4 open rejects")
        await screen.command("Amend batch")
        for text in ("L2", "", "", "Example", ""):
            await screen.type(text)
        await screen.scan("B-9001")
        await screen.scan("SN-0042")
        await screen.sees("typed into the secret")
        await screen.type("not the secret", then="f6")
        await screen.sees("4 tries left")
        await screen.type(SECRET)
        await screen.sees("•" * len(SECRET))
        await screen.type("typo", then="f6")
        await screen.sees("Batch L2", "customer Example", "amended by QE")

        await decide(screen, "Dispose of piece 5", "", "2", "op 14", SECRET, "too thick")
        await screen.sees("op 14 is an operator")
        await screen.press("escape")
        await decide(screen, "Dispose of piece 5", "", "2", "QE", SECRET, "too thick")
        await screen.sees("Piece 5: scrap by QE", "2 open rejects")
        await decide(screen, "Dispose of 2 open rejects", "", "QE", SECRET, "2.006 is too thick")
        await screen.loses("open rejects")
        await decide(screen, "Release batch", "QE", SECRET)
        await screen.sees("RELEASED, CONFORMING")

        await screen.command("Certificate")
        for text in ("", "", "", "", "QE", SECRET):
            await screen.type(text)
        await screen.sees("Written")
    certificate, signature = sorted(shop.folder.glob("exports/L2-*"))
    assert certificate.read_bytes().startswith(b"%PDF")
    assert signature.name == f"{certificate.name}.minisig"


async def test_an_import_is_shown_before_it_is_recorded(shop):
    (shop.folder / "-a file.csv").write_text("serial,Thick\nA1,1.990\nA2,2.004\n")
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.press("f7")
        await screen.sees("No piece has been measured")
        await screen.command("Import readings")
        await screen.type('"-a file.csv"', then="f6")
        await screen.sees("There is no column s3", "into Columns")
        await screen.press(*["down"] * 4)
        await screen.type("s3=Thick; serial=serial", then="f6")
        await screen.sees_dialog("Would import 2 pieces")
        await screen.press("enter", "f6")
        await screen.sees("Imported 2 pieces", "Piece A2")


async def test_history_finds_a_serial_and_follows_another_writer(shop):
    shop.measure("ONE", "old", "1.990", "1.995")
    shop.measure("ONE", "new", "1.990")
    async with bench_screen(shop) as screen:
        await screen.press("f7")
        await screen.sees("2 batches")
        await screen.scan("SN-0042")
        await screen.sees("names no piece")
        await screen.scan("]C02")
        await screen.loses("names no piece")
        await screen.sees("1 batch", "Batch old", "Piece 2: ")
        await screen.press("tab", "enter")
        await screen.sees("Piece 2 of batch old", "Wall   1.995    1.985  2.000")
        await screen.press("escape")
        with open_ledger(shop.database) as ledger:
            batches.reject(ledger, ledger.records.batch("old"), "QE")
        await screen.sees("No piece of this batch may be delivered")


async def test_history_pages_back_through_a_long_batch(shop):
    shop.measure("ONE", "L1", *["1.990"] * 60)
    async with bench_screen(shop, "ONE", "L1", "op 14", size=(120, 40)) as screen:
        await screen.press("f7")
        await screen.sees("60 pieces")
        await screen.press("tab", *["pagedown"] * 3)
        await screen.sees("Piece 21: ")
        async with asyncio.timeout(PATIENCE):  # The older pieces are read in the background.
            while "Piece 1: measured by op 14" not in screen.text:
                await screen.press("pagedown")


async def test_history_opens_on_the_running_batch_however_old(shop):
    shop.measure("ONE", "oldest", "1.990")
    with open_ledger(shop.database) as ledger:
        for number in range(30):
            open_or_resume(load_station(shop.config), ledger, "ONE", f"L{number}", "op 14", Order())
    async with bench_screen(shop, "ONE", "oldest", "op 14") as screen:
        await screen.press("f7")
        await screen.sees("Batch oldest", "Piece 1: ")
        await screen.loses("reading…")


async def test_converted_sizes_have_the_decimals_that_their_gauge_earns(shop):
    shop.configure('[parts.P]\nunit = "in"\nmeasure.t = { gauge = "wall", upper = 0.08 }')
    shop.measure("P", "L1", "1.991")  # 0.0783858 in, from a gauge that counts in 0.00004 in
    async with bench_screen(shop) as screen:
        await screen.sees("Start work")
        await screen.press("f7")
        await screen.sees(" 0.07839 ", "sizes in inches")
        await screen.press("tab", "enter")
        await screen.sees_dialog("of batch L1, in inches", " 0.07839 ", " 0.08000 ")
