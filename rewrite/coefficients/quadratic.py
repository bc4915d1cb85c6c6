"""The reduction formulas for a polynomial times a power of a quadratic, on which SymPy may never end."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from rewrite.terms.form import Form, total
from rewrite.terms.generators import INVERSE, POWER, Generator
from rewrite.terms.grading import by_power, leading_coefficient, split
from rewrite.terms.rational import denominators


class Quadratic:
    """Q = a w^2 + b, where w is the variable z plus something free of it."""

    def __init__(self, base: Form, z: Generator, call: Callable[[str, list[Form]], Form]) -> None:
        algebra, coefficients = base.algebra, by_power(base, z)
        self.base, self.z, self._call = base, z, call
        self.zero = Form.number(algebra, 0)
        self.a = coefficients[2]
        self.shift = coefficients.get(1, self.zero) / self.a.scaled(2)
        self.w = Form.bare(algebra, z) + self.shift
        self.b = base - self.a * self.w**2

    @staticmethod
    def base_of(calls: list[Generator], z: Generator) -> Form | None:
        """The Q of which all the calls that hold z are numerical powers or factors, if there is one."""
        if not calls or any(call.name not in (POWER, INVERSE) or call.slots for call in calls):
            return None
        base = max(calls, key=lambda call: call.name == POWER).arguments[0]
        exponents, inner = set(by_power(base, z)), (a for g in base.generators() for a in g.arguments)
        if 2 not in exponents or exponents - {0, 1, 2} or any(z in a.all_generators() for a in inner):
            return None
        are_numerical = all(e.as_number() is not None for call in calls for e in call.arguments[1:])
        are_alike = all(
            call.arguments[0] == base if call.name == POWER else not denominators(base / call.arguments[0])
            for call in calls
        )
        return base if are_numerical and are_alike else None

    def reduced(self, integrand: Form, calls: list[Generator]) -> tuple[Form, Form]:
        """An antiderivative of most of it, and the rest, in which the exponents of Q lie from -1 to 0."""
        found, rest = [], []
        for powers, part in split(integrand, calls.__contains__, tuple).items():
            s = Fraction(sum(k * g.arguments[1].as_number() for g, k in powers if g.name == POWER))
            s -= max((k for g, k in powers if g.name == INVERSE), default=0)
            polynomial = part * self._power(-s)
            if not self.b or min(by_power(polynomial, self.z)) < 0:
                rest.append(part)
                continue
            while polynomial:
                polynomial, alpha, beta = self._divided(polynomial)
                if s == -1:
                    rest.append(alpha * self.w * self._power(s))
                else:
                    found.append(alpha * self._power(s + 1) / self.a.scaled(2 * s + 2))
                known, left = self._of_power(s)
                found.append(beta * known)
                rest.append(beta * left)
                s += 1
        return total(integrand.algebra, found), total(integrand.algebra, rest)

    def _power(self, s: Fraction) -> Form:
        return self._call(POWER, [self.base, Form.number(self.base.algebra, s)])

    def _root(self, form: Form) -> Form:
        return self._call("std.sqrt", [form])

    def _divided(self, polynomial: Form) -> tuple[Form, Form, Form]:
        """The quotient, alpha and beta in polynomial = quotient Q + alpha w + beta."""
        quotient, variable = self.zero, Form.bare(self.base.algebra, self.z)
        while (top := max(coefficients := by_power(polynomial, self.z), default=0)) >= 2:
            step = coefficients[top] / self.a * variable ** (top - 2)
            quotient, polynomial = quotient + step, polynomial - step * self.base
        alpha = coefficients.get(1, self.zero).settled()
        return quotient, alpha, polynomial - alpha * self.w

    def _of_power(self, s: Fraction) -> tuple[Form, Form]:
        """As `reduced`, for Q^s. The derivative of w Q^s is (2s + 1) Q^s - 2s b Q^(s - 1)."""
        if s < -1:
            known, left = self._of_power(s + 1)
            below = self.b.scaled(2 * s + 2)
            return (known.scaled(2 * s + 3) - self.w * self._power(s + 1)) / below, left.scaled(
                2 * s + 3
            ) / below
        if s >= 0:
            known, left = self._of_power(s - 1)
            factor = self.b.scaled(2 * s / (2 * s + 1))
            return (self.w * self._power(s)).scaled(1 / (2 * s + 1)) + factor * known, factor * left
        return (self._of_inverse_root(), self.zero) if 2 * s == -1 else (self.zero, self._power(s))

    def _of_inverse_root(self) -> Form:
        """The inverse sines need b > 0. The other forms hold for any b."""
        is_circular = leading_coefficient(self.a) < 0
        root = self._root(-self.a if is_circular else self.a)
        if (self.b.as_number() or 0) > 0:
            name = "std.asin" if is_circular else "std.asinh"
            return self._call(name, [root * self.w / self._root(self.b)]) / root
        if is_circular:
            return self._call("std.atan", [root * self.w / self._root(self.base)]) / root
        return self._call("std.log", [root * self.w + self._root(self.base)]) / root
