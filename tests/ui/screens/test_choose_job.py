from support.screen import bench_screen, send


async def test_a_new_batch_is_chosen_on_the_screen_and_a_typed_reading_is_no_name(shop):
    async with bench_screen(shop) as screen:
        await screen.sees("New     MAIN")
        await screen.press("down", "down", "enter")
        await screen.type("12.34")
        await screen.sees("looks like a reading")
        await screen.type("L7")
        await screen.type("op 14")
        await screen.sees("MAIN · batch L7 · op 14")


async def test_a_name_typed_into_the_list_opens_that_part_or_none(shop):
    async with bench_screen(shop) as screen:
        await screen.sees("New     MAIN")
        await screen.type("MAIM")
        await screen.press("enter", "ctrl+s")
        await screen.sees("No job is chosen")
        for text in ("main", "L7", "op 14"):
            await screen.type(text)
        await screen.sees("MAIN · batch L7 · op 14")


async def test_a_sampled_part_asks_for_the_quantity_and_counts_its_lot_down(shop):
    shop.configure(
        """
        [parts.P]
        measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
        acceptance = { aql = 6.5, level = "S-1" }
        sample = { size = 5, every_minutes = 60 }
        """
    )
    async with bench_screen(shop) as screen:
        await screen.sees("New     P")
        for text in ("P", "20x", "L7", "op 14"):
            await screen.type(text)
        await screen.sees('"20x" is not a quantity')
        await screen.press("shift+tab", "shift+tab", "end", "backspace", "ctrl+s")
        await screen.sees("Lot: 2 to go", "lot of 20", "Sample: 0 of 5", "wall: ok")
        send(shop, "1.990")
        await screen.sees("Lot: 1 to go", "Sample: 1 of 5", "next due at")
        send(shop, "1.980")
        await screen.sees("LOT ACCEPTED", "sample 2 of 2")
