"""jetrewrite examples: the worked problems that ship with the package."""

from __future__ import annotations

import argparse
from pathlib import Path

from rewrite.errors import InputError
from rewrite.files import copy_out
from rewrite.resources import shipped
from rewrite.syntax.diagnostics import suggestion

HELP = "list the examples, show one, or copy them out"
EXAMPLES = """\
jetrewrite examples
jetrewrite examples kdv_travelling_waves > kdv.jet
jetrewrite examples --copy examples"""


def configure(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("name", nargs="?", metavar="NAME", help="an example to show")
    choice.add_argument("--copy", type=Path, metavar="DIR", help="copy all of them into DIR")


def execute(options: argparse.Namespace) -> int:
    folder = shipped("examples")
    paths = {p.relative_to(folder).as_posix(): p for p in sorted(folder.rglob("[!.]*")) if p.is_file()}
    if options.copy:
        print(f"copied {copy_out(folder, options.copy)} files to {options.copy}")
    elif options.name is not None:
        print(_named(paths, options.name).read_text("utf-8"), end="")
    else:
        width = max(map(len, paths))
        print("\n".join(f"{name:<{width}}  {_summary(path)}".rstrip() for name, path in paths.items()))
    return 0


def _named(paths: dict[str, Path], name: str) -> Path:
    """The suffix may be left out."""
    known = {other.rpartition(".")[0]: path for other, path in reversed(paths.items())} | paths
    if name in known:
        return known[name]
    longer = [other for other in paths if name and name in other]
    hint = f"did you mean {' or '.join(longer)}?" if longer else suggestion(name, paths)
    raise InputError(f"there is no example '{name}'", hint=hint or "'jetrewrite examples' lists them")


def _summary(path: Path) -> str:
    if path.suffix == ".ipynb":
        return "A Jupyter notebook."
    first = path.read_text("utf-8", "replace").partition("\n")[0]
    return first.lstrip("# ") if first.startswith("#") else ""
