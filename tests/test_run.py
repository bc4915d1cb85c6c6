import json

HEADER = "independent t, x\ndependent u\n"
UNDECIDED = "assert exp(1/10^2000) == 1\n"


def test_json_holds_each_result_with_its_line(run):
    report = json.loads(
        run(f"{HEADER}print D(u^2, x)\nassert u == u\nassert u == 0\n{UNDECIDED}", "--json").out
    )
    assert report["ok"] is False
    assert report["results"][:2] == [
        {"line": 3, "kind": "print", "text": "2*u*u_x"},
        {"line": 4, "kind": "assert", "holds": True},
    ]
    assert [result["holds"] for result in report["results"][2:]] == [False, None]


def test_among_exit_codes_2_wins_over_1_and_1_over_3(run):
    assert run(HEADER + UNDECIDED).code == 3
    assert run(f"{HEADER}{UNDECIDED}assert u == 0\nprint u")[:2] == (1, "u\n")
    assert run(f"{HEADER}assert u == 0\nprint v").code == 2


def test_json_is_written_for_bad_input_too(run, command, tmp_path):
    report = json.loads(run("print (", "--json").out)
    assert (report["ok"], report["error"]["line"], report["error"]["column"]) == (False, 1, 7)
    assert command("run", tmp_path / "missing.jet").code == 2
    assert run("print 1", "--rules", tmp_path / "nowhere").code == 2


def test_a_first_integral_is_closed_but_not_exact(run):
    result = run(f"""{HEADER}equation u_t = u*u_x + u_xxx
        let X = symmetry(u_t)
        assert d0(u_xx + u^2/2) == 0 on X
        assert u_xx + u^2/2 != 0 on X mod exact
        assert representative(multiplier(u)) != 0 on shell mod exact
    """)
    assert result.code == 0, result.err


def test_a_constant_divisor_stands_only_under_its_own_terms(run):
    assert run(f"{HEADER}constant n\nprint u_x + u/(n + 1) + x/n").out == "u_x + x/n + u/(n + 1)\n"


def test_what_holds_on_the_system_needs_no_invariant_system(run):
    assert run(f"{HEADER}equation u_tx = sin(u)\nassert u_txx == u_x*cos(u) on symmetry(u_x)").code == 0


def test_the_adjoint_refuses_a_differential(run):
    assert [run(f"{HEADER}print adjoint({pair})").code for pair in ("q_x*dt*dx, u", "q_x, u*dx")] == [2, 2]
