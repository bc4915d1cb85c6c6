"""The entry point. A command is a module with HELP, configure(parser) and execute(options)."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence

from rewrite.cli import run
from rewrite.cli.options import add_common_options
from rewrite.errors import JetError

_COMMANDS = {
    "run": run,
}
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="jetrewrite", description="Invariant reduction of variational forms."
    )
    add_common_options(parser)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.HELP, description=module.HELP)
        module.configure(command)
        add_common_options(command)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        code: int = _COMMANDS[options.command].execute(options)
    except JetError as error:
        print(error, file=sys.stderr)
        return error.exit_code
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python would fail again when it flushes the closed pipe at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    return code
