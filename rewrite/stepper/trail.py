"""The rule applications under way. A loop shows as a term that comes back, or as growth without end."""

from __future__ import annotations

from rewrite.errors import LimitReached
from rewrite.limits import Limits
from rewrite.output.text import Printer
from rewrite.stepper.derivation import Step
from rewrite.stepper.term import Term
from rewrite.stepper.text import brief

_LONGEST_CYCLE = 20
# Both evaluators start the message so.
LOOP = "the rules loop"


class RuleLoop(LimitReached):
    """The message holds the cycle."""


class Trail:
    def __init__(self, limits: Limits, printer: Printer) -> None:
        self.limits = limits
        self.printer = printer
        self.steps: list[Step] = []
        self._places: dict[Term, int] = {}

    def push(self, step: Step) -> None:
        assert step.rule
        if step.before in self._places:
            raise RuleLoop(self._described([*self.steps[self._places[step.before] :], step]), step.rule.span)
        self._places[step.before] = len(self.steps)
        self.steps.append(step)
        head = step.rule.head
        rounds = getattr(head, "rounds", None)
        if rounds is not None and sum(other.before.head is head for other in self.steps) > rounds:
            raise self.with_cycle(LimitReached(f"{head!r} did not end within its {rounds} rounds"))
        if len(self.steps) > self.limits._rule_depth:
            raise self.with_cycle(self.limits._too_deep())

    def cut(self, depth: int) -> None:
        while len(self.steps) > depth:
            del self._places[self.steps.pop().before]

    def with_cycle(self, error: LimitReached) -> LimitReached:
        """Adds the shortest run of rules that is repeated, if there is one."""
        rules = [step.rule for step in self.steps]
        for period in range(1, _LONGEST_CYCLE):
            for start in range(min(len(rules) - 3 * period + 1, _LONGEST_CYCLE)):
                if rules[start : start + 2 * period] == rules[start + period : start + 3 * period]:
                    cycle = self._described(self.steps[start : start + period + 1])
                    return RuleLoop(f"{cycle}\n  {error.message}", self.steps[start].span, error.hint)
        return error

    def _described(self, turn: list[Step]) -> str:
        lines = [f"\n    {s.reason} ({s.span!r}) on {brief(s.before, self.printer, 80)}" for s in turn]
        return f"{LOOP}: {' -> '.join(step.reason for step in turn)}{''.join(lines)}"
