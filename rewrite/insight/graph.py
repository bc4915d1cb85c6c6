"""The dependency graph of a library, drawn as DOT or as Mermaid."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import networkx

from rewrite.insight.places import file_of
from rewrite.library.loader import Library
from rewrite.library.symbols import Function, Operator, Symbol

_DOT_SHAPES = {"pipeline": "box", "operator": "ellipse", "function": "diamond", "file": "note"}
_MERMAID_SHAPES = {"pipeline": "[{}]", "operator": "([{}])", "function": "{{{}}}", "file": "[{}]"}


class Drawing(NamedTuple):
    """`kinds` has an entry for each node. An edge leads to what is used. Each cycle is a set of nodes."""

    kinds: dict[str, str]
    edges: list[tuple[str, str]]
    cycles: list[list[str]]


def by_name(library: Library, root: Symbol | None = None) -> Drawing:
    names = {s: s.key if library.scope.own(s.name) else s.name for s in _reached(library, root)}
    analysis = library.analysis
    return Drawing(
        {name: _kind(symbol) for symbol, name in names.items()},
        [(names[user], names[used]) for user, used in analysis.edges if user in names],
        [[names[s] for s in cycle] for cycle in analysis.components if len(cycle) > 1 and cycle[0] in names],
    )


def by_file(library: Library, root: Symbol | None = None) -> Drawing:
    """An edge that a longer path implies is left out, which makes the whole small enough to read."""
    files = {symbol: file_of(symbol.span, library) for symbol in _reached(library, root) if symbol.span}
    graph = networkx.DiGraph()
    graph.add_nodes_from(sorted(set(files.values())))
    pairs = {(files[user], files[used]) for user, used in library.analysis.edges if user in files}
    graph.add_edges_from(sorted(pair for pair in pairs if pair[0] != pair[1]))
    cycles = sorted(sorted(c) for c in networkx.strongly_connected_components(graph) if len(c) > 1)
    for edge in list(graph.edges):
        graph.remove_edge(*edge)
        if not networkx.has_path(graph, *edge):
            graph.add_edge(*edge)
    return Drawing(dict.fromkeys(graph.nodes, "file"), sorted(graph.edges), cycles)


def _reached(library: Library, root: Symbol | None) -> list[Symbol]:
    if root is None:
        return library.definitions
    graph = networkx.DiGraph(library.analysis.edges)
    graph.add_node(root)
    needed = networkx.descendants(graph, root) | {root}
    return [symbol for symbol in library.definitions if symbol in needed]


def _kind(symbol: Symbol) -> str:
    return (
        "operator"
        if isinstance(symbol, Operator)
        else "function"
        if isinstance(symbol, Function)
        else "pipeline"
    )


def dot(drawing: Drawing) -> Iterator[str]:
    def quoted(name: str) -> str:
        return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'

    yield "digraph rules {"
    yield "  rankdir=LR;"
    for name, kind in drawing.kinds.items():
        yield f"  {quoted(name)} [shape={_DOT_SHAPES[kind]}];"
    for number, cycle in enumerate(drawing.cycles):
        members = "; ".join(map(quoted, cycle))
        yield f'  subgraph cluster_{number} {{ label="cycle"; style=dashed; {members}; }}'
    for user, used in drawing.edges:
        yield f"  {quoted(user)} -> {quoted(used)};"
    yield "}"


def mermaid(drawing: Drawing) -> Iterator[str]:
    """Nodes are numbered, since a name such as `end` would be a keyword."""
    ids = {name: f"n{number}" for number, name in enumerate(drawing.kinds)}
    yield "flowchart TD"
    for name, kind in drawing.kinds.items():
        label = "".join(c if c.isalnum() or c in "_./- " else f"#{ord(c)};" for c in name)
        yield f"  {ids[name]}" + _MERMAID_SHAPES[kind].format(f'"{label}"')
    for number, cycle in enumerate(drawing.cycles):
        yield f"  subgraph c{number} [cycle]"
        yield from (f"    {ids[name]}" for name in cycle)
        yield "  end"
    for user, used in drawing.edges:
        yield f"  {ids[user]} --> {ids[used]}"
