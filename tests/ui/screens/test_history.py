from support.screen import bench_screen, send


async def test_history_voids_releases_reopens_and_exports(shop):
    shop.measure("MAIN", "old", "1.980 1.980")
    async with bench_screen(shop, "ONE", "[/L1", "op 14") as screen:

        async def decide(key, reason):
            await screen.press(key)
            await screen.sees("Your name")
            await screen.type("QE")
            await screen.type(reason)
            assert "Your name" in screen.text, "Enter could be the foot switch"
            await screen.press("ctrl+s")

        await screen.sees("wall: ok")
        send(shop, "1.980", "1.990")
        await screen.sees("2 pieces")
        await screen.press("f7")
        await screen.sees("old", "[/L1: 2 pieces")
        await decide("f5", "bent")
        await screen.sees("[/L1: 1 piece,", "voided by QE")
        await decide("f3", "")
        await screen.sees("1 open reject")
        await screen.type("ok", then="ctrl+s")
        await screen.sees("released by QE")
        await screen.press("escape")
        await screen.sees("is released", "STOP")
        await screen.press("f7")
        await decide("f2", "more")
        await screen.sees("reopened by QE")

        await screen.press("escape")
        await screen.sees("wall: ok", "NEXT")
        send(shop, "1.991")
        await screen.sees("PASS  piece 3")

        await screen.press("f7")
        await screen.type("OL")
        await screen.sees("old: 1 piece")
        await screen.press("f8", "ctrl+s")
        await screen.sees("Written")
    [report] = shop.folder.glob("exports/old-*.pdf")
    assert report.read_bytes().startswith(b"%PDF")


async def test_history_pages_back_through_a_long_batch(shop):
    shop.measure("ONE", "L1", *["1.990"] * 60)
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.press("f7")
        await screen.sees("60 pieces")
        await screen.press("tab", "ctrl+end", "ctrl+end")
        await screen.sees("\n 1  ")
