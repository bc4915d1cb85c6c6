"""The notations by name."""

from __future__ import annotations

from rewrite.library.scope import Scope
from rewrite.output.text import Printer
from rewrite.terms.values import Value

FORMATS = ("text", "latex", "maple")
UNICODE = "unicode"


def written(value: Value, scope: Scope, notation: str) -> str:
    """Each is imported when it is asked for, which keeps the start of a plain run short."""
    if notation == "latex":
        from rewrite.output.latex import Latex

        return Latex(scope).text(value)
    if notation == "maple":
        from rewrite.output.maple import Maple

        return Maple(scope).text(value)
    if notation == UNICODE:
        from rewrite.output.unicode import Unicode

        return Unicode(scope).text(value)
    return Printer(scope).text(value)
