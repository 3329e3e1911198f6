"""Numbers and expressions as `.pid` text."""

import math
import numbers
import os
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import SupportsFloat

from ._errors import SpecError

Value = SupportsFloat | str
"""A number, or an expression of the language such as "90 sec"."""

Source = str | os.PathLike[str]

OPENING = {")": "(", "]": "["}


def number(value: object, what: str) -> str:
    """A float stands for its shortest decimal. Whole numbers, fractions and decimals are exact."""
    if getattr(value, "shape", None) == () and not isinstance(value, numbers.Number):
        value = value[()]  # type: ignore[index]
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{what} must be a real number, not {type(value).__name__}")
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, Fraction):
        return f"({value.numerator}/{value.denominator})"
    if not math.isfinite(value):
        raise SpecError(f"{what} must be finite, but it is {value}")
    return str(value)


def expression(text: str, what: str) -> str:
    """The text, if it cannot reach beyond its place in a statement."""
    text = text.strip()
    if not text or not text.replace("\t", " ").isprintable() or "#" in text:
        raise SpecError(f"{what} must be one expression, on one line and without a comment")
    brackets: list[str] = []
    for character in text:
        if character in "([":
            brackets.append(character)
        elif character in OPENING and (not brackets or brackets.pop() != OPENING[character]):
            raise SpecError(f"{what} closes a bracket that it has not opened")
        elif character in ",;=" and not brackets:
            raise SpecError(f"{what} must be one expression, but it has `{character}` outside of brackets")
    if brackets:
        raise SpecError(f"{what} leaves a bracket open")
    return text


def value(given: object, what: str) -> str:
    return expression(given, what) if isinstance(given, str) else number(given, what)


def call(word: str, arguments: dict[str, object]) -> str:
    """`word(name = value, …)`, without the arguments that are None."""
    written = []
    for name, given in arguments.items():
        if not name.isidentifier():
            raise TypeError(f"{name!r} is no name of an argument")
        if given is not None:
            written.append(f"{name} = {value(given, name)}")
    return f"{word}({', '.join(written)})"


def spec_bytes(spec: Source) -> bytes:
    if isinstance(spec, os.PathLike):
        return Path(spec).read_bytes()
    if not isinstance(spec, str):
        raise TypeError(f"a spec is text or a Path, not {type(spec).__name__}")
    if spec.endswith(".pid") and "\n" not in spec:
        raise SpecError("this is a file's name, and text is taken as the spec itself", help=f"pass Path({spec!r})")
    return spec.encode(errors="replace")
