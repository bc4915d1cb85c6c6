"""Undoing whatever a text has defined."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rewrite.engine.machine import Machine
from rewrite.library.scope import Scope


class Checkpoint:
    """Loading and running change only the library, the problem's scopes and their symbols."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._setting = machine.setting
        owners = [machine.library, *_owners(machine.library.scope)]
        self._fields = [(owner, _copied(vars(owner))) for owner in owners]

    def restore(self, distrust_tables: bool) -> None:
        """The engine's tables survive when nothing changed, since a system can be slow to complete."""
        machine = self._machine
        changed = [(owner, fields) for owner, fields in self._fields if not _is_same(vars(owner), fields)]
        for owner, fields in changed:
            vars(owner).update(fields)
        machine.setting = self._setting
        if changed or distrust_tables:
            machine.recompile()
            machine.setting = replace(self._setting)


def _owners(scope: Scope) -> Iterator[object]:
    yield scope
    yield from scope.names.values()
    for used in dict.fromkeys(scope.used):
        yield from _owners(used)


def _copied(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: v.copy() if isinstance(v, list | dict | set) else v for key, v in fields.items()}


def _is_same(now: dict[str, Any], before: dict[str, Any]) -> bool:
    return all(now[key] is value or now[key] == value for key, value in before.items())
