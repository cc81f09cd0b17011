"""How gauges spell units."""

from qcstation.lengths import Unit

UNITS: dict[str, Unit] = {
    **dict.fromkeys(("mm", "m"), "mm"),
    **dict.fromkeys(("um", "µm", "μm"), "um"),
    **dict.fromkeys(("in", "inch", "i", '"'), "in"),
}
