"""What only a terminal gets: Greek letters and wedges, and a line of progress."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import threading
import time
from collections.abc import Iterator
from typing import TextIO

from rewrite.engine.context import Context
from rewrite.output.formats import UNICODE

_DELAY = 0.7
_INTERVAL = 0.2
_ERASE = "\r\x1b[K"


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def default_notation() -> str:
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    return UNICODE if is_unicode and is_terminal(sys.stdout) else "text"


@contextlib.contextmanager
def progress(machine: Context) -> Iterator[None]:
    """While the work is slow, say what is running. Whatever is printed erases that line first."""
    if not is_terminal(sys.stderr):
        yield
        return
    status = _Status(machine, sys.stderr)
    thread = threading.Thread(target=status.keep_drawing, daemon=True)
    out, err = _Erasing(status, sys.stdout), _Erasing(status, sys.stderr)
    thread.start()
    try:
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            yield
    finally:
        status.finished.set()
        thread.join()
        status.erase()


class _Status:
    def __init__(self, machine: Context, stream: TextIO) -> None:
        self.finished = threading.Event()
        self.lock = threading.RLock()
        self.is_line_open = False
        self._machine = machine
        self._stream = stream
        self._is_drawn = False

    def keep_drawing(self) -> None:
        start, pause = time.monotonic(), _DELAY
        while not self.finished.wait(pause):
            pause = _INTERVAL
            with self.lock:
                if not self.is_line_open:
                    self._draw(f"{time.monotonic() - start:.0f} s  {self._activity()}  (Ctrl-C stops)")

    def erase(self) -> None:
        if self._is_drawn:
            self._draw("")

    def _activity(self) -> str:
        try:
            name = self._machine.called_pipeline()
        except IndexError:
            name = "rewriting"
        return f"{name}, {self._machine.steps:,} steps"

    def _draw(self, text: str) -> None:
        # A line that wrapped could not be erased.
        width = os.get_terminal_size(self._stream.fileno()).columns or 80
        self._stream.write(_ERASE + text[: width - 1])
        self._stream.flush()
        self._is_drawn = bool(text)


class _Erasing(io.StringIO):
    def __init__(self, status: _Status, stream: TextIO) -> None:
        super().__init__()
        self._status = status
        self._stream = stream

    def isatty(self) -> bool:
        return self._stream.isatty()

    def write(self, text: str) -> int:
        with self._status.lock:
            self._status.erase()
            self._stream.write(text)
            self._stream.flush()
            if text:
                self._status.is_line_open = not text.endswith("\n")
        return len(text)
