"""What `doctor` found."""

from collections.abc import Sequence

from qcstation.bench.doctor import Finding
from qcstation.cli.output.terminal import say_table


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
    say_table((f.level.replace("problem", "PROBLEM"), f.subject, f.message) for f in findings)
