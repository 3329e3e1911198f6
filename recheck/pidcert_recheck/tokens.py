"""From the text of a spec to its tokens."""

import re
from typing import NamedTuple

from flint import fmpq

from .errors import CannotVouch

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# A block comment, and the lines that come with a pasted model and do nothing.
BLOCK = r"^[ \t]*%\{[ \t]*\n(?:.*\n)*?[ \t]*%\}[ \t]*$"
IDLE = r"^(?:(?:import|from) +[^\W\d].*|(?:(?:clear(?: all)?|close all|clc)[ ;,]*)+(?=$|[#%]))"
TOKEN = re.compile(
    rf"(?P<skip>{BLOCK}|{IDLE}|[^\S\n]+|#.*|(?:\.\.\..*|\\[ \t]*)\n|(?:np|numpy|math|control|ct)\.(?=[^\W\d]))"
    r"|(?P<number>(?:[0-9]+(?:\.(?!\.\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<superscript>⁻?[{SUPERSCRIPTS}]+)|(?P<name>[^\W\d{SUPERSCRIPTS}][^\W{SUPERSCRIPTS}]*)"
    r"|(?P<text>\"[^\"\n]*\"|(?<![\]\w)])'[^'\n]*')|(?P<mark>\*\*|\+-|>=|<=|\n|.)",
    re.MULTILINE,
)
SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "÷": "/", "±": "+-", "≥": ">=", "≤": "<="}


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    after_space: bool


def decimal(text: str, otherwise: type[Exception] = CannotVouch) -> fmpq:
    """The exact value of a decimal such as -1.5e-7."""
    match = re.fullmatch(r"(-?)([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]{1,4}))?", text)
    if match is None or not 0 < len(match[2] + match[3]) <= 4000:
        raise otherwise(f"{text[:40]!r} is not a decimal within the limits")
    return int(match[1] + match[2] + match[3]) * fmpq(10) ** (int(match[4] or 0) - len(match[3]))


def tokenize(spec: str) -> list[Token]:
    text = re.sub(r"\r\n?", "\n", spec.removeprefix("\ufeff")) + "\n"
    tokens = [Token("mark", "\n", 0, False)]
    line, place, after_space = 1, 0, False
    while match := TOKEN.match(text, place):
        place = match.end()
        if match[0] == "%" and tokens[-1].kind != "number":
            # Only after a number is it a percentage. Elsewhere it starts a comment.
            place = text.index("\n", place)
        elif match.lastgroup != "skip":
            tokens.append(Token(str(match.lastgroup), SPELLINGS.get(match[0], match[0]), line, after_space))
        after_space = match.lastgroup == "skip"
        line += match[0].count("\n")
    return [*tokens[1:], Token("end", "the end", line, False)]
