"""Large polynomial coefficients in FLINT, where a term costs about a tenth of what it does in a dict.

Converting costs more than most operations do, so a large form stays here until something asks for its terms.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable
from itertools import repeat
from typing import Any, TypeAlias

from rewrite.terms.algebra import LARGEST_EXPONENT, Algebra, exponent_limit

Element: TypeAlias = Any
# The coefficient of each odd part.
Elements: TypeAlias = dict[int, Element]
# FLINT reads text slowly in a ring of more variables.
_WIDEST_PARSED = 512


class Ring:
    """Integer polynomials in some slots, with room for more, since a derivative brings new jets."""

    def __init__(self, algebra: Algebra, slots: Collection[int]) -> None:
        import flint

        self.algebra = algebra
        # FLINT packs eight small exponents in a word.
        self.size = (len(slots) + min(len(slots), 128 + len(slots) // 8) + 15) // 8 * 8
        self.context = flint.fmpz_mpoly_ctx.get(("z", self.size), "lex")
        self.positions: dict[int, int] = {}
        self._powers: dict[tuple[int, int], Element] = {}
        self.admit(slots)

    def admit(self, slots: Iterable[int]) -> bool:
        """Make room for the slots, if there is enough."""
        new = sorted(slot for slot in slots if slot not in self.positions)
        if len(self.positions) + len(new) > self.size:
            return False
        # Products are fastest when the later slots, mostly the higher derivatives, lead the term order.
        for slot in new:
            self.positions[slot] = self.size - 1 - len(self.positions)
        return True

    def power(self, power: tuple[int, int]) -> Element:
        """Of a (slot, exponent) pair."""
        found = self._powers.get(power)
        if found is None:
            found = self._powers[power] = self.context.gen(self.positions[power[0]]) ** power[1]
        return found

    def element(self, polynomial: dict[int, int]) -> Element:
        powers, constant = self.algebra.powers, self.context.constant
        terms = [math.prod(map(self.power, powers(m)), start=constant(c)) for m, c in polynomial.items()]
        while len(terms) > 1:
            terms = [a + b for a, b in zip(terms[::2], terms[1::2], strict=False)] + terms[len(terms) & ~1 :]
        return terms[0]

    def moved(self, element: Element, source: Ring) -> Element:
        """From another ring, by way of text: FLINT's own projection is quadratic in the variables."""
        if self.size > min(_WIDEST_PARSED, 4 * len(element)):
            return self.element(source.polynomial(element))
        names = {f"z{at}": f"z{self.positions.get(slot)}" for slot, at in source.positions.items()}
        pieces = re.split(r"(z\d+)", str(element))
        pieces[1::2] = map(names.__getitem__, pieces[1::2])
        return type(element)("".join(pieces), self.context)

    def polynomial(self, element: Element) -> dict[int, int]:
        """FLINT writes its terms as text several times faster than it lists their exponents."""
        spelt = {}
        for slot, degree in self.degrees(element).items():
            name, unit = f"z{self.positions[slot]}", self.algebra.units[slot]
            spelt.update({name: unit, **{f"{name}^{e}": e * unit for e in range(2, degree + 1)}})
        terms, zeros = str(element).lstrip("-").split(" ")[::2], repeat(0)
        monomials = [sum(map(spelt.get, term.split("*"), zeros)) for term in terms]
        return dict(zip(monomials, map(int, element.coeffs()), strict=True))

    def degrees(self, element: Element) -> dict[int, int]:
        """Of the slots that occur. Refuses an exponent that a packed monomial could not hold."""
        degrees = element.degrees()
        found = {slot: int(degrees[at]) for slot, at in self.positions.items() if degrees[at] > 0}
        if max(found.values(), default=0) > LARGEST_EXPONENT:
            raise exponent_limit()
        return found

    def split(
        self, element: Element, weights: dict[int, int], most: float = math.inf, divide: bool = False
    ) -> dict[int, Element] | None:
        """The terms by their total weight, perhaps divided by the factors that have one.

        None if there are more than `most` groups.
        """
        degrees = {slot: degree for slot, degree in self.degrees(element).items() if slot in weights}
        if set(degrees.values()) == {1} and (linear := self._split_linear(element, degrees, weights, divide)):
            return linear
        groups = {0: element}
        for slot in degrees:
            finer, variable = Sums(self.algebra), self.power((slot, 1))
            for weight, rest in groups.items():
                exponent = 0
                while rest:
                    rest, part = divmod(rest, variable)
                    if part and exponent and not divide:
                        part *= self.power((slot, exponent))
                    finer.add(weight + exponent * weights[slot], part)
                    exponent += 1
            groups = finer.totals()
            if len(groups) > most:
                return None
        return groups

    def _split_linear(
        self, element: Element, slots: Iterable[int], weights: dict[int, int], divide: bool
    ) -> dict[int, Element] | None:
        """By derivatives, which cost far less than divisions. None if a term holds two of the slots."""
        groups, linear, counted = Sums(self.algebra), Sums(self.algebra), 0
        for slot in slots:
            slope = element.derivative(self.positions[slot])
            if (counted := counted + len(slope)) > len(element):
                return None
            linear.add(0, part := slope * self.power((slot, 1)))
            groups.add(weights[slot], slope if divide else part)
        # A term with two of them is in two parts, and so stays in the rest too.
        groups.add(0, rest := element - linear.totals()[0])
        return groups.totals() if counted + len(rest) == len(element) else None


class Sums:
    """A sum for each key. Adding merges sorted terms, so summands of like size are added first."""

    def __init__(self, algebra: Algebra) -> None:
        self._limits = algebra.limits
        self._stacks: dict[int, list[Element]] = {}
        self._terms = 0

    def add(self, key: int, element: Element) -> None:
        if not element:
            return
        stack = self._stacks.setdefault(key, [])
        while stack and len(stack[-1]) <= 2 * len(element):
            self._terms -= len(stack[-1])
            element = element + stack.pop()
        stack.append(element)
        self._terms += len(element)
        if self._terms > 2 * self._limits.terms:
            raise self._limits._reached("terms", "the size of a form")

    def add_product(self, key: int, first: Element, second: Element, scale: int) -> None:
        """FLINT cannot be interrupted, so a product that might pass the limit on terms goes in pieces."""
        if len(first) > len(second):
            first, second = second, first
        if len(first) * len(second) > self._limits.terms and len(first) > 1:
            terms, step = list(first.terms()), max(1, self._limits.terms // len(second))
            for at in range(0, len(terms), step):
                self.add(key, first.context().from_dict(dict(terms[at : at + step])) * scale * second)
            return
        factor = first if scale == 1 else first * scale
        self.add(key, second if factor.is_one() else factor * second)

    def totals(self) -> Elements:
        sums = {key: sum(reversed(stack[:-1]), stack[-1]) for key, stack in self._stacks.items()}
        return {key: element for key, element in sums.items() if element}
