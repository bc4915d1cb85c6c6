"""Private: source texts, and places in them."""

from __future__ import annotations

from typing import NamedTuple

_WIDEST_EXCERPT = 100


class Source(NamedTuple):
    name: str
    text: str


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    def __repr__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, last: Span) -> Span:
        return Span(self.source, self.start, last.end)

    def excerpt(self) -> str:
        """The line, cut to a readable width, with carets under the span."""
        offset = self.column - 1
        line = self.source.text[self.start - offset :].partition("\n")[0]
        cut = max(0, offset - _WIDEST_EXCERPT // 2) if len(line) > _WIDEST_EXCERPT else 0
        shown = "".join(c if c.isprintable() else " " for c in line[cut : cut + _WIDEST_EXCERPT])
        width = max(1, min(self.end - self.start, len(shown) - (offset - cut)))
        return f"    {shown}\n    {' ' * (offset - cut)}{'^' * width}"

    def comment_above(self) -> str:
        """The comment lines that stand directly over the span: a definition's description."""
        lines = self.source.text[: self.start].split("\n")[:-1]
        comment: list[str] = []
        while lines and lines[-1].lstrip().startswith("#"):
            comment.append(lines.pop().lstrip("# ").rstrip())
        return " ".join(reversed(comment))
