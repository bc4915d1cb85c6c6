"""Prepares text for the grammar. Every character keeps its offset, so places stay true."""

from __future__ import annotations

import re

from rewrite.errors import InputError
from rewrite.limits import Limits
from rewrite.source import Source, Span

_LOOKALIKES = {
    " ": "\t\v\f\u00a0\u2002\u2003\u2007\u2009\u200a\u200b\u202f\u3000\ufeff",
    "-": "−–‐‑",
    "*": "·⋅×∗∧",
    "'": "′’",
    "/": "∕⁄",
}
_PLAIN = {ord(fancy): plain for plain, fancies in _LOOKALIKES.items() for fancy in fancies}
_PIECE = re.compile(r'"[^"\n]*"|#[^\n]*|[][(){}\n]|[^][(){}\n"#]+|"')
_UNFINISHED = re.compile(r"([-+*/^=,<>:]|&w|&wedge|\b(if|and|or|else))$")
_CLOSER = {"(": ")", "[": "]", "{": "}"}


def lay_out(source: Source, limits: Limits) -> str:
    """Blank the comments and the line ends that do not end a statement, and match the brackets."""
    pieces: list[str] = []
    opened: list[Span] = []
    unfinished = False
    for match in _PIECE.finditer(source.text):
        piece = match.group()
        if piece[0] == "#":
            piece = " " * len(piece)
        elif piece == "\n":
            piece = " " if unfinished or (opened and opened[-1].text != "{") else piece
        elif piece in "()[]{}":
            _match_bracket(Span(source, *match.span()), opened, limits)
        elif piece[0] != '"':
            piece = piece.translate(_PLAIN)
        if piece.strip():
            unfinished = bool(_UNFINISHED.search(piece.rstrip()[-8:]))
        pieces.append(piece)
    if opened:
        bracket = opened[-1].text
        raise InputError(f"this '{bracket}' is never closed", opened[-1], f"add '{_CLOSER[bracket]}'")
    return "".join(pieces)


def _match_bracket(bracket: Span, opened: list[Span], limits: Limits) -> None:
    if bracket.text in _CLOSER:
        opened.append(bracket)
        if len(opened) > limits.nesting:
            raise limits._reached("nesting", "the depth of brackets", bracket)
    elif not opened:
        raise InputError(f"this '{bracket.text}' closes nothing", bracket)
    elif _CLOSER[(last := opened.pop()).text] != bracket.text:
        raise InputError(
            f"this '{bracket.text}' does not match the '{last.text}' on line {last.line}", bracket
        )
