"""What every benchmark shares: a stopwatch, and the row that it reports."""

import resource
import statistics
import time
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
"""Other people's models, which are not part of the project."""


class UnavailableError(Exception):
    """A row cannot be measured on this machine."""


def shared(path):
    if not (SHARED / path).exists():
        raise UnavailableError(f"{SHARED / path} is absent")
    return SHARED / path


def timed(work, repeats=1):
    """The least seconds that ``work()`` takes, and its last result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def typical(work, repeats):
    """As :func:`timed`, with the median."""
    runs = [timed(work) for _ in range(repeats)]
    return statistics.median(seconds for seconds, _ in runs), runs[-1][1]


def megabytes():
    """The most that this process has held. On Linux, ``ru_maxrss`` would count its parent's."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


@dataclass(frozen=True)
class Row:
    """``ours`` and ``baseline`` are in ``unit``. Their ratio should be ``target`` or more; for a
    ``growth``, ours over the baseline should be ``target`` or less. ``check`` says what was found
    to agree: a benchmark whose answers differ raises ``AssertionError`` instead."""

    work: str
    against: str
    ours: float
    baseline: float
    target: float | None
    check: str
    unit: str = "s"
    growth: bool = False

    @property
    def ratio(self):
        return self.ours / self.baseline if self.growth else self.baseline / self.ours

    @property
    def met(self):
        if self.target is None:
            return True
        return self.ratio <= self.target if self.growth else self.ratio >= self.target
