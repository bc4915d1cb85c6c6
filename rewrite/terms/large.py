"""Forms whose coefficients are held by FLINT, and the choice of when that pays."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from operator import or_

from rewrite.terms.algebra import Algebra, field, slots_in
from rewrite.terms.bulk import Elements, Ring, Sums
from rewrite.terms.form import Form, Parts

# The work that takes as long as reading one term out of FLINT.
_TO_LEAVE = 12
# A ring is given up when it has this many times the variables that are needed.
_WIDEST = 16
_LARGEST_POWER = 10**9


class LargeForm(Form):
    """A polynomial form of many terms. Its `parts` are made when they are first read."""

    __slots__ = ("_length",)
    bulk: tuple[Ring, Elements]
    is_large = True

    def __init__(self, ring: Ring, elements: Elements, denominator: int) -> None:
        super().__init__(ring.algebra, {}, denominator)
        del self.parts
        self.bulk = ring, elements
        self._length = sum(map(len, elements.values()))

    def __getattr__(self, name: str) -> Parts:
        if name != "parts":
            raise AttributeError(name)
        ring, elements = self.bulk
        self.parts = {mask: ring.polynomial(element) for mask, element in elements.items()}
        return self.parts

    def masks(self) -> Collection[int]:
        return self.bulk[1].keys()

    def support(self) -> int:
        if self._support < 0:
            ring, elements = self.bulk
            self._support = sum(map(field, {slot for e in elements.values() for slot in ring.degrees(e)}))
        return self._support

    def as_term(self) -> None:
        return None

    def as_number(self) -> None:
        return None

    def __len__(self) -> int:
        return self._length

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Form) or (len(self), self.denominator) != (len(other), other.denominator):
            return False
        if other.bulk and other.bulk[0] is self.bulk[0]:
            return self.bulk[1] == other.bulk[1]
        return self.parts == other.parts

    __hash__ = Form.__hash__

    def scaled(self, factor: int | Fraction) -> Form:
        top = factor.numerator
        elements = {mask: e if top == 1 else e * top for mask, e in self.bulk[1].items()}
        return self.made(elements if top else {}, factor.denominator)

    def selected(self, moves: dict[int, tuple[int, int]]) -> Form:
        elements = self.bulk[1]
        return self.made({new: elements[m] if sign > 0 else -elements[m] for m, (new, sign) in moves.items()})

    def made(self, elements: Elements, divisor: int = 1) -> Form:
        """From elements of this form's ring, over its denominator."""
        return self.algebra.accelerator.collect(self.bulk[0], elements, self.denominator * divisor)

    def _first_numerator(self) -> int:
        return int(next(iter(self.bulk[1].values())).leading_coefficient())


