from support.screen import bench_screen, send


async def decide(screen, command, *entries):
    """Fills in a command's form, and confirms it."""
    await screen.command(command)
    await screen.sees("Your name")
    for text in entries:
        await screen.type(text)
    assert "Your name" in screen.text, "Enter could be the foot switch"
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
        await screen.sees("RELEASED WITH RESERVATIONS", "released by QE")
        await screen.press("escape")
        await screen.sees("is released", "STOP")
        await screen.press("f7")
        await screen.sees("released by QE")
        await decide(screen, "Reopen batch", "QE", "more")
        await screen.sees("reopened by QE")

        await screen.press("escape")
        await screen.sees("wall: ok", "NEXT")
        send(shop, "1.991")
        await screen.sees("PASS", "piece 3")


async def test_history_pages_back_through_a_long_batch(shop):
    shop.measure("ONE", "L1", *["1.990"] * 60)
    async with bench_screen(shop, "ONE", "L1", "op 14", size=(120, 40)) as screen:
        await screen.press("f7")
        await screen.sees("60 pieces")
        await screen.press("tab", *["pagedown"] * 3)
        await screen.sees("Piece 21: ")
        await screen.pilot.app.workers.wait_for_complete()
        await screen.press(*["pagedown"] * 2)
        await screen.sees("Piece 1: measured by op 14")
