"""The standard rules, resolved and checked, kept on disk: doing that again is a third of a short run."""

from __future__ import annotations

import contextlib
import io
import pickle
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from rewrite.cache import cached
from rewrite.resources import shipped

State = dict[str, Any]
_PACKAGE = Path(__file__).parent.parent
_SHAPING_CODE = ("library/*.py", "syntax/*.py", "terms/generators.py", "source.py")


def snapshot(key: tuple[str, ...], shared: Mapping[str, object], build: Callable[[], State]) -> State:
    """The result of `build`, which depends on the key alone. It refers to the `shared` objects by name."""
    built: list[State] = []

    def dumped() -> bytes:
        built.append(build())
        file, names = io.BytesIO(), {id(value): name for name, value in shared.items()}

        class Pickler(pickle.Pickler):
            def persistent_id(self, value: object) -> str | None:
                return names.get(id(value))

        with contextlib.suppress(RecursionError):
            Pickler(file, pickle.HIGHEST_PROTOCOL).dump(built[0])
            return file.getvalue()
        return b""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: str) -> object:
            return shared[name]

    paths = [
        shipped("grammar") / "jet.lark",
        *(p for part in _SHAPING_CODE for p in sorted(_PACKAGE.glob(part))),
    ]
    payload = cached(("library", *key, *shared, *(path.read_text("utf-8") for path in paths)), dumped)
    if built:
        return built[0]
    return Unpickler(io.BytesIO(payload)).load() if payload else build()
