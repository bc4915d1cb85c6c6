"""The zero test. It answers only what it can prove."""

from __future__ import annotations

from collections.abc import Callable

from rewrite.coefficients.budget import bounded
from rewrite.errors import Undecided
from rewrite.terms.form import Form
from rewrite.terms.generators import CALL, Generator
from rewrite.terms.rational import is_inverse, numerator


def is_elementary(generator: Generator) -> bool:
    return generator.kind == CALL and generator.name.startswith("std.") and not is_inverse(generator)


class ZeroTest:
    def __init__(
        self,
        is_constrained: Callable[[Generator], bool],
        is_tied: Callable[[Generator], bool],
        show: Callable[[Form], str],
    ) -> None:
        self._is_constrained = is_constrained
        self._is_tied = is_tied
        self._show = show

    def is_zero(self, form: Form) -> bool:
        if not form or not form.support() & form.algebra.calls:
            return not form
        doubtful = []
        for coefficient in sorted(form.coefficients(), key=len):
            if self._is_surely_nonzero(coefficient):
                return False
            doubtful.append(coefficient)
        from rewrite.coefficients.symbolic import simplifies_to_zero

        for coefficient in doubtful:
            with bounded(form.algebra.limits, "a zero test"):
                is_zero = simplifies_to_zero(numerator(coefficient))
            if not is_zero:
                raise Undecided(f"cannot decide whether this is zero: {self._show(coefficient)}")
        return True

    def _is_surely_nonzero(self, function: Form) -> bool:
        calls = [generator for generator in function.all_generators() if generator.kind == CALL]
        if any(map(self._is_tied, calls)):
            # The derivative of an identity relates it to the others, in a way that no rule states.
            return False
        if not self._are_independent(
            [c for c in calls if not c.name.startswith("std.") and self._is_constrained(c)]
        ):
            return False
        if not any(map(is_elementary, calls)):
            # Rational functions have one normal form, and arbitrary functions obey no identity.
            return True
        if any(g.kind != CALL and self._is_constrained(g) for g in function.all_generators()):
            # A constant with an identity, such as i^2 -> -1, has no random real value.
            return False
        from rewrite.coefficients.numeric import is_nonzero_somewhere

        return is_nonzero_somewhere(function)

    @staticmethod
    def _are_independent(calls: list[Generator]) -> bool:
        """A user's function with rules may have an addition theorem that no rule states.

        That cannot matter at a single point, or at points that are distinct variables.
        """
        points = {call.arguments for call in calls}
        variables = [argument.as_generator() for point in points for argument in point]
        return len(points) < 2 or all(variable and variable.kind != CALL for variable in variables)
