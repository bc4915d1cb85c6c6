"""Runs the examples in the README and the docs.

A `jet` block is a whole problem, and an `output` block right after it is what it prints. The `python` blocks
of a page run in order in one namespace, and its `pycon` blocks are doctests. A `rules` block must load.
"""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\s*^```output\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)


def blocks(page, *languages):
    return [match.groups() for match in BLOCK.finditer(page.read_text("utf-8")) if match[1] in languages]


PROBLEMS = {
    f"{page.stem}-{number}": block
    for page in PAGES
    for number, block in enumerate(blocks(page, "jet", "rules"), 1)
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_problem(run, tmp_path, name):
    _, text, output = PROBLEMS[name]
    for rules in ROOT.glob("examples/*.rules"):
        (tmp_path / rules.name).write_bytes(rules.read_bytes())
    result = run(text)
    assert result.code == 0, result.err
    assert output is None or result.out == output


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python", "pycon")], ids=lambda p: p.stem
)
def test_python(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    namespace = {}
    for language, text, output in blocks(page, "python", "pycon"):
        if language == "python":
            exec(text, namespace)
            assert output in (capsys.readouterr().out, None)
        else:
            test = doctest.DocTestParser().get_doctest(text, namespace, page.name, str(page), 0)
            assert (
                doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed == 0
            )
            namespace = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_architecture_page_shows_the_current_graph(command):
    ((_, drawn, _),) = blocks(ROOT / "docs" / "architecture.md", "mermaid")
    assert drawn == command("graph", "--by-file", "--format", "mermaid").out


def test_every_exported_name_is_documented():
    exported = re.findall(r"\w+", re.sub(r"#.*|export", "", (ROOT / "rules" / "exports.rules").read_text()))
    code = " ".join(span for page in PAGES for span in re.findall(r"`([^`\n]+)`", page.read_text("utf-8")))
    assert set(exported) - set(re.findall(r"\w+", code)) == set()
