"""Assembly and gauge studies in the shop. Housings are read on channel 1, journals on 2."""

import queue
from contextlib import contextmanager

from qcstation.bench.engine_job import EngineJob
from qcstation.bench.study_design import StudyRequest, design_for
from qcstation.bench.study_job import StudyJob
from qcstation.records.ledger import open_ledger
from qcstation.records.studies import study_named
from qcstation.station.station_file import load_station

from support.shop import Running

ENGINES = """
[parts.BLOCK]
scheme = "iso13778-5"
measure.D_H = { gauge = "wall", points = 2 }

[parts.CRANK]
scheme = "iso13778-5"
measure.D_J = { gauge = "block" }

[assemblies.GAUGED]
bearings.main = { count = 2, shells = "MAIN", housing = "BLOCK", journal = "CRANK" }

[assemblies.STAMPED]
bearings.main = { count = 2, shells = "MAIN" }
bearings.rod = { count = 1, scheme = "iso13778-5" }
"""


@contextmanager
def _running(shop, make):
    station = load_station(shop.config)
    with open_ledger(station.database) as ledger:
        events = queue.SimpleQueue()
        with make(station, ledger, events.put) as work:
            running = Running(work, ledger, shop.wire, events)
            running.until(lambda: len(work.view().links) == len(work.gauges))
            yield running


def assembling(shop, name, serial="", dead_time=0):
    return _running(
        shop,
        lambda station, ledger, tell: EngineJob(
            ledger, station, name, "op 14", tell, dead_time, serial=serial
        ),
    )


def studying(shop, kind=None, number=None, **brief):
    def make(station, ledger, tell):
        if number:
            study = study_named(ledger.records, str(number))
        else:
            study = design_for(station, StudyRequest(kind, **brief))
        return StudyJob(ledger, study, station.gauges, "QE 2", tell)

    return _running(shop, make)


def enter(run, *lines):
    """An empty line is the foot switch."""
    for line in lines:
        run.bench.enter(line)


def gauge(run, housing, journal):
    run.read(*housing.split())
    run.read(journal, channel=2)
