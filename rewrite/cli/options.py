"""The options that every command takes, and the session that they make."""

from __future__ import annotations

import argparse
import dataclasses
import sys
from pathlib import Path

from rewrite.engine.context import Observer
from rewrite.library.symbols import Pipeline
from rewrite.limits import Limits
from rewrite.output.formats import FORMATS
from rewrite.problem.workspace import Workspace
from rewrite.syntax.nodes import Check

_LIMITS = [field.name for field in dataclasses.fields(Limits)]


def add_common_options(parser: argparse.ArgumentParser) -> None:
    """They may stand before or after the command, so neither has a default that would hide the other."""
    unset = argparse.SUPPRESS
    parser.add_argument(
        "--rules", type=Path, metavar="DIR", default=unset, help="use DIR in place of the standard rules"
    )
    meaning = f"set a limit: {', '.join(_LIMITS)}"
    parser.add_argument(
        "--limit", type=_limit, metavar="NAME=N", action="append", default=unset, help=meaning
    )
    parser.add_argument(
        "--no-shorten", action="store_true", default=unset, help="keep results as their methods give them"
    )


def add_format_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=FORMATS, help="how values are written; a terminal gets Greek letters unless given"
    )


def _limit(text: str) -> tuple[str, int]:
    name, _, number = text.partition("=")
    if name not in _LIMITS or not number.isdecimal() or not int(number):
        raise argparse.ArgumentTypeError(
            f"expected NAME=N with a positive N, where NAME is one of {', '.join(_LIMITS)}"
        )
    return name, int(number)


def open_session(options: argparse.Namespace) -> Workspace:
    limits = Limits(**dict(getattr(options, "limit", [])))
    session = Workspace(getattr(options, "rules", None), limits, not getattr(options, "no_shorten", False))
    session.machine.observer = Reporter()
    return session


class Reporter(Observer):
    """Writes notes to standard error, with the checks of the pipelines that the user called."""

    def __init__(self) -> None:
        self._passed: list[list[str]] = []

    def entered(self, pipeline: Pipeline) -> None:
        self._passed.append([])

    def checked(self, pipeline: Pipeline, step: Check, holds: bool) -> None:
        if holds and not step.is_hypothesis:
            self._passed[-1].append(step.name)

    def left(self, pipeline: Pipeline) -> None:
        passed = self._passed.pop()
        if self._passed:
            self._passed[-1] += passed
        elif passed:
            self.noted(f"{pipeline.name}: checked {', '.join(dict.fromkeys(passed))}")

    def noted(self, text: str) -> None:
        print(text, file=sys.stderr)
