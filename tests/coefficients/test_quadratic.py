"""Divergences whose potentials hold powers of a quadratic."""

import pytest

INTEGRANDS = [
    "u^3/(1 + u^2)^2",
    "1/sqrt(1 - u^2)",
    "u^2*sqrt(3 + u - 2*u^2)",
    "1/(u^2 + a)^(5/2)",
    "sqrt(u^2 + a)",
    "1/sqrt(1 - u^2 - a^2)",
    "u*(1 + u^2)^(1/3)",
]


@pytest.mark.parametrize("integrand", INTEGRANDS)
def test_a_potential_is_found(run, integrand):
    result = run(f"""
        independent x
        dependent u
        constant a
        let w = {integrand}*u_x*dx
        assert d0(integrate(w)) == w
    """)
    assert result.code == 0, result.err
