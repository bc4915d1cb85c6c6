"""The table of results, and its place in docs/performance.md."""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import HERE, Run

PAGE = HERE.parent / "docs" / "performance.md"
HEADER = (
    "| Job | Seconds | MB | Against | Its seconds | Its MB | Ratio | Target | Met |\n"
    "|---|--:|--:|---|--:|--:|---|---|---|"
)
_MARKED = re.compile(r"(<!-- make bench: start -->\n).*(<!-- make bench: end -->)", re.DOTALL)


class Target(NamedTuple):
    """At least `faster` times the other's speed, at most `slower` times its time, within `megabytes`."""

    faster: float | None = None
    slower: float | None = None
    megabytes: int | None = None

    def __str__(self) -> str:
        wordings = ("speed at least {:g}x", "time at most {:g}x", "within {:,} MB")
        return ", ".join(w.format(bound) for w, bound in zip(wordings, self, strict=True) if bound)


class Row(NamedTuple):
    """`scale` is how many times the other's work ours is."""

    title: str
    ours: Run
    other: str = ""
    theirs: Run | None = None
    target: Target | None = None
    scale: float = 1

    @property
    def time_ratio(self) -> float:
        return self.ours.seconds / self.scale / self.theirs.seconds if self.theirs else 1

    @property
    def is_met(self) -> bool:
        faster, slower, megabytes = self.target or Target()
        return not (
            (faster and 1 / self.time_ratio < faster)
            or (slower and self.time_ratio > slower)
            or (megabytes and self.ours.megabytes > megabytes)
        )

    def __str__(self) -> str:
        theirs = ["", "", ""]
        if self.theirs:
            is_time = self.target and self.target.slower
            ratio = f"time {self.time_ratio:.2f}x" if is_time else f"speed {1 / self.time_ratio:,.1f}x"
            theirs = [*_figures(self.theirs), ratio]
        verdict = [str(self.target), "yes" if self.is_met else "**missed**"] if self.target else ["", ""]
        return f"| {' | '.join([self.title, *_figures(self.ours), self.other, *theirs, *verdict])} |"


def _figures(run: Run) -> list[str]:
    return [f"{run.seconds:.3f}" if run.seconds < 0.1 else f"{run.seconds:.2f}", f"{run.megabytes:,.0f}"]


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    software = [
        f"Python {platform.python_version()}",
        *(f"{p} {version(p)}" for p in ("python-flint", "sympy")),
    ]
    if shutil.which("form"):
        software.append(
            " ".join(subprocess.run(["form", "-v"], capture_output=True, text=True).stdout.split()[:2])
        )
    processor = model[1] if model else platform.machine()
    machine = f"{processor}, {os.cpu_count()} cores, {gigabytes:.0f} GB, {platform.system()}"
    return f"{machine}; {', '.join(software)}."


def write_page(rows: Sequence[Row], notes: Sequence[str]) -> None:
    table = "\n".join([HEADER, *map(str, rows)])
    text = "\n\n".join([f"Measured by `make bench WRITE=1` on {hardware()}", table, *notes])
    PAGE.write_text(
        _MARKED.sub(lambda match: f"{match[1]}\n{text}\n\n{match[2]}", PAGE.read_text("utf-8")), "utf-8"
    )
