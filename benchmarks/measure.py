"""Timing whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
JETREWRITE = str(Path(sys.executable).with_name("jetrewrite"))
Command = Sequence[str | Path]


class BenchmarkFailed(Exception):
    pass


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(
    command: Command,
    repeats: int = 1,
    files: Mapping[str, str] | None = None,
    environment: Mapping[str, str] | None = None,
) -> Run:
    """The fastest of some runs, in a fresh folder that holds the files."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (files or {}).items():
            Path(folder, name).write_text(text, "utf-8")
        return min(_once(command, Path(folder), environment or {}) for _ in range(repeats))


def _once(command: Command, folder: Path, environment: Mapping[str, str]) -> Run:
    report, output = folder / "report", folder / "output"
    with output.open("w") as file:
        done = subprocess.run(
            [sys.executable, "-S", HERE / "launch.py", report, *command],
            cwd=folder,
            env={**os.environ, **environment},
            stdin=subprocess.DEVNULL,
            stdout=file,
            stderr=subprocess.PIPE,
            text=True,
        )
    if done.returncode:
        said = output.read_text()[-500:] + done.stderr[-1000:]
        raise BenchmarkFailed(f"{' '.join(map(str, command))} ended with {done.returncode}:\n{said}")
    seconds, kilobytes = report.read_text().split()
    return Run(float(seconds), int(kilobytes) / 1024, output.read_text())


def run_problem(text: str, repeats: int = 1) -> Run:
    return measure([JETREWRITE, "run", "job.jet"], repeats, {"job.jet": text})


def after_start(run: Run) -> Run:
    """For a program whose last line gives the seconds that it took, start-up aside."""
    output, _, seconds = run.output.rstrip().rpartition("\n")
    return Run(float(seconds), run.megabytes, output)


def run_after_start(text: str, repeats: int = 1, before: str = "") -> Run:
    """The time of the text alone, in a process that has started and has run `before`."""
    command = [sys.executable, HERE / "peers" / "in_jetrewrite.py", "before.jet", "job.jet"]
    return min(
        after_start(measure(command, 1, {"before.jet": before, "job.jet": text})) for _ in range(repeats)
    )
