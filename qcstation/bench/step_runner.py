"""Takes a job's inputs one at a time, each in a transaction, and tells what they did."""

import logging
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress
from functools import partial, wraps
from itertools import islice
from time import sleep
from typing import Concatenate, ParamSpec, TypeVar

from qcstation.bench.backlog import HELD_UP, Backlog, Input
from qcstation.bench.events import BenchEvent, Changed, Notice, Stopped
from qcstation.bench.machine import states
from qcstation.bench.setup import BenchSetup
from qcstation.errors import Refusal
from qcstation.gauges.events import GaugeEvent, Indication
from qcstation.records.ledger import LONGEST_WAIT, SHORT_WAIT
from qcstation.records.sqlite_file import RecordFailure, RecordsLocked
from qcstation.text import count_of

_RETRY = 0.02
"""Seconds between attempts to write while another program has the records locked."""

_Job = TypeVar("_Job", bound="StepRunner")
_Arguments = ParamSpec("_Arguments")


def command(
    method: Callable[Concatenate[_Job, _Arguments], None],
) -> Callable[Concatenate[_Job, _Arguments], None]:
    """Makes a job's method run alone and in one transaction. Its refusal is told, not raised."""

    @wraps(method)
    def run(job: _Job, /, *arguments: _Arguments.args, **options: _Arguments.kwargs) -> None:
        job._run(partial(method, job, *arguments, **options))

    return run


