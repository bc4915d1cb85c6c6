"""Bounds a call into SymPy, which has no bound of its own. Function calls are counted, not seconds."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rewrite.limits import Limits


class _Spent(BaseException):
    """Not an Exception, which SymPy might catch and go on."""


@contextmanager
def bounded(limits: Limits, what: str) -> Iterator[None]:
    """A profiler that is already running is left in place, and the work is then unbounded."""
    if sys.getprofile() is not None:
        yield
        return
    left = limits.steps

    def count(frame: object, event: str, argument: object) -> None:
        nonlocal left
        if event == "call":
            left -= 1
            if left < 0:
                raise _Spent

    sys.setprofile(count)
    try:
        yield
    except _Spent:
        raise limits._reached("steps", f"SymPy's work on {what}") from None
    finally:
        sys.setprofile(None)
