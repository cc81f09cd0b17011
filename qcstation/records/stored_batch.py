"""All that the records say about one batch, for the exports and statistics that are made of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Row, func, literal_column, select, union
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.patrol_samples import PatrolSamples
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.as_text import characteristic_named
from qcstation.records.chart_series import sizes_by_piece
from qcstation.records.clock_check import CLOCK_TOLERANCE
from qcstation.records.decisions import standing_signature
from qcstation.records.delivery import disposed_as, imported_pieces, is_delivered, is_undisposed
from qcstation.records.event_details import Disposition, Setup, Signature
from qcstation.records.event_rows import StoredEvent
from qcstation.records.events import (
    BatchRejected,
    BatchReleased,
    FileImported,
    GaugeSetUp,
    PieceDisposed,
)
from qcstation.records.exclusions import exclusions
from qcstation.records.hash_chain import LinkedEntry
from qcstation.records.patrols import patrol_samples
from qcstation.records.period import ALL_TIME, Period
from qcstation.records.queries import (
    Corrections,
    Records,
    State,
    StoredPiece,
    Tally,
    flagged_for_drift,
    in_batch,
    plan_of,
    valid_pieces,
    valid_readings,
)
from qcstation.records.reading_step import reading_step
from qcstation.records.rejects import dispositions
from qcstation.records.size_format import SizeFormat, size_format
from qcstation.records.standing import Standing, standing_of
from qcstation.records.tables import Batch, Event, LedgerEntry, Piece, Reading, table_of

_MOST_DISTINCT_SIZES = 100_000
"""How many sizes are read to tell their decimals."""


@dataclass(frozen=True)
class ReadingTotals:
    """The readings of one characteristic that count: their verdicts, and their extremes."""

    characteristic: Characteristic
    verdicts: Counter[str]
    smallest: int | None
    largest: int | None


class ListedPiece(NamedTuple):
    """The columns of a piece that a table of readings shows."""

    piece: int
    serial: str
    verdict: str
    grade: str | None
    colour: str | None
    reason: str | None
    flag: str | None
    measured: str | None
    time: str
    operator: str


class ListedReading(NamedTuple):
    """The columns of a reading that a table of readings shows."""

    piece: int
    seq: int
    time: str
    characteristic: str
    point: int
    value: int | None
    verdict: str
    gauge: str | None
    operator: str
    source: str
    raw: str
    setup: int | None


_Listed = TypeVar("_Listed", ListedPiece, ListedReading)


class StoredBatch:
    """One batch of the records. Each answer is read when it is first asked for, and lists stream.

    Pieces, readings and their counts are those of the period. The rest is of the whole batch.
    """

    def __init__(self, records: Records, batch: Batch, period: Period = ALL_TIME) -> None:
        self._records = records
        self.batch, self.period = batch, period

    def whole(self) -> "StoredBatch":
        """The same batch, whatever the period."""
        return StoredBatch(self._records, self.batch)

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.batch)

    @property
    def last_seq(self) -> int:
        return self._tip[0]

    @property
    def head(self) -> str:
        """The hash of the batch's last entry."""
        return self._tip[1]

    @cached_property
    def state(self) -> State:
        return self._records.state(self.batch)

    @cached_property
    def decision(self) -> Event | None:
        """The release or rejection that stands."""
        if self.state not in ("released", "rejected"):
            return None
        return self._records.events(self.batch, BatchReleased.kind, BatchRejected.kind)[-1]

    @property
    def lot(self) -> LotResult | None:
        return self.standing.lot

    @cached_property
    def samples(self) -> PatrolSamples | None:
        return patrol_samples(self._records, self.batch)

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self._records, self.batch)

    @cached_property
    def dispositions(self) -> dict[int, StoredEvent[PieceDisposed]]:
        """The latest disposition of each piece that has one, by the piece's number."""
        return dispositions(self._records, self.batch)

    @cached_property
    def delivery(self) -> Tally:
        """The delivered pieces by verdict and grade. Those with a concession have no grade."""
        return self._records.tally(self.batch, self.period, is_delivered(self.batch))

    @property
    def conceded_count(self) -> int:
        """The number of pieces that are delivered by concession."""
        return self.delivery.pieces - self.delivery.verdicts[Verdict.PASS]

    def held_back(self, disposition: Disposition | None) -> Counter[str]:
        """The number of undelivered pieces with a disposition, or with none, by verdict."""
        batch = self.batch
        disposed = disposed_as(batch, disposition) if disposition else is_undisposed(batch)
        query = select(col(Piece.verdict), func.count()).group_by(col(Piece.verdict))
        query = query.where(*self._valid_pieces(), ~is_delivered(batch), disposed)
        return Counter(dict(self._records.connection.execute(query).all()))

    @cached_property
    def has_imports(self) -> bool:
        return bool(self._records.events_of(self.batch, FileImported))

    @cached_property
    def imported_count(self) -> int:
        """How many pieces came from a file, without the memory that their numbers take."""
        if not self.has_imports:
            return 0
        return self._records.count(
            *in_batch(Piece, self.batch), col(Piece.piece).in_(imported_pieces(self.batch))
        )

    @cached_property
    def imported_numbers(self) -> set[int]:
        """The numbers of the pieces that came from a file."""
        if not self.has_imports:
            return set()
        return set(self._records.connection.scalars(imported_pieces(self.batch).distinct()))

    @cached_property
    def signature(self) -> Signature | None:
        """The signature on the release or rejection that stands."""
        return standing_signature(self._records, self.batch)

    def operators(self) -> set[str]:
        """All who measured or imported any piece, void ones too."""
        query = union(
            *(select(col(t.operator)).where(*in_batch(t, self.batch)) for t in (Reading, Piece))
        )
        return set(self._records.connection.scalars(query))

    @cached_property
    def clock_went_back(self) -> bool:
        """Whether a piece has an earlier time than the one before it, or than the opening."""
        before = func.lag(col(Piece.time), 1, self.batch.time).over(order_by=col(Piece.seq))
        times = select(col(Piece.time), before.label("earlier"))
        steps = times.where(*in_batch(Piece, self.batch)).subquery()
        back = self._records.connection.execute(select(steps).where(steps.c.time < steps.c.earlier))
        return any(
            datetime.fromisoformat(earlier) - datetime.fromisoformat(time) > CLOCK_TOLERANCE
            for time, earlier in back.all()
        )

    def earlier_names(self) -> list[str]:
        return self._records.earlier_names(self.batch)

    @cached_property
    def size_formats(self) -> dict[str, SizeFormat]:
        """How each characteristic's sizes are printed, by its name, whatever the period."""
        query = select(col(Reading.characteristic), col(Reading.value)).distinct()
        sizes: dict[str, list[int]] = defaultdict(list)
        for name, size in self._records.connection.execute(
            query.where(*in_batch(Reading, self.batch)).limit(_MOST_DISTINCT_SIZES)
        ):
            sizes[name] += [] if size is None else [size]
        return {
            each.name: size_format(
                each, sizes[each.name], partial(self.reading_step, each.name), self.plan
            )
            for each in self.plan.characteristics
        }

    def conceded_pieces(self) -> Iterator[StoredPiece]:
        return self._valid_among(disposed_as(self.batch, "concession"))

    @cached_property
    def tally(self) -> Tally:
        return self._records.tally(self.batch, self.period)

    @cached_property
    def void_count(self) -> int:
        """The number of pieces that are void or abandoned."""
        every = self._records.count(*in_batch(Piece, self.batch), *self.period.pieces())
        return every - self.tally.pieces

    @cached_property
    def flagged_count(self) -> int:
        return self._records.count(*self._valid_pieces(), self._is_flagged())

    @cached_property
    def has_drift(self) -> bool:
        """Whether a gauge was found to have drifted since before any valid piece."""
        drifted = flagged_for_drift(self.batch)
        return bool(self._records.first(Piece, drifted, *self._valid_pieces()))

    def counts_by_minute(self) -> Iterator[Row[str, str, int]]:
        """Streams a UTC minute, a verdict, and the number of valid pieces that have both."""
        # SQL knows no portable local day, but every local day is made of whole UTC minutes.
        minute = func.substr(func.coalesce(Piece.measured, Piece.time), 1, 16).label("utc_minute")
        query = (
            select(minute, col(Piece.verdict), func.count())
            .where(*self._valid_pieces())
            .group_by(literal_column("utc_minute"), col(Piece.verdict))
        )
        with self._records.connection.execute(query.execution_options(yield_per=2000)) as rows:
            yield from rows

    def reading_totals(self, *, delivered: bool = False) -> list[ReadingTotals]:
        """The totals of each characteristic, over the valid pieces or only those `delivered`."""
        where = valid_readings(self.batch, self.period)
        if delivered:
            pieces = select(col(Piece.piece)).where(*in_batch(Piece, self.batch))
            where.append(col(Reading.piece).in_(pieces.where(is_delivered(self.batch))))
        group = (col(Reading.characteristic), col(Reading.verdict))
        query = (
            select(*group, func.count(), func.min(Reading.value), func.max(Reading.value))
            .where(*where)
            .group_by(*group)
        )
        verdicts: dict[str, Counter[str]] = defaultdict(Counter)
        extremes: dict[str, list[int]] = defaultdict(list)
        for name, verdict, count, *ends in self._records.connection.execute(query):
            verdicts[name][verdict] = count
            extremes[name] += [end for end in ends if end is not None]
        return [
            ReadingTotals(
                each,
                verdicts[each.name],
                smallest=min(extremes[each.name], default=None),
                largest=max(extremes[each.name], default=None),
            )
            for each in self.plan.characteristics
        ]

    def sizes_by_piece(
        self, characteristic: Characteristic
    ) -> Iterator[tuple[int, dict[int, int]]]:
        return sizes_by_piece(self._records, self.batch, characteristic, self.period)

    def reading_step(self, name: str) -> float:
        """The gauge's step in a characteristic's sizes, in nanometres."""
        characteristic = characteristic_named(self.plan, name)
        return reading_step(self._records, self.batch, self.plan, characteristic)

    @cached_property
    def exclusions(self) -> dict[int, Event]:
        """The event that left each piece out of the capability indices, by the piece's number."""
        return exclusions(self._records, self.batch)

    def pieces(self) -> Iterator[StoredPiece]:
        """Streams every piece in order, void and abandoned ones too."""
        return self._records.stored_pieces(self.batch, *self.period.pieces())

    def rejects(self) -> Iterator[StoredPiece]:
        """Streams the valid pieces that failed or stayed undecided."""
        verdicts = (Verdict.FAIL.value, Verdict.UNDECIDED.value)
        return self._valid_among(col(Piece.verdict).in_(verdicts))

    def flagged_pieces(self) -> Iterator[StoredPiece]:
        return self._valid_among(self._is_flagged())

    def readings_by_piece(self) -> Iterator[tuple[ListedPiece, Iterable[ListedReading]]]:
        """Streams every piece with all its readings, in half the time that `pieces` takes."""
        groups = groupby(self._stream(Reading, ListedReading), attrgetter("piece"))
        for piece in self._stream(Piece, ListedPiece, *self.period.pieces()):
            for number, readings in groups:
                if number == piece.piece:
                    yield piece, readings
                    break
            else:
                raise Refusal(
                    f'Batch "{self.batch.name}" has lost readings. Run `qcstation verify`.'
                )

    def piece_numbered(self, number: int) -> Piece | None:
        """A piece by its number, in whichever period. There is none while it is still in hand."""
        # No index has the number, but a piece's row is the first that follows its readings.
        following = (*in_batch(Piece, self.batch), col(Piece.seq) > number)
        piece = self._records.first(Piece, *following, order=col(Piece.seq).asc())
        return piece if piece and piece.piece == number else None

    def readings_between(self, first: int, last: int) -> Iterator[Reading]:
        """Streams the readings from one `seq` to another, withdrawn ones too."""
        span = (*in_batch(Reading, self.batch), col(Reading.seq).between(first, last))
        return self._records.rows(Reading, *span, order=col(Reading.seq).asc())

    def first_reading_with(self, setup: int) -> Reading | None:
        """The reading for which a gauge's set-up was recorded."""
        after = (*in_batch(Reading, self.batch), col(Reading.seq) > setup)
        return self._records.first(
            Reading, *after, col(Reading.setup) == setup, order=col(Reading.seq).asc()
        )

    def events(self) -> list[Event]:
        return self._records.events(self.batch)

    def corrections(self) -> Corrections:
        return self._records.corrections(self.batch)

    def setups(self) -> dict[int, Setup]:
        """Each gauge set-up, by the `seq` that its readings refer to."""
        found = self._records.events_of(self.batch, GaugeSetUp)
        return {row.seq: event.setup for row, event in found}

    def entries(self) -> Iterator[LinkedEntry]:
        """Streams every ledger entry of the batch."""
        station = self.batch.station
        return self._records.link_entries(station, self._records.entries(station, self.batch.seq))

    @cached_property
    def _tip(self) -> tuple[int, str]:
        return self._records.tip(self.batch.station, self.batch.seq)

    def _valid_pieces(self) -> list[ColumnElement[bool]]:
        return [*valid_pieces(self.batch), *self.period.pieces()]

    def _valid_among(self, where: ColumnElement[bool]) -> Iterator[StoredPiece]:
        pieces = self._records.stored_pieces(self.batch, where, *self.period.pieces())
        return (piece for piece in pieces if piece.valid)

    def _is_flagged(self) -> ColumnElement[bool]:
        """Selects pieces with gauge drift, or that a reading outside every grade did not fail."""
        spared = col(Piece.flag).is_not(None) & (col(Piece.verdict) != Verdict.FAIL.value)
        return spared | flagged_for_drift(self.batch)

    def _stream(
        self, model: type[LedgerEntry], row_type: type[_Listed], *where: ColumnElement[bool]
    ) -> Iterator[_Listed]:
        columns = table_of(model).c
        query = (
            select(*(columns[name] for name in row_type._fields))
            .where(*in_batch(model, self.batch), *where)
            .order_by(columns.seq)
        )
        make_row = partial(tuple.__new__, row_type)  # `_make`, without its call into Python
        with self._records.connection.execute(query.execution_options(yield_per=250)) as rows:
            yield from map(make_row, chain.from_iterable(rows.partitions()))
