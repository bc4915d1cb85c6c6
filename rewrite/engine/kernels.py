"""The loops that a sum rule with a product rule compiles to. Signs and images all come from the rules."""

from __future__ import annotations

import math
from collections.abc import Callable

from rewrite.terms.algebra import LOW, WIDTH, Algebra, bits_in, field, slots_in
from rewrite.terms.form import Form, Parts, Polynomial, add_product, check_size, sum_of_products
from rewrite.terms.generators import Generator

# The signs of the product rule, for the odd parts of its two factors.
Signs = Callable[[int, int], tuple[int, ...]]
# For each slot, the steps from a monomial to the monomials of its image, with their coefficients.
Moves = dict[int, list[tuple[int, int]]]


class Kernel:
    """Holds the memoised table of an operator on generators."""

    def __init__(self, algebra: Algebra, image: Callable[[Generator], Form], signs: Signs) -> None:
        self.algebra = algebra
        self.signs = signs
        self._image = image
        self._table: dict[Generator, Form] = {}

    def image(self, generator: Generator) -> Form:
        found = self._table.get(generator)
        if found is None:
            found = self._table[generator] = self._image(generator)
            found.support()
        return found

    def __call__(self, form: Form) -> Form:
        raise NotImplementedError


class Derivation(Kernel):
    def __call__(self, form: Form) -> Form:
        algebra = self.algebra
        even = {slot: self.image(algebra.even[slot]) for slot in slots_in(form.support())}
        odd = {bit: self.image(algebra.odd[bit]) for bit in bits_in(form.odd_support())}
        scale = math.lcm(*(image.denominator for image in (*even.values(), *odd.values())))
        moves = self._moves(even, scale)
        moved = sum(1 << bit for bit, image in odd.items() if image)
        loop = self._on_laurent if form.is_laurent() else _on_polynomial
        parts: Parts = {}
        for mask, polynomial in form.parts.items():
            on_even, on_odd = self.signs(0, mask)
            for left, (fields, steps) in moves.items():
                if not left & mask:
                    sign = on_even * algebra.sign(left, mask)
                    loop(parts.setdefault(left | mask, {}), polynomial, fields, steps, sign)
            if mask & moved:
                self._on_odd_part(parts, mask, polynomial, odd, on_odd * scale)
        check_size(algebra, parts)
        return Form.collect(algebra, parts, form.denominator * scale).settled()

    def _moves(self, images: dict[int, Form], scale: int) -> dict[int, tuple[int, Moves]]:
        """Grouped by the odd part of the image, each with the fields of the slots that move."""
        grouped: dict[int, Moves] = {}
        for slot, image in images.items():
            unit, factor = self.algebra.units[slot], scale // image.denominator
            for mask, polynomial in image.parts.items():
                grouped.setdefault(mask, {})[slot] = [(m - unit, c * factor) for m, c in polynomial.items()]
        return {mask: (sum(map(field, steps)), steps) for mask, steps in grouped.items()}

    def _on_laurent(
        self, target: Polynomial, polynomial: Polynomial, _: int, steps: Moves, sign: int
    ) -> None:
        for monomial, coefficient in polynomial.items():
            for slot, exponent in self.algebra.powers(monomial):
                for step, factor in steps.get(slot, ()):
                    key = monomial + step
                    target[key] = target.get(key, 0) + sign * coefficient * exponent * factor

    def _on_odd_part(
        self, parts: Parts, mask: int, polynomial: Polynomial, images: dict[int, Form], scale: int
    ) -> None:
        algebra, before, after = self.algebra, 0, mask
        for bit in bits_in(mask):
            after ^= 1 << bit
            here, onwards = self.signs(1 << bit, after) if after else (1, 1)
            image = images[bit]
            for middle, factor in image.parts.items():
                if not middle & (before | after):
                    sign = here * algebra.sign(before, middle) * algebra.sign(middle, after)
                    target = parts.setdefault(before | middle | after, {})
                    add_product(algebra, target, polynomial, factor, sign * scale // image.denominator)
            scale *= onwards
            before |= 1 << bit


def _on_polynomial(target: Polynomial, polynomial: Polynomial, fields: int, steps: Moves, sign: int) -> None:
    get = target.get
    for monomial, coefficient in polynomial.items():
        rest = monomial & fields
        while rest:
            slot = (rest.bit_length() - LOW) // WIDTH
            shift = LOW + WIDTH * slot
            exponent = rest >> shift
            rest -= exponent << shift
            scale = coefficient * (exponent * sign)
            for step, factor in steps[slot]:
                key = monomial + step
                target[key] = get(key, 0) + scale * factor


class Homomorphism(Kernel):
    def __call__(self, form: Form) -> Form:
        algebra = self.algebra
        fields = sum(field(slot) for slot in slots_in(form.support()) if self._changes(algebra.even[slot]))
        pairs = []
        products: dict[int, Form] = {0: Form.number(algebra, 1)}
        odd_images = {mask: self._on_odd_part(mask) for mask in form.parts}
        if not fields and all(image == Form(algebra, {mask: {0: 1}}) for mask, image in odd_images.items()):
            return form
        for mask, polynomial in form.parts.items():
            if not odd_images[mask]:
                continue
            for changed, kept in self._groups(polynomial, fields, form.is_laurent()).items():
                image = self._on_even_part(changed, products) * odd_images[mask]
                pairs.append((Form(algebra, {0: kept}, form.denominator), image))
        return sum_of_products(algebra, pairs).settled()

    def _changes(self, generator: Generator) -> bool:
        return self.image(generator).as_generator() != generator

    def _groups(self, polynomial: Polynomial, fields: int, is_laurent: bool) -> dict[int, Polynomial]:
        """The terms, by their factor that changes."""
        if not fields:
            return {0: polynomial}
        groups: dict[int, Polynomial] = {}
        known: dict[int, int] = {}
        for monomial, coefficient in polynomial.items():
            key = monomial if is_laurent else monomial & fields
            if (changed := known.get(key)) is None:
                changed = known[key] = self.algebra.part(monomial, fields)
            groups.setdefault(changed, {})[monomial - changed] = coefficient
        return groups

    def _on_even_part(self, monomial: int, products: dict[int, Form]) -> Form:
        if monomial not in products:
            slot, exponent = self.algebra.powers(monomial)[0]
            rest = self._on_even_part(monomial - exponent * self.algebra.units[slot], products)
            products[monomial] = self.image(self.algebra.even[slot]) ** exponent * rest
        return products[monomial]

    def _on_odd_part(self, mask: int) -> Form:
        (sign,) = self.signs(0, mask)
        result, after = Form.number(self.algebra, 1), mask
        for bit in bits_in(mask):
            after ^= 1 << bit
            sign *= self.signs(1 << bit, after)[0] if after else 1
            result *= self.image(self.algebra.odd[bit])
        return result.scaled(sign)
