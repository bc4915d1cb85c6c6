"""Places in rule files, as short as a reader needs them."""

from __future__ import annotations

from pathlib import Path

from rewrite.library.loader import Library
from rewrite.source import Span
from rewrite.syntax import nodes as n


def file_of(span: Span, library: Library) -> str:
    """A standard file is named from its folder on, wherever the package is installed."""
    path = Path(span.source.name)
    if path.is_relative_to(library.folder) and library.folder.name:
        return (library.folder.name / path.relative_to(library.folder)).as_posix()
    return span.source.name


def place_of(span: Span, library: Library) -> str:
    return f"{file_of(span, library)}:{span.line}"


def one_line(span: Span, width: int = 100) -> str:
    text = " ".join(word for line in span.text.split("\n") for word in _code(line).split())
    return text if len(text) <= width else f"{text[:width]} ..."


def statement_line(statement: n.Statement, width: int = 100) -> str:
    """A statement that Maple input implies has no text of its own, and is shown by its name."""
    names = [child.name for child in n.children(statement) if isinstance(child, n.Name)]
    return one_line(statement.span, width) or " ".join([type(statement).__name__.lower(), *names])


def written(span: Span) -> str:
    """A statement with its block, if it has one. The span of a pipeline covers only its name."""
    text, depth = span.source.text, 0
    lines = []
    for number, line in enumerate(text[span.start :].split("\n")):
        lines.append(line)
        code = "".join(_code(line).split('"')[::2])
        depth += sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        if depth <= 0 and number >= span.text.count("\n"):
            break
    return "\n".join(lines)


def _code(line: str) -> str:
    """The line without its comment."""
    at = next((k for k, c in enumerate(line) if c == "#" and line.count('"', 0, k) % 2 == 0), len(line))
    return line[:at]
