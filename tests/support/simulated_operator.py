"""An operator who knows which part is really in the gauge, makes slips, and obeys the bench.

The operator works from habit, and looks at the screen only when the bell rings, when a verdict
shows, or when one is overdue. Obeying is what the operator's guide asks: measure again when told,
answer a question truthfully, and end the piece if NEXT is not the point that you have reached.
"""

import itertools
import random
from collections import Counter, defaultdict
from dataclasses import dataclass

from qcstation.audit.verify_ledger import verify
from qcstation.bench.machine.states import InDoubt, ReadingQueried, SerialQueried

from support.simulated_bench import SILENT

LIMITS = {
    "s3": (1985, 2000),
    "side": (1960, 1980),
    "D_o": (34045, 34085),
    "D": (29990, 30010),
}
SHELL_LIMITS = (1972, 1990)
"""In µm, from ISO 3547-1 for 30 A 34 x 20, from ISO 13778 scheme 5, and from the layouts."""

MASTER_SIZE, ON_MASTER = 30_000, 10_000
"""The comparator shows 10 mm on the master, so that an empty one is plainly empty."""
MASTER = 999_999_999


@dataclass(frozen=True)
class Part:
    number: int
    sizes: dict
    """In µm, by point."""
    good: bool

    @property
    def serial(self):
        return f"SN-{self.number}"


