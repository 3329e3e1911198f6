"""The loop as text, for a reader to hold against the model. No check depends on it."""

import re

from flint import arb, fmpq_mpoly

from .number import ONE, Number
from .quasi import Quasi
from .ratio import Ratio
from .sampling import separate
from .symbols import to_quasi


def show_ball(ball: arb) -> str:
    """Ten digits."""
    digits, _, exponent = ball.mid().str(10, radius=False).partition("e")
    if "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    return f"{digits}e{exponent}" if exponent else digits


def show_number(number: Number) -> str:
    return show_ball(number.ball)


def show_quasi(function: Quasi, sample_time: Number | None = None) -> str:
    groups = []
    for delay in sorted(function.parts, key=lambda delay: delay.ball.mid()):
        monomials = []
        for _, power, coefficient in sorted(function.parts[delay].terms, key=lambda term: -term[1]):
            monomials.append(show_number(coefficient) + {0: "", 1: "*s"}.get(power, f"*s^{power}"))
        text = " + ".join(monomials)
        if not delay.is_zero():
            text = f"({text})" if len(monomials) > 1 else text
            if sample_time is None:
                text += f"*exp({show_number(-delay)}*s)"
            else:
                text += f"*z^{show_number(-delay / sample_time)}"
        groups.append(text)
    text = " + ".join(groups).replace("+ -", "- ")
    return re.sub(r"(?<![^ (])(-?)1\*|\^1(?![0-9])", lambda one: one[1] or "", text) or "0"


def _show_formula(formula: fmpq_mpoly, scale: Number) -> str:
    in_s, in_z = separate(formula)
    if to_quasi(in_z, ONE).delays() and to_quasi(in_s).degree() + len(to_quasi(in_s).delays()) > 0:
        return f"({show_quasi(to_quasi(in_s).times(scale))})*({show_quasi(to_quasi(in_z, ONE), ONE)})"
    if to_quasi(in_z, ONE).delays():
        return f"({show_quasi(to_quasi(formula, ONE).times(scale), ONE)})"
    return f"({show_quasi(to_quasi(formula).times(scale))})"


def show_ratio(ratio: Ratio) -> str:
    bottom = to_quasi(ratio.bottom, ONE)
    if len(bottom.terms) == 1 and bottom.degree() == 0 and not bottom.delays():
        return _show_formula(ratio.top, ONE / bottom.at_zero())
    return f"{_show_formula(ratio.top, ONE)} / {_show_formula(ratio.bottom, ONE)}"
