"""Text to syntax tree."""

from __future__ import annotations

import functools
import io
from pathlib import Path
from typing import Any, cast

import lark

from rewrite.cache import cached
from rewrite.limits import Limits
from rewrite.resources import shipped
from rewrite.source import Source
from rewrite.syntax.builder import Builder
from rewrite.syntax.diagnostics import syntax_error
from rewrite.syntax.layout import lay_out
from rewrite.syntax.nodes import Expr, Statement


def parse_file(source: Source, limits: Limits, part: str | None = None) -> tuple[Statement, ...]:
    """`part` is the text with some of it blanked. It is read in place of the whole."""
    return cast(tuple[Statement, ...], _parse(source, limits, "file", part))


def parse_formula(source: Source, limits: Limits, part: str | None = None) -> Expr:
    return cast(Expr, _parse(source, limits, "formula", part))


def parse_files(sources: list[Source]) -> list[tuple[Statement, ...]]:
    """For files that every run reads. The key holds the code that shapes the tree, as well as the texts."""
    code = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*.py"))]
    key = ("trees", _grammar(), *code, *(part for source in sources for part in source))
    return cached(key, lambda: [parse_file(source, Limits()) for source in sources])


@functools.cache
def _grammar() -> str:
    return (shipped("grammar") / "jet.lark").read_text("utf-8")


@functools.cache
def _parser() -> lark.Lark:
    def tables() -> bytes:
        saved = io.BytesIO()
        lark.Lark(_grammar(), parser="lalr", start=["file", "formula"]).save(saved)
        return saved.getvalue()

    return lark.Lark.load(io.BytesIO(cached(("tables", lark.__version__, _grammar()), tables)))


def _parse(source: Source, limits: Limits, start: str, part: str | None) -> Any:
    text = lay_out(source if part is None else source._replace(text=part), limits)
    try:
        tree = _parser().parse(text, start=start)
    except (lark.UnexpectedCharacters, lark.UnexpectedToken) as error:
        at_end = isinstance(error, lark.UnexpectedToken) and error.token.type == "$END"
        position = len(text) if at_end else error.pos_in_stream or 0
        state: Any = error.interactive_parser
        raise syntax_error(source, text, position, state.accepts()) from None
    return _build(tree, Builder(source, limits))


def _build(root: lark.Tree[lark.Token], builder: Builder) -> Any:
    """Bottom-up and without recursion, so that no depth of input overflows the stack."""
    built: dict[int, Any] = {}
    for tree in root.iter_subtrees():
        parts = [built.pop(id(part)) if isinstance(part, lark.Tree) else part for part in tree.children]
        built[id(tree)] = getattr(builder, tree.data)(*parts)
    return built[id(root)]
