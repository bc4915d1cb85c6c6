"""The record of a rewriting."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rewrite.library.symbols import Rule
from rewrite.source import Span
from rewrite.stepper.term import Place, Term


class Sign(NamedTuple):
    """A factor (-1)^exponent, as the rule wrote it at `span`. A plain minus has the exponent 1."""

    span: Span
    exponent: int

    @property
    def value(self) -> int:
        return -1 if self.exponent % 2 else 1


@dataclass(frozen=True)
class Step:
    """`before`, the subterm at `place`, becomes `after`. `reason` is the rule's name, if there is a rule."""

    reason: str
    before: Term
    after: Term
    place: Place = ()
    rule: Rule | None = None
    bindings: Mapping[str, Term] = field(default_factory=dict)
    signs: tuple[Sign, ...] = ()

    @property
    def span(self) -> Span | None:
        return self.rule.span if self.rule else None


class Derivation(NamedTuple):
    start: Term
    steps: tuple[Step, ...]
    result: Term

    def replay(self) -> Iterator[tuple[Step, Term]]:
        """Each step, with the whole term after it."""
        whole = self.start
        for step in self.steps:
            whole = whole.replaced(step.place, step.after)
            yield step, whole

    def rules(self) -> list[Rule]:
        """Those that fired, in the order of their first use."""
        return list(dict.fromkeys(step.rule for step in self.steps if step.rule))
