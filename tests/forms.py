"""Random forms as text, and a session to evaluate them in."""

from pathlib import Path

from hypothesis import strategies as st

from rewrite.problem.session import Session
from rewrite.source import Source

HEADER = "independent t, x, y\ndependent u, v\nconstant c\nfunction f, g\n"
JETS = ["u", "v", "u_x", "u_t", "v_y", "u_xx", "v_tx", "u_xy"]
POLYNOMIAL = [*JETS, "t", "x", "c"]
RATIONAL = ["1/u", "1/(u_x + v)", "1/(u^2 + c)", "1/x"]
CALLS = [
    "sin(u)",
    "cos(u)",
    "exp(u/2)",
    "exp(-v)",
    "log(u)",
    "sqrt(u)",
    "u^c",
    "f(u)",
    "f'(u)",
    "g(u_x, t)",
    "tanh(v)",
]
GRADED = ["dt", "dx", "dy", "theta(u)", "theta(v_x)", "theta(u_t)", "q(u)", "q(u_x)", "q(v)"]


def session(text=HEADER):
    made = Session()
    assert not any(outcome.error for outcome in made.run(Source("header", text), Path()))
    return made


def value(session, text):
    return session.evaluate(Source("formula", text))


def forms(even=POLYNOMIAL, odd=GRADED, most_terms=4):
    term = st.tuples(
        st.sampled_from(["1", "-1", "2", "3/4", "-5/3"]),
        st.lists(st.sampled_from(even), max_size=3),
        st.lists(st.sampled_from(odd), max_size=3, unique=True),
    ).map(lambda parts: "*".join([parts[0], *parts[1], *parts[2]]))
    return st.lists(term, min_size=1, max_size=most_terms).map(lambda terms: f"({' + '.join(terms)})")
