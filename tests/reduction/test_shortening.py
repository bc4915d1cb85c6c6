"""Short answers, and the search for a potential."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rewrite

KDV = "independent t, x\ndependent u\nconstant c\nfunction f\nequation u_t = u*u_x + u_xxx\n"
ZK = "independent t, x, y\ndependent u\nconstant c\nequation u_t = u*u_x + u_xxx + u_xyy\n"
EXAMPLE_5 = """
independent t, x, y
dependent u
equation u_t = u_x^2 + u_xxx + u_xxy
let X = symmetry(x^2 - 2*x*y + 4*t^2*(u_x^2 + u_xxx + u_xxy) + 4*t*(x - y)*u_x)
let own = presymplectic(q_x)
let published = structure((
    (q*q_xxx - 2*q_x*q_xx)*dt*dx - 3*q*q_x*dx*dy
    + (-3*q*q_t + q*q_xxy + 6*q_x*q_xx + 3*q_x*q_xy + q_y*q_xx)*dt*dy
)/6)
"""
EXAMPLE_6 = """
independent t, x, y
dependent u1, u2, u3, u4
equation u1_t = u2
equation u2_t = u1_xy + u2*u1_xx - u1_x*u2_x
equation u3_t = u4
equation u4_t = u3_xy + u2*u3_xx - u1_x*u4_x + 2*(u2_x*u3_x - u1_xx*u4)
let phi = u1_xxy + u1_xxx*(u2 + u1_x^2) + u1_xx*(u2_x + u1_x*u1_xx) + u1_x*u2_xx
let X = symmetry(0, 0, phi, restrict(D(phi, t)))
let own = multiplier(-u4_x, u3_x, -u2_x, u1_x)
let published = structure(
    -u1_x*u3_x*dt*dx + (u1_x*u4 - u2_x*u3)*dx*dy
    + (u1_t*u4 - u2_t*u3 - u2*u4 + u1_x*u2*u3_x - u1_x^2*u4)*dt*dy
)
"""


@pytest.mark.parametrize(("problem", "most", "printed"), [(EXAMPLE_5, 14, 23), (EXAMPLE_6, 11, 36)], ids="56")
def test_the_papers_examples_are_short_unless_that_is_switched_off(run, problem, most, printed):
    calls = ("reduce(published, X)", "reduce_by_evolution(published, X)", "reduce(own, X)")
    short = run(problem + "".join(f"print terms({call})\n" for call in calls))
    chosen, by_evolution, own = map(int, short.out.split())
    assert 0 < chosen == by_evolution <= most
    assert 0 < own <= 14
    assert run(f"{problem}print terms({calls[1]})", "--no-shorten").out == f"{printed}\n"


def test_results_follow_neither_names_nor_the_order_of_declaration(run):
    problem = EXAMPLE_6 + "print [representative(own), reduce(own, X)]\n"
    renaming = {"u1": "z", "u2": "m", "u3": "b", "u4": "k", "t": "w", "x": "s", "y": "a"}

    def renamed(text):
        text = re.sub(r"(?<=_)[txy]+\b", lambda index: "".join(map(renaming.get, index[0])), text)
        return re.sub(r"u\d|\b[txy]\b|(?<=\bd)[txy]\b", lambda name: renaming[name[0]], text)

    expected = run(problem).out
    other = problem.replace("u1, u2, u3, u4", "u3, u4, u1, u2").replace("print", "assert")
    other = re.sub(r"symmetry\(0, 0, (.*)\)", r"symmetry(\1, 0, 0)", other)
    result = run(renamed(f"{other.rstrip()} == {expected}"))
    assert result.code == 0, result.err


@pytest.mark.parametrize(
    ("equation", "psi", "density", "flux"),
    [
        ("u_t = u*u_x + u_xxx", "u", "u^2/2", "u^3/3 + u*u_xx - u_x^2/2"),
        ("u_t = u*u_x + u_xxx", "u_xx + u^2/2", "u^3/6 - u_x^2/2", "(u_xx + u^2/2)^2/2 - u_t*u_x"),
        ("u_t = u^2*u_x + u_xxx", "u_xx + u^3/3", "u^4/12 - u_x^2/2", "(u_xx + u^3/3)^2/2 - u_t*u_x"),
        ("u_t + u_x + u*u_x = u_txx", "u", "(u^2 + u_x^2)/2", "u*u_tx - u^3/3 - u^2/2"),
        ("u_t - u_txx + 3*u*u_x = 2*u_x*u_xx + u*u_xxx", "u", "(u^2 + u_x^2)/2", "u*u_tx + u^2*u_xx - u^3"),
        ("u_tt - u_xx + sin(u) = 0", "u_t", "(u_t^2 + u_x^2)/2 - cos(u)", "u_t*u_x"),
    ],
)
def test_conservation_laws_are_those_of_the_textbooks(run, equation, psi, density, flux):
    result = run(f"""
        independent t, x
        dependent u
        equation {equation}
        assert representative(multiplier({psi})) == ({density})*dx + ({flux})*dt
    """)
    assert result.code == 0, result.err


def test_a_given_representative_is_kept(run):
    result = run(f"{KDV}let w = u*dx + (u^2/2 + u_xx)*dt + d0(u^3)\nassert representative(structure(w)) == w")
    assert result.code == 0, result.err


@pytest.fixture(scope="module")
def zk():
    return rewrite.Problem(ZK)


factors = st.lists(st.sampled_from(["u", "u_x", "u_y", "u_xx", "u_xy", "x", "c"]), min_size=1, max_size=3)
terms = st.builds(lambda c, chosen: "*".join([f"({c})", *chosen]), st.integers(-3, 3), factors)
functions = st.lists(terms, min_size=1, max_size=2).map(" + ".join)


@settings(max_examples=12)
@given(functions, functions, functions)
def test_shortening_adds_only_exact_forms_and_no_terms(zk, a, b, sigma):
    results = zk.run(f"""
        let w = restrict(({a})*dt + ({b})*dy + d0({sigma}))
        let short = std.shortened(w, std.shell())
        assert terms(short) <= terms(w)
        assert short == w on shell mod exact
    """)
    assert [result.holds for result in results] == [True, True]


@settings(max_examples=12)
@given(functions, st.sampled_from(["dx*dy", "dt*dx", "theta_x*dx*dy", "q*q_y*dx*dy"]))
def test_the_potential_of_a_form_of_top_degree_is_found(zk, f, rest):
    (result,) = zk.run(f"assert restrict(d0(({f})*{rest})) == 0 on shell mod exact")
    assert result.holds


def test_potentials_with_independent_variables_denominators_and_functions(run):
    sigmas = ["u_x^2/u", "u_xx/(1 + u^2)", "sin(u)*u_xx", "f(u)", "log(u)", "sqrt(u_x)", "u/(c + u_x)^2"]
    forms = ["u*dt*dx", *(f"restrict(d0({sigma}*dx))" for sigma in sigmas)]
    result = run(KDV + "".join(f"assert {w} == 0 on shell mod exact\n" for w in forms))
    assert result.code == 0, result.err


def test_a_search_that_finds_nothing_decides_nothing(run):
    result = run(f"{KDV}assert u_x^4*dt*dx != 0 on shell mod exact")
    assert result.code == 3
    assert "no potential was found" in result.err


def test_descent_and_lifting_agree_on_an_invariant_system(run):
    result = run(f"""{ZK}let X = symmetry(u_t + c*u_x)
let S = cosymmetry(u^2/2 + u_xx + u_yy)
assert reduce_by_descent(S, X) == reduce_by_lifting(S, X) on X mod exact
assert restrict(d0(u*u_xx^2), X) == 0 on X mod exact
""")
    assert result.code == 0, result.err
