"""What `doctor` found."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from qcstation.bench.doctor import SOUND_PART, Finding
from qcstation.cli.output.terminal import say_table

_MOST_ALIKE = 10


def findings_json(findings: Sequence[Finding]) -> dict[str, object]:
    problems = [f"{f.subject}: {f.message}" for f in findings if f.level == "problem"]
    return {
        "ok": not problems,
        "problems": problems,
        "findings": [
            {"level": f.level, "subject": f.subject, "message": f.message} for f in findings
        ],
    }


def say_findings(findings: Sequence[Finding]) -> None:
    say_table(
        (f.level.replace("problem", "PROBLEM"), f.subject, f.message) for f in _sum_up(findings)
    )


def _sum_up(findings: Sequence[Finding]) -> Iterator[Finding]:
    """The findings, with a count in place of each long run on one topic."""
    by_topic: dict[object, list[Finding]] = defaultdict(list)
    for number, finding in enumerate(findings):
        by_topic[finding.topic or number].append(finding)
    for topic, alike in by_topic.items():
        level = alike[0].level
        if len(alike) <= _MOST_ALIKE:
            yield from alike
        elif topic == SOUND_PART:
            yield Finding(level, f"{len(alike)} parts", "sound; --json lists their limits")
        else:
            yield alike[0]
            yield Finding(level, f"{len(alike) - 1} more", "like the line above; --json lists them")
