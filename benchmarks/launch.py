"""Runs a command, and writes its seconds and peak kilobytes to a file.

A child's peak memory starts at its parent's, so the parent must be this small.
"""

import os
import sys
import time

report, *command = sys.argv[1:]
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
with open(report, "w") as file:
    print(
        time.perf_counter() - start, usage.ru_maxrss // (1024 if sys.platform == "darwin" else 1), file=file
    )
sys.exit(os.waitstatus_to_exitcode(status))
