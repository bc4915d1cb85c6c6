"""jetrewrite run: run a problem."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from rewrite.cli.options import open_session
from rewrite.errors import CheckFailed, JetError
from rewrite.problem.session import Outcome, Session
from rewrite.syntax.reading import read_source

HELP = "run a problem"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a .jet file")
    parser.add_argument("--json", action="store_true", help="write the results as one JSON object")


def execute(options: argparse.Namespace) -> int:
    results: list[dict[str, Any]] = []
    errors: list[JetError] = []
    report: dict[str, Any] = {}
    try:
        session = open_session(options)
        for outcome in session.run(read_source(options.file), options.file.parent):
            results.append(_result(session, outcome))
            if outcome.error:
                errors.append(outcome.error)
                print(outcome.error, file=sys.stderr)
            elif outcome.kind == "print" and not options.json:
                print(results[-1]["text"], flush=True)
    except JetError as error:
        errors.append(error)
        report["error"] = _described(error)
        print(error, file=sys.stderr)
    if options.json:
        print(json.dumps({"ok": not errors, "exit_code": exit_code(errors), "results": results, **report}))
    return exit_code(errors)


def exit_code(errors: list[JetError]) -> int:
    codes = {error.exit_code for error in errors}
    return next((code for code in (2, 1, 3) if code in codes), 0)


def _result(session: Session, outcome: Outcome) -> dict[str, Any]:
    result: dict[str, Any] = {"line": outcome.span.line, "kind": outcome.kind}
    if outcome.value is not None:
        with session.guarded(outcome.span):
            return {**result, "text": session.machine.printer.text(outcome.value)}
    return {
        **result,
        "holds": outcome.holds,
        **({"error": _described(outcome.error)} if outcome.error else {}),
    }


def _described(error: JetError) -> dict[str, Any]:
    described = {"message": error.message, "file": error.file, "line": error.line, "column": error.column}
    return described | (
        {"check": error.check, "residual": error.residual} if isinstance(error, CheckFailed) else {}
    )
