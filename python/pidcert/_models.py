"""Models of python-control and SciPy as `.pid` text. They are known by their attributes, so neither is imported."""

from typing import Any

from ._errors import SpecError
from ._text import expression, number


def is_a_list(given: object) -> bool:
    return isinstance(given, list | tuple) or getattr(given, "ndim", 0) > 0


def needs_one_channel(has_one: bool, what: str) -> None:
    if not has_one:
        raise SpecError(f"{what} has several inputs or outputs", help="pick one of each, as in model[0, 0]")


def coefficients(given: Any, what: str, side: str) -> str:
    # python-control nests them by output and input, and SciPy by output.
    while is_a_list(given) and len(given) > 0 and is_a_list(given[0]):
        needs_one_channel(len(given) == 1, what)
        given = given[0]
    entries = list(given) if is_a_list(given) else [given]
    if not entries:
        raise SpecError(f"the {side} of {what} is empty")
    return "[" + ", ".join(number(entry, f"a coefficient of {what}") for entry in entries) + "]"


def matrix(given: Any, what: str) -> str:
    rows = given.tolist() if hasattr(given, "tolist") else given
    return "[" + "; ".join(", ".join(number(entry, f"an entry of {what}") for entry in row) for row in rows) + "]"


def roots(given: Any, what: str) -> str:
    entries = []
    for root in given:
        needs_one_channel(not is_a_list(root), what)
        entry = number(root.real, f"a root of {what}")
        if root.imag != 0:
            entry += ("+" if root.imag > 0 else "-") + number(abs(root.imag), f"a root of {what}") + "j"
        entries.append(entry)
    return "[" + ", ".join(entries) + "]"


def own_sample_time(given: Any, what: str, sample_time: str | None) -> str:
    """The last argument of a sampled model's call, and nothing for a continuous one."""
    dt = getattr(given, "dt", None)
    if dt is True:
        if sample_time is None:
            raise SpecError(f"{what} is sampled, but has no sample time", help="give its dt, or the loop's sample_time")
        return f", {sample_time}"
    return f", {number(dt, f'the sample time of {what}')}" if dt else ""


def model(given: Any, what: str, sample_time: str | None) -> str:
    if isinstance(given, str):
        return expression(given, what)
    if is_a_list(given):
        if len(given) != 2 or not isinstance(given, list | tuple):
            raise TypeError(f"{what} must be a pair (num, den), if it is given by lists")
        return f"tf({coefficients(given[0], what, 'numerator')}, {coefficients(given[1], what, 'denominator')})"

    dt = own_sample_time(given, what, sample_time)
    if all(hasattr(given, name) for name in "ABCD"):
        needs_one_channel(len(given.D) == 1 and len(given.D[0]) == 1, what)
        if len(given.A) == 0:
            return f"tf({matrix(given.D, what)}, [1]{dt})"
        return f"ss({', '.join(matrix(getattr(given, name), what) for name in 'ABCD')}{dt})"
    if hasattr(given, "num") and hasattr(given, "den"):
        return f"tf({coefficients(given.num, what, 'numerator')}, {coefficients(given.den, what, 'denominator')}{dt})"
    if all(hasattr(given, name) for name in ("zeros", "poles", "gain")):
        gain = number(given.gain, f"the gain of {what}")
        return f"zpk({roots(given.zeros, what)}, {roots(given.poles, what)}, {gain}{dt})"
    try:
        return number(given, what)
    except TypeError:
        kinds = "a transfer function, a state-space model, a pair (num, den), a number or text"
        raise TypeError(f"{what} must be {kinds}, not {type(given).__name__}") from None