class StepRunner(ABC):
    """The part of a job that decides when work is done, and what a failure leads to.

    It has no thread. Whoever brings an input takes the ledger's lock and does all that waits.
    """

    def __init__(self, setup: BenchSetup, state: states.State) -> None:
        self._setup, self._ledger, self._state = setup, setup.ledger, state
        self._known_seq = setup.ledger.seq
        """The last entry that the job knows of. Any later one is someone else's."""
        self._in_step = self._is_serving = False
        self._backlog = Backlog(setup.monotonic)
        self._untold: deque[BenchEvent] = deque()
        """Events that wait for the commit."""
        self._after_telling: deque[Callable[[], None]] = deque()
        """Work that a verdict does not wait for."""

    @property
    def is_held_up(self) -> bool:
        """Whether inputs wait for another program to let go of the records."""
        return self._backlog.is_held

    def catch_up(self) -> None:
        """Follows what others have recorded, as every command does before its own work."""
        self._run(lambda: None)

    @abstractmethod
    def _take_event(self, event: GaugeEvent) -> None:
        """Takes what a gauge has sent."""

    @abstractmethod
    def _recover_from_pause(self) -> None:
        """Gives up whatever needed the gauges to be watched all the time."""

    @abstractmethod
    def _serve_press(self) -> None:
        """Asks the gauges for the press that is due."""

    def _catch_up(self, since: int) -> None:
        """Follows what others have recorded after the entry `since`."""
        return

    def _tell(self, event: BenchEvent) -> None:
        """Passes an event on once the step that made it is committed."""
        self._untold.append(event)

    def _run(self, work: Callable[[], None], wait: float = SHORT_WAIT) -> None:
        """Runs a command alone and in its turn, which may come after this returns."""
        time = self._setup.monotonic()
        with self._ledger.lock:
            if self._in_step:
                work()
            elif self._is_serving:  # It is the listener's answer to what it is being told.
                self._after_telling.appendleft(work)
            else:
                self._submit([work], time, wait)

    def _submit(self, inputs: Iterable[Input], time: float, wait: float = SHORT_WAIT) -> None:
        """Queues inputs, and does all that waits unless the records are known to be locked."""
        with self._ledger.lock:
            for each in inputs:
                self._backlog.inputs.append((time, each))
            if wait == LONGEST_WAIT or not self._backlog.is_held:
                self._serve(wait)

    def _serve(self, wait: float) -> None:
        """Does all that is waiting. If the records stay locked, it goes on later by itself."""
        self._is_serving = True
        try:
            while self._after_telling or self._state.press_is_due or self._backlog.inputs:
                self._look_for_pause()
                self._step(wait)
            self._backlog.release()
        except RecordsLocked:
            self._setup.call_later(_RETRY, self._retry)
            if self._backlog.hold():
                self._setup.tell(Notice(HELD_UP.message, "error"))
        finally:
            self._is_serving = False
        self._setup.tell(Changed())

    def _look_for_pause(self) -> None:
        if self._backlog.note_activity() and not isinstance(self._state.phase, states.Stopped):
            self._after_telling.append(self._recover_from_pause)

    def _retry(self) -> None:
        with self._ledger.lock:
            self._serve(0)

    def _step(self, wait: float) -> None:
        """Does the next work in one transaction, on the records as they are, and tells what it did.

        Its refusal is a notice, and any other error stops the job.
        """
        ledger, before, earlier_news, has_begun = self._ledger, self._state, 0, False
        is_stopped, self._in_step = isinstance(before.phase, states.Stopped), True
        try:
            # A wrong clock is an obstacle to the machine, which must still log what it refuses.
            with nullcontext() if is_stopped else ledger.transaction(any_time=True, wait=wait):
                if self._backlog.is_announced:
                    self._backlog.is_announced = False
                    self._tell(Notice("The records are free again.", "info"))
                if ledger.seq != self._known_seq:
                    since, self._known_seq = self._known_seq, ledger.seq
                    self._catch_up(since)
                before, earlier_news, has_begun = self._state, len(self._untold), True
                self._take_next()
            self._known_seq = ledger.seq
        except Exception as error:
            is_locked = isinstance(error, RecordsLocked) and not has_begun
            if is_locked and self._backlog.age < LONGEST_WAIT:
                raise
            self._untold = deque(islice(self._untold, earlier_news))
            self._after_telling.clear()
            if has_begun and isinstance(error, Refusal) and not isinstance(error, RecordFailure):
                self._state = before._replace(waiting_presses=0)
                self._tell(Notice(str(error), "error"))
            else:
                self._stop_on(error, before)
        finally:
            self._in_step = False
        while self._untold:
            self._setup.tell(self._untold.popleft())

    def _take_next(self) -> None:
        if self._after_telling:
            self._after_telling.popleft()()
        elif self._state.press_is_due:
            self._serve_press()
        elif self._backlog.inputs:
            taken = self._backlog.take()
            if callable(taken):
                taken()
            else:
                self._take_event(taken)

    def _stop_on(self, error: Exception, before: states.State) -> None:
        """Whatever the error was, memory may now differ from the records, and could mislead."""
        cause = str(error)
        if not isinstance(error, Refusal):
            logging.getLogger(__name__).exception("The bench has stopped.")
            cause = f"Unexpected {error!r}."
        if lost := sum(isinstance(each, Indication) for _, each in self._backlog.inputs):
            cause += f" {count_of(lost, 'reading')} waited in vain. Measure those parts again."
        why = f"The bench has stopped, and gives no more verdicts. {cause}"
        self._state = before.without_presses()._replace(phase=states.Stopped(why))
        if self._backlog.is_announced:
            self._backlog.is_announced = False
            self._tell(Notice("The wait has lasted too long, and no verdict follows.", "error"))
        self._tell(Stopped(why))

    def _watch_records(self, seconds: float) -> None:
        """Shows what others record, and a clock that jumps, also while the bench is idle."""
        ledger, was_behind = self._ledger, False
        self._backlog.last_active = self._setup.monotonic()
        while True:
            sleep(seconds)
            with ledger.lock:
                if isinstance(self._state.phase, states.Stopped):
                    return
                self._look_for_pause()
                with suppress(RecordFailure):  # the next step meets it, and stops the job
                    ledger.poll()
                    is_behind = bool(ledger.clock_problem())
                    has_news = ledger.seq != self._known_seq or is_behind != was_behind
                    if has_news or self._after_telling:
                        self.catch_up()
                    was_behind = is_behind
