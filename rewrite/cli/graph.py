"""jetrewrite graph: which operators and pipelines use which."""

from __future__ import annotations

import argparse

from rewrite.cli.options import open_session
from rewrite.cli.subject import add_subject, define, subject
from rewrite.errors import InputError
from rewrite.syntax.diagnostics import suggestion

HELP = "write the dependency graph of the rules, as DOT or Mermaid"
EXAMPLES = """\
jetrewrite graph | dot -Tsvg > rules.svg
jetrewrite graph euler                        only what euler needs
jetrewrite graph --by-file --format mermaid"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_subject(parser, "NAME", "draw only what this operator or pipeline needs")
    parser.add_argument("--format", choices=("dot", "mermaid"), default="dot", help="dot unless given")
    parser.add_argument("--by-file", action="store_true", help="one node for each rule file")


def execute(options: argparse.Namespace) -> int:
    from rewrite.insight import graph
    from rewrite.insight.catalogue import symbol_named

    session, (file, name) = open_session(options), subject(options)
    define(session, file)
    library = session.library
    root = None if name is None else symbol_named(library, name)
    if name is not None and root not in library.definitions:
        hint = suggestion(name, [symbol.name for symbol in library.definitions])
        raise InputError(f"the rules define no operator, function or pipeline '{name}'", hint=hint)
    drawing = (graph.by_file if options.by_file else graph.by_name)(library, root)
    print("\n".join((graph.dot if options.format == "dot" else graph.mermaid)(drawing)))
    return 0
