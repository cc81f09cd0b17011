import pytest

from qcstation.records.lots import sampling_of

from support.screen import bench_screen, send

MANY = "".join(
    f'[parts.P{n}]\ndrawing = "D-{n}"\nmeasure.s3 = {{ gauge = "wall", lower = 1, upper = 2 }}\n'
    for n in range(1000, 1300)
)


def opened(shop):
    with shop.records() as records:
        return [
            (b.part, b.order_number, b.material_lot, b.customer, sampling_of(b).quantity, b.name)
            for b in records.batches()
        ]


async def test_enter_goes_through_every_entry_and_a_typed_reading_is_none(shop):
    async with bench_screen(shop) as screen:
        await screen.sees("Start work", "MAIN")
        await screen.type("main")
        await screen.type("12.34")
        await screen.sees("looks like a reading")
        for text in ("WO-1", "LOT[/x]", "Example", "20x"):
            await screen.type(text)
        await screen.sees('"20x" is not a quantity')
        for text in ("20", "L7", "op 14"):
            await screen.type(text)
        await screen.sees("batch L7", "op 14", "NEXT")
    assert opened(shop) == [("MAIN", "WO-1", "LOT[/x]", "Example", 20, "L7")]


async def test_no_scan_but_a_whole_name_chooses_a_part(shop):
    shop.configure(MANY)
    async with bench_screen(shop, "", "", "op 14") as screen:
        await screen.sees("305 of 305")
        for scan, answer in [
            ("", "! Choose with Down"),
            ("B30", '"B30" is not one whole name'),
            ("P12345", 'There is no part, open batch or assembly "P12345"'),
        ]:
            await screen.scan(scan, suffix=("enter", "enter"))
            await screen.sees(answer)
            await screen.press("f6")
            await screen.sees("No work is chosen")
        await screen.scan("]C0D-1234")
        await screen.sees("New batch: P1234")
        await screen.scan("P1235")
        await screen.sees('"P1235" is another part')

        await screen.press("ctrl+f")
        await screen.type("129 d-", then="down")
        await screen.sees("11 of 305", "New batch: P1129")
        for text in ("", "", "", "", "", "L1", ""):
            await screen.type(text)
        await screen.sees("batch L1", "NEXT")
    assert opened(shop) == [("P1129", None, None, None, None, "L1")]


@pytest.mark.parametrize(
    "keys",
    [
        [*"ONE", "tab", *"WO-9", "enter", "enter", *"L-3", "tab", "tab", *"C 1", "tab", *"50"],
        "[)>\x1e06\x1dWWO-9\x1d1PONE\x1dQ50\x1d1TL-3\x1e\x04",
    ],
    ids=["several codes in one burst", "one label"],
)
async def test_a_route_card_fills_the_entries(shop, keys):
    async with bench_screen(shop, "", "L1", "op 14") as screen:
        await screen.sees("Start work")
        await screen.scan(keys)
        await screen.press("f6")
        await screen.sees("batch L1", "NEXT")
    [(part, order, lot, _, quantity, _)] = opened(shop)
    assert (part, order, lot, quantity) == ("ONE", "WO-9", "L-3", 50)


async def test_a_scan_that_follows_f2_at_once_arrives_whole_and_drops_an_earlier_card(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("NEXT")
        await screen.scan(["f2", *"[)>@06@1PB30A@1TLOT-7@@"])
        await screen.sees("New batch: B30A", "LOT-7")
        await screen.scan(["ctrl+f", *"MAIN"])
        await screen.sees("New batch: MAIN")
        assert "LOT-7" not in screen.text


async def test_a_route_card_may_name_a_part_that_looks_like_a_reading(shop):
    shop.configure('[parts."06.105"]\nmeasure.D = { gauge = "hand", lower = 1, upper = 2 }')
    async with bench_screen(shop) as screen:
        await screen.sees("Start work")
        await screen.scan("06.106")
        await screen.sees("looks like a reading")
        await screen.scan("06.105")
        await screen.sees("New batch: 06.105")
        await screen.loses("looks like a reading")


async def test_a_sampled_part_counts_its_lot_down(shop):
    shop.configure(
        """
        [parts.P]
        measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
        acceptance = { aql = 6.5, level = "S-1" }
        sample = { size = 5, every_minutes = 60 }
        """
    )
    async with bench_screen(shop, "P", "", "op 14") as screen:
        await screen.sees("New batch: P")
        for text in ("", "", "", "", "20", "L7", ""):
            await screen.type(text)
        await screen.sees("Lot: 2 to go", "lot of 20", "Sample: 0 of 5", "wall: ok")
        send(shop, "1.990")
        await screen.sees("Lot: 1 to go", "Sample: 1 of 5", "next due at")
        send(shop, "1.980")
        await screen.sees("LOT ACCEPTED", "sample 2 of 2")
