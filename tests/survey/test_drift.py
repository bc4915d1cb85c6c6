"""First integrals stay constant along numerical solutions: a check that shares no algebra with reduction."""

import math
from pathlib import Path

import pytest

from rewrite.problem.session import Session
from rewrite.source import Source
from rewrite.survey.numerics import solve, usual_start, variable_of
from rewrite.survey.ode import invariant_ode


class Problem:
    def __init__(self, text):
        self.session = Session()
        list(self.session.run(Source("test", text), Path()))

    def __call__(self, text):
        return self.session.evaluate(Source("test", text))

    def orbit(self, symmetry, length, integrals=(), **given):
        ode = invariant_ode(self.session.machine, self(symmetry))
        start = usual_start(ode, integrals) | {
            variable_of(self(name)): value for name, value in given.items()
        }
        return solve(ode, start, length)


@pytest.mark.parametrize(
    ("model", "symmetry", "laws"),
    [
        ("kdv", "travelling", "mass, momentum, energy"),
        ("kdv", "fifth_flow", "mass, momentum, energy"),
        ("kdv", "scaling", "centre_of_mass"),
        ("nls", "travelling", "mass, momentum, energy"),
        ("sine_gordon", "travelling", "momentum, energy"),
        ("camassa_holm", "travelling", "mass, momentum, energy"),
    ],
)
def test_a_reduction_does_not_drift_and_a_wrong_one_does(model, symmetry, laws):
    problem = Problem(f'use "models/{model}.jet"')
    integrals = problem(f"[restrict(reduce(S, {symmetry}), {symmetry}) for S in [{laws}]]")
    orbit = problem.orbit(symmetry, 3, integrals)
    assert not orbit.is_cut_short
    for integral in integrals:
        assert max(orbit.drift(integral)) < 1e-9
        assert max(orbit.drift(integral + problem("u^2/100"))) > 1e-5


def test_the_solution_is_the_soliton():
    problem = Problem('use "models/kdv.jet"')
    orbit = problem.orbit("travelling", 6, c=-1, u=3, u_x=0, u_xx=-1.5)
    exact = [3 / math.cosh(x / 2) ** 2 for x in orbit.values(problem("x"))]
    assert orbit.values(problem("u")) == pytest.approx(exact, abs=1e-8)


def test_a_blow_up_cuts_the_orbit_short():
    problem = Problem('use "models/burgers.jet"')
    orbit = problem.orbit("travelling", 20, c=0, nu=0.5, u=1, u_x=1)
    assert orbit.is_cut_short
    assert orbit.values(problem("x"))[-1] == pytest.approx(1, abs=0.05)


def test_the_start_is_moved_onto_a_nonlinear_relation():
    problem = Problem("independent t, x; dependent u; equation u_t + u_x^2 + u^2 = 1")
    orbit = problem.orbit("symmetry(u_t)", 1, u=0, u_x=0.7)
    assert orbit.values(problem("u"))[-1] == pytest.approx(math.sin(1))