class Operator:
    def __init__(self, bench, seed):
        self.bench, self.chance = bench, random.Random(seed)
        self.plan = bench.job.plan
        self.steps = _presses(self.plan, bench.layout.fixture)
        self.parts = {}
        self.keys = 0
        """Keystrokes besides the foot switch and mastering."""
        self.looks = 0
        self.outcomes = defaultdict(Counter)
        """What became of the part in hand, by the slip that was made on it."""
        self.passed = Counter()
        self._numbers, self._slips = itertools.count(1), []
        self.last_part = self._coming = None
        self.changed_part = False
        """The part was changed with no verdict on the last."""
        self._take_part()
        self.master_if_due()

    @property
    def job(self):
        return self.bench.job

    @property
    def has_extra_reading(self):
        """Whether the piece in hand is further on than the operator, so a slip could cancel out."""
        return self._step_on_screen() > self.step

    def work(self, steps=1):
        """Takes the next readings without a slip."""
        for _ in range(steps):
            self.measure()
            self.lift_and_listen()

    def note_slip(self, name):
        self._slips.append(name)

    def measure(self, fault=None, probe=0):
        """Seats the part for the next step, perhaps badly, and takes a reading."""
        if self.step == 0:
            self.master_if_due()
            self.scan()
        self.seat(self.step, fault, probe)
        self.step += 1
        self.press()

    def seat(self, step, fault=None, probe=0, jitter=0):
        points = self.steps[step]
        self.bench.seated = {
            point.gauge: (self.part.number, self._indicated(point) + jitter) for point in points
        }
        if fault:
            self.bench.seated[points[probe % len(points)].gauge] = (self.part.number, fault)

    def press(self):
        self._pressed_anew = True
        self.bench.trigger(list(self.bench.seated))

    def press_again(self, after, jitter=0):
        self._pressed_anew = False
        self.bench.wait(after)
        self.seat(self.step - 1, jitter=jitter)
        self.bench.trigger(list(self.bench.seated))

    def scan(self):
        if self.bench.layout.scans and not self._scanned:
            self._scanned = True
            self.job.enter(self.part.serial)
            if self.bench.alarms:
                self.look()
                self.scan()

    def key(self, command):
        self.keys += 1
        self.bench.wait(0.3)
        command()

    def lift_and_listen(self, attentive=True):
        """Takes the part out, and does what a verdict or the bell calls for."""
        silent = any(size == SILENT for _, size in self.bench.seated.values())
        if silent:
            self.bench.wait(6)
        self.bench.lift_part()
        self.bench.wait(1.1)
        self._ignores_doubts |= not attentive
        if self._ignores_doubts and isinstance(self.job.view().phase, InDoubt):
            self.bench.alarms.clear()
        elif self.refused_last and self.bench.alarms and len(self._slips) == 1:
            # Told to measure again, the operator does so without a look at NEXT.
            self.step, self.refused_last, self._pressed_anew = self.step - 1, False, False
            self.bench.alarms.clear()
        if self.bench.verdicts:
            self.bin_part()
        if self.bench.alarms or self.step >= len(self.steps):
            self.look()

    def look(self):
        """Reads the screen, and obeys it."""
        self.looks += 1
        self.bench.alarms.clear()
        view = self.job.view()
        match view.phase:
            case SerialQueried():
                self.key(self.job.redo)
                return self.look()
            case ReadingQueried(wild=False) if self._pressed_anew:
                self._pressed_anew = False
                self.key(self.job.confirm)
                return self.look()
            case ReadingQueried(wild=True) if self._pressed_anew and self.step:
                self.refused_last = True
            case InDoubt() if not self.changed_part and self.chance.random() < 0.5:
                self.key(self.job.redo)
                self.step = self._step_on_screen()
                return self.look()
        if self.bench.verdicts:
            return self.bin_part()
        if self.refused_last:
            self.step, self.refused_last = self.step - 1, False
        self._pressed_anew = False
        misnamed = self._scanned and view.in_hand.serial != self.part.serial
        if misnamed or view.in_hand.doubts or self.step != self._step_on_screen():
            self.begin_again()
        return None

    def begin_again(self):
        """Ends the piece in hand, and starts the part from its first point."""
        if self.job.view().in_hand.begun:
            self.key(self.job.end)
        self.step, self._scanned, self.changed_part = 0, False, False
        if self.bench.verdicts:
            self.bin_part()

    def bin_part(self):
        """Puts the part in hand where the verdict says. This is where a false pass does harm."""
        for piece in self.bench.verdicts:
            if piece.verdict == "pass":
                assert self.part.good, f"{self.part} passed on {piece}"
                assert piece.serial == self.part.serial or not self.bench.layout.scans
                self.passed[self.part.number] += 1
        verdict = self.bench.verdicts[-1].verdict
        self.bench.verdicts.clear()
        quality = "good" if self.part.good else "bad"
        self.last_part, self.changed_part = self.part, False
        self._take_part(f"{quality}, {verdict}")

    def swap_part(self):
        self.changed_part = True
        self._take_part("no verdict")

    def take_back_last_part(self):
        self.passed.pop(self.last_part.number, None)
        self._coming, self.part, self.last_part = self.part, self.last_part, None
        self.step, self._scanned = 0, False

    def coming_part(self):
        self._coming = self._coming or self._make_part()
        return self._coming

    def master_if_due(self):
        while (obstacle := self.job.view().obstacle) and obstacle.cause in ("mastering", "drift"):
            self.master()

    def master(self, error=0, key=True):
        self.bench.wait(1.1)
        if key:
            self.job.master()
        self.bench.seated = {"block": (MASTER, ON_MASTER + error)}
        self.bench.trigger(["block"])
        self.bench.lift_part()
        self.bench.wait(1.1)
        self.bench.alarms.clear()

    def check_records(self):
        """Each passed piece holds the readings of one part only, and that part is good."""
        records = self.bench.ledger.records
        for stored in records.stored_pieces(self.bench.batch):
            if stored.piece.verdict == "pass":
                numbers = {int(r.raw.removesuffix(r"\r").split("#")[1]) for r in stored.readings}
                assert len(numbers) == 1, f"parts {numbers} passed as one piece"
                assert self.parts[numbers.pop()].good
        assert verify(records).problems == []

    def _step_on_screen(self):
        point = self.job.view().in_hand.next_point
        return next(number for number, points in enumerate(self.steps) if point in points)

    def _indicated(self, point):
        size = self.part.sizes[point.key]
        return size - MASTER_SIZE + ON_MASTER if point.characteristic.master else size

    def _take_part(self, outcome=None):
        for slip in self._slips:
            self.outcomes[slip][outcome] += 1
        self._slips, self._ignores_doubts = [], False
        self.part, self._coming = self.coming_part(), None
        self.step, self._scanned, self.refused_last, self._pressed_anew = 0, False, False, False

    def _make_part(self):
        """A third of the parts are bad, each at one point, and many good ones are nearly equal."""
        chance, sizes = self.chance, {}
        bad_point = chance.choice(self.plan.points) if chance.random() < 1 / 3 else None
        for point in self.plan.points:
            lower, upper = SHELL_LIMITS if self.plan.sorting else LIMITS[point.characteristic.name]
            if point is bad_point:
                excess = chance.choice((1, 2, 12, 35))
                sizes[point.key] = chance.choice((lower - excess, upper + excess))
            else:
                middle = (lower + upper) // 2
                sizes[point.key] = chance.choice((lower, upper, *range(middle - 2, middle + 3)))
        part = Part(next(self._numbers), sizes, good=bad_point is None)
        self.parts[part.number] = part
        return part


def _presses(plan, fixture):
    """The points of each press, in order."""
    probes = [point for point in plan.points if fixture and point.gauge != "block"]
    return [*([probes] if probes else []), *([p] for p in plan.points if p not in probes)]
