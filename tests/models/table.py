"""The table of docs/models.md. `python tests/models/table.py` writes it."""

import re
from pathlib import Path

from rewrite.files import write_whole

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "models.md"
MODELS = sorted(ROOT.glob("models/*.jet"))
STRUCTURES = ("multiplier", "cosymmetry", "presymplectic", "structure")
TABLE = re.compile(r"^\| Model \|.*?\n(?!\|)", re.DOTALL | re.MULTILINE)


def reductions(path):
    """The name, the structure and the symmetry of each."""
    return re.findall(r"^let (\w+) = reduce\((\w+), (\w+)\)$", path.read_text(), re.MULTILINE)


def named(path, *constructors):
    return re.findall(rf"^let (\w+) = (?:{'|'.join(constructors)})\(", path.read_text(), re.MULTILINE)


def row(path):
    text = path.read_text()
    cells = [
        f"{text.splitlines()[0].removeprefix('# ')}<br>[`{path.name}`](../models/{path.name})",
        "<br>".join(f"`{equation}`" for equation in re.findall(r"^equation (.*)", text, re.MULTILINE)),
        ", ".join(f"`{name}`" for name in named(path, "symmetry", "field")),
        ", ".join(f"`{name}`" for name in named(path, *STRUCTURES)),
        "<br>".join(f"`{name}` under `{symmetry}`" for name, _, symmetry in reductions(path)),
    ]
    return f"| {' | '.join(cells)} |\n"


def current_page():
    head = "| Model | Equations | Symmetries | Structures | Reductions |\n|---|---|---|---|---|\n"
    page, count = TABLE.subn(lambda _: head + "".join(map(row, MODELS)), PAGE.read_text("utf-8"))
    assert count == 1
    return page


if __name__ == "__main__":
    write_whole(PAGE, current_page())
