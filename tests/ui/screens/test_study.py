from pathlib import Path

from support.screen import bench_screen, send


async def test_a_study_shows_no_value_until_its_result(shop):
    async with bench_screen(shop, "MAIN", "L1", "op 14", size=(120, 40)) as screen:
        await screen.sees("wall: ok")
        await screen.choose_job("Type 1")
        await screen.sees_dialog("Reference")
        await screen.type(["tab", *"1.990", "tab", "3"], then="f6")
        await screen.sees("0 of 3 read", "wall: ok")
        for value, words in [("1.9876", "1 of 3"), ("0.0876", "AGAIN"), ("1.9877", "2 of 3")]:
            send(shop, value)
            await screen.sees(words)
            assert "987" not in screen.text
            assert "876" not in screen.text
        send(shop, "1.9878")
        await screen.sees("Cgk", "1.98770 mm", "not capable")
        await screen.press("f8")
        await screen.sees("Written")
    assert len(list(Path("exports").glob("study-*.pdf"))) == 1
