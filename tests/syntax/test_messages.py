"""Snapshots of what bad input is told. With UPDATE_SNAPSHOTS=1 the file is written anew, to be reviewed."""

import os
from pathlib import Path

SNAPSHOT = Path(__file__).with_name("messages.txt")
HEADER = "independent t, x; dependent u; constant c; equation u_t = u*u_x + u_xxx\n"


def test_messages(run, tmp_path):
    cases = [case.partition("\n--- ")[0] for case in SNAPSHOT.read_text("utf-8").split("===\n")[1:]]
    blocks = []
    for case in cases:
        code, out, err = run(HEADER + case)
        assert out == ""
        said = err.replace(f"{tmp_path}{os.sep}", "")
        blocks.append(f"===\n{case}\n--- exit {code}\n{said[said.index('problem.jet:') :]}")
    if os.environ.get("UPDATE_SNAPSHOTS"):
        SNAPSHOT.write_text("".join(blocks), "utf-8")
    assert "".join(blocks) == SNAPSHOT.read_text("utf-8")
