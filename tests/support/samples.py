"""The stored samples: records as each format's release wrote them. They are never edited."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "records" / "samples"
LAST_RELEASED_FORMAT = 1


def sample(version, suffix):
    """A bench's database (.db), a JSON archive (.json) or a dump of the plant (.sql)."""
    return FOLDER / f"format-{version}{suffix}"


def versions_sampled(suffix):
    """The formats that have a sample of this kind."""
    return sorted(int(re.findall(r"\d+", path.name)[0]) for path in FOLDER.glob(f"*{suffix}"))
