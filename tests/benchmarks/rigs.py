"""What the benchmarks of the bench share."""

import statistics
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from support.shop import Shop

BASELINES = Path(__file__).parent / "baselines"
ROOT = Path(__file__).parents[2]


@contextmanager
def scratch_shop():
    """On the checkout's disk: a temporary folder may be in memory, where a sync costs nothing."""
    with TemporaryDirectory(dir=ROOT / ".venv") as folder, Shop(folder) as shop:
        yield shop


def job(shop, part, batch="L1"):
    return ["--config", shop.config, "--part", part, "--batch", batch, "--operator", "op 14"]


@contextmanager
def recorder(shop, *command):
    """Gives a function that sends frames, and times from the last to the answering line."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=shop.folder, **pipes) as process:
        assert b"ready\n" in process.stderr  # which reads up to that line

        def timed(*frames):
            for frame in frames:
                time.sleep(0.015)
                start = time.perf_counter()
                shop.wire.send(frame)
            assert process.stdout.readline()
            return time.perf_counter() - start

        try:
            yield timed
        finally:
            process.kill()


def in_turns(ours, theirs, times):
    """Alternates, so that the machine's moods fall on both alike."""
    return tuple(zip(*((ours(), theirs()) for _ in range(times)), strict=True))


def percentile_99(times):
    return statistics.quantiles(times, n=100)[98]


def report(work, ours, baseline, target, summary=statistics.median):
    ours, baseline = summary(ours), summary(baseline)
    outcome = "holds" if ours / baseline <= target else "MISSES"
    print(
        f"{work:44} {ours * 1000:8.2f} ms  baseline {baseline * 1000:8.2f} ms"
        f"  ratio {ours / baseline:5.2f}  {outcome} {target}",
        flush=True,
    )
