"""jetrewrite rules: list the rules, show one, or copy them out."""

from __future__ import annotations

import argparse
from pathlib import Path

from rewrite.cli.options import open_session
from rewrite.cli.subject import add_subject, define, subject
from rewrite.errors import InputError
from rewrite.files import copy_out

HELP = "list the rules, show one, or copy them out for editing"
EXAMPLES = """\
jetrewrite rules                    list them all
jetrewrite rules d0                 show an operator with its rules
jetrewrite rules mine.rules         list them with your own
jetrewrite rules --copy my-rules    then edit them, and run with --rules my-rules"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_subject(parser, "NAME", "a rule, law, operator, function or pipeline to show")
    parser.add_argument("--copy", type=Path, metavar="DIR", help="copy the standard rules into DIR")


def execute(options: argparse.Namespace) -> int:
    from rewrite.insight.catalogue import definition, listing

    session, (file, name) = open_session(options), subject(options)
    if options.copy:
        if file or name:
            raise InputError("--copy copies all of the standard rules, and takes no FILE or NAME")
        count = copy_out(session.library.folder, options.copy)
        print(f"copied {count} files; use them with --rules {options.copy}")
        return 0
    define(session, file)
    print("\n".join(listing(session.library) if name is None else definition(session.library, name)))
    return 0
