"""From the text of a spec to its tokens."""

import re
from dataclasses import dataclass

from flint import fmpq

from .errors import CannotVouch

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
PATTERNS = {
    "skip": r"[^\S\n]+|#.*|(?:\.\.\..*|\\[^\S\n]*)\n|(?:np|numpy|math|control|ct)\.(?=[^\W\d])",
    "newline": r"\n",
    "number": r"(?:[0-9]+(?:\.(?!\.\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?",
    "superscript": rf"⁻?[{SUPERSCRIPTS}]+",
    "name": rf"[^\W\d{SUPERSCRIPTS}][^\W{SUPERSCRIPTS}]*",
    "text": r"\"[^\"\n]*\"|(?<![\]\w)])'[^'\n]*'",
    "mark": r"\*\*|\+-|>=|<=|[-+*/^()\[\],;=%'−×·÷±≥≤°]",
}
TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in PATTERNS.items()))
SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "÷": "/", "±": "+-", "≥": ">=", "≤": "<="}
# Lines that do nothing: a block comment, and what comes with a pasted model.
IDLE = re.compile(
    r"^[ \t]*(?:%\{[ \t]*\n(?:.*\n)*?[ \t]*%\}[ \t]*$"
    r"|(?:import|from)[ \t]+[^\W\d].*"
    r"|(?:(?:clear(?: all)?|close all|clc)[ \t]*[;,]?[ \t]*)+(?=$|[#%]))",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    line: int
    after_space: bool


def decimal(text: str) -> fmpq | None:
    """The exact value of a decimal such as -1.5e-7. None if it is no decimal, or beyond the limits."""
    match = re.fullmatch(r"(-?)([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]{1,4}))?", text)
    if match is None or not 0 < len(match[2] + match[3]) <= 4000:
        return None
    return int(match[1] + match[2] + match[3]) * fmpq(10) ** (int(match[4] or 0) - len(match[3]))


def tokenize(spec: str) -> list[Token]:
    text = re.sub(r"\r\n?", "\n", spec.removeprefix("\ufeff")) + "\n"
    text = IDLE.sub(lambda idle: "\n" * idle[0].count("\n"), text)
    tokens: list[Token] = []
    line = 1
    place = 0
    after_space = False
    while place < len(text):
        match = TOKEN.match(text, place)
        if match is None or match.lastgroup is None:
            raise CannotVouch(f"line {line}: {text[place]!r} is not understood")
        kind = match.lastgroup
        place = match.end()
        if match[0] == "%" and not (tokens and tokens[-1].kind == "number" and tokens[-1].line == line):
            # Only after a number is it a percentage. Elsewhere it starts a comment.
            place = text.index("\n", place)
        elif kind != "skip":
            tokens.append(Token(kind, SPELLINGS.get(match[0], match[0]), line, after_space))
        after_space = kind == "skip"
        line += match[0].count("\n")
    return [*tokens, Token("end", "the end", line, False)]
