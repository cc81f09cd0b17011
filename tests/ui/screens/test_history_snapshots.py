from datetime import datetime, timedelta
from itertools import count

from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.records.encoding import timestamp

from support.screen import add_people, bench_screen
from support.snapshots import matches_snapshot


async def test_the_start_the_history_and_a_decision_look_as_they_are_pinned(shop, monkeypatch):
    morning, ticks = datetime(2026, 3, 2, 8, 30).astimezone(), count()
    monkeypatch.setattr(
        "qcstation.records.ledger.timestamp",
        lambda: timestamp(morning + timedelta(microseconds=next(ticks))),
    )
    shop.measure("B30A", "2603-01", "1.990 1.991 34.060")
    shells = "1.980 1.981", "1.999 1.980", "1.975 1.9755"
    shop.measure("MAIN", "2603-02", *shells, order=Order("WO-1002", "LOT-71", "Example"))
    with open_ledger(shop.database) as ledger:
        batches.release(ledger, ledger.records.batch("2603-01"), "QE")
    add_people(shop)
    async with bench_screen(shop, "MAIN") as screen:
        await matches_snapshot(screen, "start")
        await screen.press("f7")
        await matches_snapshot(screen, "history")
        await screen.command("Release batch")
        await matches_snapshot(screen, "history-release")
