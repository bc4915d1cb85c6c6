from tests.forms import session


def test_each_rule_operator_and_pipeline_says_what_it_is():
    library = session("").library
    described = [
        *library.rules,
        *(symbol for symbol in library.definitions if type(symbol).__name__ != "Function"),
    ]
    assert [item.name for item in described if not item.span.comment_above()] == []
