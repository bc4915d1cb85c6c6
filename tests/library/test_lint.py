import pytest

HEADER = "independent x\ndependent u\noperator A degree (0, 1)\n"
PRODUCT = "rule p: A(?a * ?b) -> A(?a)*?b + (-1)^form_degree(?a)*?a*A(?b)\n"


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ("rule r: A(?u:jet) -> q(?u)", "wrong degree"),
        ("rule r: A(?g:generator) -> 1", "wrong degree"),
        ("rule r: A(?a + ?b) -> A(?a) + ?b", "wrong degree"),
        ("rule r: A(?u:jet) -> dx*theta(?u)", "wrong degree"),
        (PRODUCT + "rule r: A(u^2) -> 0", "can never fire"),
        (PRODUCT + "rule r: A(x*u*?w) -> 0", "can never fire"),
        ("rule g: A(?g:generator) -> 0\nrule r: A(u_x) -> dx", "can never fire"),
        ("rule r: A(?w) -> 0 if ?v == 0", "unbound variable"),
    ],
)
def test_a_faulty_rule_is_reported_at_load_time(run, rules, fault):
    code, _, err = run(HEADER + rules)
    assert code == 2
    assert fault in err


@pytest.mark.parametrize(
    "rules",
    [
        "rule r: A(?g:generator) -> dx*?g",
        "rule r: A(?g:generator) -> dx if form_degree(?g) == 0\nrule s: A(?u:jet) -> 0",
        PRODUCT + "rule r: A(u) -> dx",
        "rule r: A(u^2) -> 0\n" + PRODUCT,
    ],
)
def test_a_sound_rule_loads(run, rules):
    assert run(HEADER + rules).code == 0
