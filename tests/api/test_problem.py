import copy
import operator
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import rewrite
from rewrite import CheckFailed, InputError, LimitReached, Limits, Problem, Undecided

ROOT = Path(__file__).parent.parent.parent
VARIABLES = "independent t, x\ndependent u\nconstant c\n"
KDV = VARIABLES + "equation u_t = u*u_x + u_xxx\nlet X = symmetry(u_t + c*u_x)\n"


@pytest.fixture
def kdv():
    return Problem(KDV)


def test_the_public_names():
    assert sorted(rewrite.__all__) == [
        *("CheckFailed", "Form", "InputError", "JetError", "LimitReached", "Limits", "Problem", "Result"),
        *("Undecided", "Value", "load", "load_ipython_extension"),
    ]


def test_a_run_imports_no_heavy_package(command):
    path = ROOT / "examples/kdv_travelling_waves.jet"
    command("run", path)
    script = (
        "import sys, rewrite, rewrite.cli.main as cli; assert cli.main(['run', sys.argv[1]]) == 0;"
        "print({'sympy', 'rich', 'prompt_toolkit', 'networkx', 'IPython'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout.splitlines()[-1] == "set()", done.stderr


def test_a_file_gives_its_results_and_their_checks(tmp_path):
    (tmp_path / "base.jet").write_text(KDV)
    path = tmp_path / "main.jet"
    path.write_text('use "base.jet"\nlet I = reduce(multiplier(1), X)\nprint I\nassert I == 0\nassert I == I')
    problem = rewrite.load(path)
    printed, false, true = problem.results
    assert (printed.line, printed.kind, printed.value) == (3, "print", problem.evaluate("u_xx + u^2/2 + c*u"))
    assert "certificate" in printed.value.checks
    assert problem["I"].checks == problem.evaluate("[u, I]")[1].checks == printed.value.checks
    assert "reduce_by_evolution" in problem["I"].notes[0]
    assert (false.holds, false.error.line, true.holds, true.error) == (False, 4, True, None)
    assert not problem.ok
    assert list(problem) == ["X", "I"]
    assert (problem["I"] + 1).checks == ()


def test_calls_take_values_text_lists_and_keywords(kdv):
    energy = kdv.call("multiplier", kdv["u"])
    assert (energy.kind, kdv["X"].kind, kdv["u"].kind) == ("structure", "symmetry", "form")
    assert kdv.call("d0", kdv.call("reduce", energy, "X")).equals(0, on=kdv["X"])
    assert kdv.call("field", x=1) == kdv.evaluate("field(x: 1)") != energy
    assert kdv.call("restrict", ["u_t", Fraction(1, 2)], X="X") == kdv.evaluate("[-c*u_x, 1/2]")
    assert kdv.evaluate("D(w, x) + u", w=kdv["u"] ** 2, u=1) == kdv.evaluate("2*u*u_x + 1")
    assert kdv.evaluate('[u == u, "a"]') == [True, "a"]
    with pytest.raises(InputError, match="did you mean 'reduce'"):
        kdv.call("reduse")
    with pytest.raises(InputError, match="no pipeline"):
        kdv.call("c", "u")


def test_arithmetic_is_graded(kdv):
    u, dx, theta = kdv["u"], kdv["dx"], kdv["theta"]
    assert dx * theta == -theta * dx != 0
    assert not dx * dx
    assert (1 - u**2) / (1 + u) == 1 - u
    assert 2**u / 2 + Fraction(1, 3) / u == kdv.evaluate("2^(u - 1) + 1/(3*u)")
    assert sum([u, u]) == +(2 * u)
    for wrong in (lambda: u / 0, lambda: 1 / dx, lambda: dx**dx, lambda: u + kdv["X"]):
        with pytest.raises(InputError):
            wrong()
    for operation in (operator.mul, operator.eq):
        with pytest.raises(TypeError, match="numbers are exact"):
            operation(u, 0.5)


def test_a_large_form_equals_itself_however_it_was_made(kdv):
    large = kdv.evaluate("restrict(u_tttttttttttt)")
    assert large == kdv.evaluate(str(large)) == copy.deepcopy(large)


def test_equality_is_the_sound_zero_test(kdv):
    assert kdv.evaluate("sin(2*u)") == kdv.evaluate("2*sin(u)*cos(u)")
    assert kdv.evaluate("sin(2*u)") != kdv.evaluate("2*sin(u)")
    assert kdv["u"] != "u"
    assert kdv["u_t"].equals("u*u_x + u_xxx", on="shell")
    assert not kdv["u_t"].equals("u*u_x + u_xxx")
    assert kdv.evaluate("u_x*dt*dx").equals(0, mod_exact=True)
    kdv.run("function f\nrule slope: f'(?z) -> f(?z)")
    with pytest.raises(Undecided):
        operator.eq(kdv.evaluate("f(2*u)"), kdv.evaluate("f(u)^2"))
    with pytest.raises(TypeError):
        hash(kdv["u"])


def test_errors_have_positions(kdv):
    with pytest.raises(InputError) as caught:
        kdv.run("print u\nprint D(v, x)")
    assert (caught.value.line, caught.value.column, caught.value.exit_code) == (2, 9, 2)
    with pytest.raises(CheckFailed) as caught:
        kdv.call("symmetry", "u")
    assert (caught.value.check, caught.value.residual) == ("symmetry", "-u*u_x")
    with pytest.raises(InputError, match="cannot read"):
        rewrite.load("missing.jet")


def test_problems_share_nothing(kdv):
    other = Problem(VARIABLES + "disable sin_square\nlet X = 1")
    assert (str(kdv.evaluate("sin(u)^2")), str(other.evaluate("sin(u)^2"))) == ("-cos(u)^2 + 1", "sin(u)^2")
    assert other.evaluate("equations()") == []
    with pytest.raises(InputError, match="another problem"):
        kdv["u"] + other["u"]


def test_rules_limits_and_shorten(edited_rules):
    folder = edited_rules("functions.rules", "exp'(?z) -> exp(?z)", "exp'(?z) -> 2*exp(?z)")
    assert str(Problem(VARIABLES, rules=folder).evaluate("D(exp(x), x)")) == "2*exp(x)"
    with pytest.raises(LimitReached):
        Problem(VARIABLES, limits=Limits(order=2)).evaluate("D(u_xx, x)")
    count = "terms(representative(multiplier(u^2/2 + u_xx)))"
    short, long = (int(Problem(KDV, shorten=flag).evaluate(count)) for flag in (True, False))
    assert short < long


@pytest.mark.parametrize("fault", ["print nothing", "rule broken: g(?w) -> ?v", "constant u", "print 1/0"])
def test_a_failed_text_leaves_no_trace(kdv, fault):
    kdv.run("pipeline p(w) { return w }\nlet a = 1")
    text = (
        "dependent v\noperator g\nrule g_any: g(?w) -> 0\ndisable D_jet\nequation v_t = 0\n"
        "pipeline p(w) { return 0 }\nlet a = 2\nlet b = 3\nassert a == 0\n"
    )
    with pytest.raises(InputError):
        kdv.run(text + fault)
    state = kdv.evaluate("[a, p(u), D(u, x), dependents(), length(equations())]")
    assert str(state) == "[1, u, u_x, [u], 1]"
    assert kdv.ok
    kdv.run("constant v, g, b")


def test_a_text_can_run_twice_and_be_edited(kdv):
    text = KDV + "operator g\nrule g_any: g(?w) -> 2*?w\nlaw l: g(0) == 0\ndisable sin_square\nprint g(u)"
    assert kdv.run(text) == kdv.run(text)
    kdv.run(text.replace("2*?w", "3*?w").replace("u*u_x", "6*u*u_x"))
    assert kdv.evaluate("[g(u), equations()]") == kdv.evaluate("[3*u, [u_t - 6*u*u_x - u_xxx]]")


def test_equations_of_other_texts_keep_their_place():
    first = "independent t, x\ndependent u, v\nequation u_t = v"
    problem = Problem(first)
    problem.run("equation v_t = u_xx")
    problem.run(first.replace("= v", "= 2*v"))
    assert problem.evaluate("equations() == [u_t - 2*v, v_t - u_xx]")


def test_a_used_file_that_changed_is_not_silently_kept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.rules").write_text("pipeline one() { return 1 }")
    problem = Problem('use "mine.rules"')
    problem.run('use "mine.rules"')
    Path("mine.rules").write_text("pipeline one() { return 2 }")
    with pytest.raises(InputError, match="has changed"):
        problem.run('use "mine.rules"')


def test_assignment(kdv):
    kdv["w"] = kdv["u"] ** 2
    assert kdv.evaluate("D(w, x) == 2*u*u_x")
    for name in ("u", "not a name"):
        with pytest.raises(InputError):
            kdv[name] = 1
