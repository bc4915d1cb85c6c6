"""The exceptions. Each kind stands for one exit code."""

from __future__ import annotations

from rewrite.source import Span


class JetError(Exception):
    """Anything that stops a statement. `file`, `line` and `column` give its place, when it has one."""

    exit_code = 2
    _label = "error"

    def __init__(self, message: str, span: Span | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self._span = span

    @property
    def file(self) -> str | None:
        return self._span.source.name if self._span else None

    @property
    def line(self) -> int | None:
        return self._span.line if self._span else None

    @property
    def column(self) -> int | None:
        return self._span.column if self._span else None

    def _details(self) -> list[str]:
        return [f"  hint: {self.hint}"] if self.hint else []

    def __str__(self) -> str:
        head = f"{self._label}: {self.message}"
        lines = [f"{self._span!r}: {head}", self._span.excerpt()] if self._span else [head]
        return "\n".join(lines + self._details())


class InputError(JetError):
    """The input is wrong: syntax, an unknown name, a count or a degree that does not fit."""


class CheckFailed(JetError):
    """The mathematics says no. `check` names the check, and `residual` is what should have been zero."""

    exit_code = 1
    _label = "failed"

    def __init__(self, message: str, span: Span | None = None, check: str = "", residual: str = "") -> None:
        super().__init__(message, span)
        self.check = check
        self.residual = residual

    def _details(self) -> list[str]:
        return [f"  residual: {self.residual}"] if self.residual else []


class Undecided(JetError):
    """Neither yes nor no could be shown."""

    exit_code = 3
    _label = "undecided"


class LimitReached(Undecided):
    """A stated limit was passed."""

    _label = "limit"
