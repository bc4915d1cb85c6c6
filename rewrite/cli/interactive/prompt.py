"""The prompt of the REPL, with history and completion."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from rewrite.cli.interactive.dialogue import COMMANDS, Dialogue
from rewrite.cli.interactive.lines import STATEMENT_WORDS, is_complete


def typed_inputs(dialogue: Dialogue) -> Iterator[str]:
    print("jetrewrite. :help shows how to start, and Ctrl-D leaves.")
    session: PromptSession[str] = PromptSession(
        "jet> ",
        multiline=True,
        prompt_continuation="...  ",
        key_bindings=_enter_key(),
        history=_history(),
        completer=_Names(dialogue),
        complete_while_typing=False,
    )
    while True:
        try:
            yield session.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _enter_key() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=False)

    return keys


def _history() -> History:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "jetrewrite"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "history").open("ab").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(folder / "history")


class _Names(Completer):
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue = dialogue

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        line, scope = document.current_line_before_cursor.lstrip(), self._dialogue.workspace.library.scope
        word = line if re.fullmatch(r":\w*", line) else re.split(r"\W", line)[-1]
        starts = [*COMMANDS, *STATEMENT_WORDS] if word == line else ["shell", "exact"]
        for name in sorted({*starts, *scope.visible()}):
            if word and name.startswith(word):
                symbol = scope.find(name)
                meaning = symbol.span.comment_above() if symbol and symbol.span else ""
                yield Completion(name, -len(word), display_meta=meaning.partition(". ")[0])
