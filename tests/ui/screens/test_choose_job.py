from support.screen import bench_screen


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
