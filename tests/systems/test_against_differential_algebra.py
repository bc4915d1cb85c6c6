"""The package DifferentialAlgebra (Boulier's BLAD) completes the same systems by other code."""

import itertools

import pytest
import sympy

from rewrite.terms.generators import JET
from tests.forms import session, value

blad = pytest.importorskip("DifferentialAlgebra")
t, x, c = sympy.symbols("t x c")


def in_sympy(form):
    def generator(g):
        return (
            sympy.Function(g.name)(t, x).diff(*map(sympy.Symbol, g.index), (t, 0))
            if g.kind == JET
            else sympy.Symbol(g.name)
        )

    algebra = form.algebra
    terms = form.parts.get(0, {}).items()
    return sum(
        k * sympy.prod(generator(algebra.even[s]) ** e for s, e in algebra.powers(m)) for m, k in terms
    )


@pytest.mark.parametrize(
    ("dependents", "equations", "phi"),
    [
        ("u", ["u_t - u*u_x - u_xxx"], "3*t*u_t + x*u_x + 2*u"),
        ("u", ["u_t - u_txx + 3*u*u_x - 2*u_x*u_xx - u*u_xxx"], "u_t + c*u_x"),
        ("u", ["u_tx - u^3"], "t*u_t + u/2"),
        ("u", ["u_tx - u^3"], "t*u_t - x*u_x"),
        ("u", ["u_t - u_x^2 - u"], "u_t + c*u_x"),
        ("u, v", ["u_t - u*u_x - v_x", "v_t - u_xxx - D(u*v, x)"], "u_t + c*u_x, v_t + c*v_x"),
    ],
)
def test_the_same_ideal(dependents, equations, phi):
    lines = "".join(f"equation {equation} = 0\n" for equation in equations)
    ours = session(f"independent t, x\ndependent {dependents}\nconstant c\n{lines}let X = symmetry({phi})")
    functions = [sympy.Function(name) for name in dependents.split(", ")]
    ring = blad.DifferentialRing(derivations=[t, x], blocks=[functions, c], parameters=[c])
    given = [in_sympy(form) for form in value(ours, "[...equations(), ...components(X)]")]
    nonzero = [sympy.Ne(in_sympy(form), 0) for form in value(ours, "assumptions(X)")]
    branches = ring.RosenfeldGroebner(given + nonzero)

    def vanishes(form):
        return all(branch.differential_prem(in_sympy(form))[1] == 0 for branch in branches)

    assert branches
    assert all(map(vanishes, value(ours, "invariant_system(X)")))
    for index in ("".join(letters) for letters in itertools.combinations_with_replacement("tx", 4)):
        assert vanishes(value(ours, f"std.numerator(u_{index} - restrict(u_{index}, X))"))
    # Nor is anything zero for us alone.
    for probe in ("u", "u_x", "u_t", "u_xx", "u_xx - u_x", "u_tx"):
        assert vanishes(value(ours, probe)) == value(ours, f"{probe} == 0 on X")
