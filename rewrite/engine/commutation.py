"""Compiles the swap and square rules to a sign table."""

from __future__ import annotations

from itertools import combinations_with_replacement

from rewrite.engine.arithmetic import as_truth
from rewrite.engine.context import Context, Environment
from rewrite.engine.shapes import flat_factors
from rewrite.errors import InputError
from rewrite.library.symbols import GENERATOR_KINDS, KINDS, Rule
from rewrite.syntax import nodes as n
from rewrite.terms.form import Form
from rewrite.terms.generators import AUXILIARY, CARTAN, CONSTANT, DIFFERENTIAL, GRADED_KINDS, ODD, Generator

_UNFIT = "the engine stores a product of generators in one order, which needs"


def is_commutation_rule(rule: Rule) -> bool:
    """?a * ?b -> sign * ?b * ?a, or ?a * ?a -> 0."""
    pattern = rule.pattern
    if not isinstance(pattern, n.Product) or len(pattern.factors) != 2:
        return False
    names = [factor.name for factor in pattern.factors if isinstance(factor, n.Variable)]
    if len(names) == 2 and names[0] == names[1]:
        return isinstance(rule.result, n.Number) and not rule.result.value
    swapped = [factor.name for factor in flat_factors(rule.result) if isinstance(factor, n.Variable)]
    return len(names) == 2 and swapped == names[::-1]


def sign_table(context: Context, rules: list[Rule]) -> frozenset[tuple[str, str]]:
    """The pairs of kinds that anticommute, found by trying the rules on a sample of each pair."""
    table = set()
    for first, second in combinations_with_replacement((CONSTANT, ODD, CARTAN, DIFFERENTIAL), 2):
        a, b = Generator(first, f"{AUXILIARY}a"), Generator(second, f"{AUXILIARY}b")
        found = _try(context, rules, a, b) or _try(context, rules, b, a)
        if found is None:
            raise InputError(f"{_UNFIT} a swap rule for the kinds {first} and {second}")
        rule, sign = found
        if sign not in (1, -1) or (sign == -1 and first == CONSTANT):
            raise InputError(f"{_UNFIT} signs 1 and -1, and functions that commute with all", rule.span)
        if sign == -1:
            table |= {(first, second), (second, first)}
        if first == second and (_try(context, rules, a, a) is not None) != (first in GRADED_KINDS):
            raise InputError(f"{_UNFIT} a square rule for q, theta and dx, and for nothing else", rule.span)
    return frozenset(table)


def _try(context: Context, rules: list[Rule], a: Generator, b: Generator) -> tuple[Rule, object] | None:
    for rule in rules:
        left, right = (node for node in n.walk(rule.pattern) if isinstance(node, n.Variable))
        fits = all(
            g.kind in (KINDS[v.kind] if v.kind else GENERATOR_KINDS) for v, g in ((left, a), (right, b))
        )
        if not fits or (left.name == right.name) != (a == b):
            continue
        bindings: Environment = {
            left.name: Form.bare(context.algebra, a),
            right.name: Form.bare(context.algebra, b),
        }
        if rule.condition is None or as_truth(context.compile(rule.condition)(bindings)):
            sign = context.number(1)
            for factor in flat_factors(rule.result):
                if not isinstance(factor, n.Variable) and isinstance(
                    value := context.compile(factor)(bindings), Form
                ):
                    sign *= value
            return rule, sign.as_number()
    return None
