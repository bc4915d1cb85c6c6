import re
from pathlib import Path

import networkx
import pytest

ROOT = Path(__file__).parent.parent.parent
MINE = """\
# It calls the other.
pipeline end(w) {
    check fine: w == w else "} # {"
    return other(w)  # }
}
pipeline other(w) { return end(D(w, w)) }
pipeline d0(w) { return std.d0(w) }
disable sin_zero
"""


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.rules").write_text(MINE)
    return tmp_path / "mine.rules"


def edges(dot):
    return set(re.findall(r'"(.*)" -> "(.*)";', dot))


def test_every_rule_is_listed(command, mine):
    paths = [path for path in ROOT.glob("rules/**/*.rules") if path.parent.name != "optional"]
    written = {name for path in paths for name in re.findall(r"^rule (\w+)", path.read_text(), re.MULTILINE)}
    assert set(re.findall(r"^  rule +(\w+)", command("rules").out, re.MULTILINE)) == written
    out = command("rules", mine).out
    assert re.search(r"mine.rules\n  pipeline end +It calls the other.\n", out)
    assert "sin_zero" not in out


def test_an_operator_is_shown_with_its_rules_in_order(command):
    names = re.findall(r"^(?:operator|rule) (\w+)", command("rules", "dv").out, re.MULTILINE)
    assert names == ["dv", "dv_sum", "dv_product", "dv_jet", "dv_other", "dv_call"]
    assert "rule sin_square" in command("rules", "sin").out
    assert "primitive" in command("rules", "shift").out


def test_a_pipeline_is_shown_whole(command, mine):
    assert command("rules", mine, "end").out == f"# {mine}:2\n" + MINE[: MINE.index("pipeline other")]


@pytest.mark.parametrize("name", ["rules", "graph"])
def test_a_misspelt_name(command, name):
    result = command(name, "linearise")
    assert result.code == 2
    assert "did you mean 'linearize'" in result.err


def test_the_graph_of_a_name(command, mine):
    out = command("graph", mine, "end").out
    assert edges(out) == {("end", "other"), ("other", "end"), ("other", "D"), ("D", "D")}
    assert re.search(r'subgraph cluster_0 .*"end"; "other"', out)
    assert ("d0", "std.d0") in edges(command("graph", mine, "d0").out)


@pytest.mark.parametrize("view", [[], ["--by-file"]])
def test_mermaid_and_dot_draw_the_same(command, view):
    out = command("graph", "--format", "mermaid", *view).out
    labels = dict(re.findall(r'^  (n\d+)\W+"(.*)"', out, re.MULTILINE))
    arrows = {(labels[a], labels[b]) for a, b in re.findall(r"(n\d+) --> (n\d+)", out)}
    assert arrows == edges(command("graph", *view).out) != set()


def test_the_view_by_file_keeps_every_dependency_as_a_path(command):
    file_of, file = {}, None
    for line in command("rules").out.splitlines():
        if not line.startswith(" "):
            file = line
        elif line.split()[0] not in ("rule", "law"):
            file_of[line.split()[1]] = file
    full = networkx.DiGraph((file_of[a], file_of[b]) for a, b in edges(command("graph").out))
    coarse = networkx.DiGraph(edges(command("graph", "--by-file").out))
    assert all(networkx.descendants(coarse, file) == networkx.descendants(full, file) for file in coarse)
    assert len(coarse.edges) < len(full.edges) / 2
