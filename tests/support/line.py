"""Assembly and gauge studies in the shop. Housings are read on channel 1, journals on 2."""

import queue
from contextlib import contextmanager

from qcstation.bench.engine_job import EngineJob
from qcstation.bench.setup import BenchSetup
from qcstation.bench.study_design import StudyRequest, design_for
from qcstation.bench.study_job import StudyJob
from qcstation.records.access import open_ledger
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
def _running(shop, operator, options, make):
    station = load_station(shop.config)
    with open_ledger(station.database) as ledger:
        events = queue.SimpleQueue()
        with make(
            station, BenchSetup(ledger, station.gauges, operator, events.put, **options)
        ) as job:
            running = Running(job, ledger, shop.wire, events)
            running.until(lambda: len(job.view().links) == len(job.gauges))
            yield running


def assembling(shop, name, serial="", **options):
    return _running(
        shop, "op 14", options, lambda station, setup: EngineJob(setup, station, name, serial)
    )


def studying(shop, kind=None, number=None, double_press=0, **request):
    def make(station, setup):
        if number:
            return StudyJob(setup, study_named(setup.ledger.records, str(number)))
        return StudyJob(setup, design_for(station, StudyRequest(kind, **request)))

    return _running(shop, "QE 2", {"double_press": double_press}, make)


def enter(run, *lines):
    """An empty line is the foot switch."""
    for line in lines:
        run.bench.enter(line)


def gauge(run, housing, journal):
    run.read(*housing.split())
    run.read(journal, channel=2)