class Accelerator:
    """Work is counted in terms generated. The thresholds change the time that it takes, never a result."""

    # Importing FLINT costs about as much as this much work in dicts.
    least_total_work = 100_000
    least_work = 3_000
    least_terms = 200
    least_terms_in_a_part = 4
    # The work that takes as long as converting a term, and as one call into FLINT for one odd part.
    work_to_enter = 32
    work_of_a_call = 8

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._ring: Ring | None = None
        self._total_work = 0
        self._expected: Sequence[Form] = ()

    @contextmanager
    def expecting(self, forms: Sequence[Form]) -> Iterator[None]:
        """Rings get room for these forms too, since moving to a wider ring later converts every term."""
        before, self._expected = self._expected, forms
        try:
            yield
        finally:
            self._expected = before

    def ring_for(self, forms: Sequence[Form], work: int, calls: int, repeats: int = 1) -> Ring | None:
        """A ring for the forms, or None if dicts are faster. An operation that is likely to be repeated on
        its own result shares the cost of converting."""
        self._total_work += work
        leaving = sum(len(form) for form in forms if form.is_large)
        if not leaving and (work < self.least_work or self._total_work < self.least_total_work):
            return None
        held: Counter[Ring] = Counter()
        for form in forms:
            if form.bulk:
                held[form.bulk[0]] += len(form)
        entering = sum(map(len, forms)) - max(held.values(), default=0)
        if (
            self.work_to_enter * entering // repeats + self.work_of_a_call * calls
            > work + _TO_LEAVE * leaving
        ):
            return None
        support = reduce(or_, (form.support() for form in forms))
        if support & self._algebra.special or any(form.is_laurent() for form in forms):
            return None
        support = reduce(or_, (form.support() for form in self._expected), support)
        return self._ring_with(list(slots_in(support)), held)

    def _ring_with(self, slots: list[int], held: Counter[Ring]) -> Ring:
        """The ring that holds most of the terms already, if it has room and is not far too wide."""
        for ring in (max(held, key=held.__getitem__, default=None), self._ring):
            if ring and ring.size <= _WIDEST * (len(slots) + 8) and ring.admit(slots):
                return ring
        self._ring = Ring(self._algebra, slots)
        return self._ring

    @staticmethod
    def elements(form: Form, ring: Ring) -> Elements:
        """Of the form times its denominator."""
        if form.bulk is None:
            form.bulk = ring, {mask: ring.element(polynomial) for mask, polynomial in form.parts.items()}
        elif (source := form.bulk[0]) is not ring:
            form.bulk = ring, {mask: ring.moved(element, source) for mask, element in form.bulk[1].items()}
        return form.bulk[1]

    def collect(self, ring: Ring, elements: Elements, denominator: int) -> Form:
        """From non-zero elements that may share a factor with the denominator."""
        common = denominator
        for element in elements.values():
            if common == 1:
                break
            common = math.gcd(common, int(element.content()))
        if common > 1:
            elements = {mask: element / common for mask, element in elements.items()}
        form = LargeForm(ring, elements, denominator // common)
        if len(form) > self._algebra.limits.terms:
            raise self._algebra.limits._reached("terms", "the size of a form")
        if len(form) >= max(2, self.least_terms, self.least_terms_in_a_part * len(elements)):
            return form
        small = Form(self._algebra, form.parts, form.denominator)
        small.bulk = form.bulk
        return small

    def total(self, forms: Sequence[Form]) -> Form | None:
        if (ring := self.ring_for(forms, sum(map(len, forms)), 0)) is None:
            return None
        denominator, sums = math.lcm(*(form.denominator for form in forms)), Sums(self._algebra)
        for form in forms:
            scale = denominator // form.denominator
            for mask, element in self.elements(form, ring).items():
                sums.add(mask, element if scale == 1 else element * scale)
        return self.collect(ring, sums.totals(), denominator)

    def sum_of_products(self, pairs: Sequence[tuple[Form, Form]]) -> Form | None:
        factors = [form for pair in pairs for form in pair]
        work = sum(len(a) * len(b) for a, b in pairs)
        calls = sum(len(a.masks()) * len(b.masks()) for a, b in pairs)
        if (ring := self.ring_for(factors, work, calls, 12 if len(pairs) == 1 else 2)) is None:
            return None
        denominator, sums = math.lcm(*(a.denominator * b.denominator for a, b in pairs)), Sums(self._algebra)
        for a, b in pairs:
            scale, seconds = denominator // (a.denominator * b.denominator), self.elements(b, ring)
            for left, first in self.elements(a, ring).items():
                for right, second in seconds.items():
                    if not left & right:
                        sums.add_product(left | right, first, second, scale * self._algebra.sign(left, right))
        return self.collect(ring, sums.totals(), denominator)

    def power(self, form: Form, exponent: int) -> Form | None:
        """Of a function whose size and exponents have been checked against the limits."""
        if form.odd_support() or exponent < 2:
            return None
        terms = math.comb(len(form) + exponent - 1, exponent)
        # One call cannot be interrupted, and the coefficients grow with the exponent.
        if terms * exponent > _LARGEST_POWER or not (ring := self.ring_for([form], len(form) * terms, 1)):
            return None
        return self.collect(ring, {0: self.elements(form, ring)[0] ** exponent}, form.denominator**exponent)
