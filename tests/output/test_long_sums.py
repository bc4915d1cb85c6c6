import pytest

from rewrite.output import arrangement

HEADER = (
    "independent t, x\ndependent u, v\nconstant c\nlet w = (1 - u/2 + 3*u_x - v_t + c*x + v/3 + u_txx)^4\n"
)


@pytest.mark.parametrize("notation", ["text", "latex", "maple"])
def test_a_long_sum_is_written_as_a_short_one_would_be(run, monkeypatch, notation):
    problem = HEADER + "print [w, -w*dx, w*theta(v)*theta(u)*dt - 2*w*dx + u]"
    long = run(problem, "--format", notation)
    monkeypatch.setattr(arrangement, "LONG", 10**9)
    assert (0, run(problem, "--format", notation).out) == long[:2]
    assert len(long.out) > 10_000
