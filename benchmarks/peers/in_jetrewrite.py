"""Runs two problem files in one process, and ends with the seconds that the second took."""

import gc
import sys
import time
from pathlib import Path

import rewrite

before, job = (Path(name).read_text("utf-8") for name in sys.argv[1:])
problem = rewrite.Problem(before)
# The first text that is parsed loads the parser, which is part of starting up.
problem.evaluate("1 + 1")
gc.freeze()
start = time.perf_counter()
results = problem.run(job)
seconds = time.perf_counter() - start
print(*(result.value for result in results if result.kind == "print"), seconds, sep="\n")
sys.exit(not problem.ok)
