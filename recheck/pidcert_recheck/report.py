"""The loop as it was read, and what became of each claim. No check depends on the text."""

from collections.abc import Iterator
from contextlib import contextmanager

from flint import fmpq_mpoly

from .errors import CannotVouch, FalseClaim, Imprecise, NotACertificate
from .number import Number
from .ratio import Ratio
from .symbols import Z, to_quasi

CONFIRMED, FALSE, NOT_VOUCHED = "confirmed", "FALSE", "not vouched for"
SUMMARIES = {0: "Every claim is true.", 1: "A claim is false.", 3: "Some claims are not vouched for."}


class Report:
    def __init__(self) -> None:
        # Lines with a label, and lines with an outcome.
        self.loop: list[tuple[str, str]] = []
        self.findings: list[tuple[str, str]] = []
        self.wants_more_bits = False

    @contextmanager
    def claim(self, label: str) -> Iterator[None]:
        """It is confirmed only if the block runs to its end, and has no claims of its own. Work goes on after it."""
        before = len(self.findings)
        try:
            yield
            if len(self.findings) == before:
                self.findings.append((CONFIRMED, label))
        except NotACertificate:
            raise
        except (FalseClaim, CannotVouch) as error:
            self.findings.append((FALSE if isinstance(error, FalseClaim) else NOT_VOUCHED, f"{label}: {error}"))
            self.wants_more_bits |= isinstance(error, Imprecise)
        except Exception as error:
            # Such as brackets that are too deep. A traceback would end with exit code 1, and pass for a verdict.
            self.findings.append((NOT_VOUCHED, f"{label}: the check broke off with {error!r}"))

    def exit_code(self) -> int:
        outcomes = {outcome for outcome, _ in self.findings}
        return 1 if FALSE in outcomes else 0 if outcomes == {CONFIRMED} else 3

    def text(self) -> str:
        lines = [f"  {label:<16} {text}".rstrip() for label, text in [*self.loop, ("", ""), *self.findings]]
        return "\n".join(map(printable, [*lines, "", SUMMARIES[self.exit_code()]]))


def printable(text: str) -> str:
    """A certificate's own text must not steer the terminal, or start a line."""
    return "".join(character if character.isprintable() else "?" for character in text)


def show(number: Number) -> str:
    value = float(number.ball)
    return f"{value:.10g}" if 1e-300 < abs(value) < 1e300 else number.ball.str(10, radius=False)


def show_ratio(ratio: Ratio) -> str:
    return _show_sum(ratio.top) if ratio.bottom.is_one() else f"({_show_sum(ratio.top)})/({_show_sum(ratio.bottom)})"


def _show_sum(formula: fmpq_mpoly) -> str:
    """Multiplied out, with ten digits."""
    terms = []
    for power_of_z in sorted({monomial[1] for monomial in formula.monoms()}, reverse=True):
        function = to_quasi((formula // Z**power_of_z).subs({"z": 0}))
        for delay, power, value in sorted(function.terms, key=lambda term: (term[0].ball.mid(), -term[1])):
            factors = [name if k == 1 else f"{name}^{k}" for name, k in (("s", power), ("z", power_of_z)) if k]
            terms.append("*".join([show(value), *factors] + ([] if delay.is_zero() else [f"exp({show(-delay)}*s)"])))
    return " + ".join(term.removeprefix("1*") for term in terms).replace("+ -", "- ") or "0"
