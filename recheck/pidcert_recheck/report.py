"""What became of each claim."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .errors import CannotVouch, FalseClaim, Imprecise, NotACertificate

CONFIRMED = "confirmed"
FALSE = "FALSE"
NOT_VOUCHED = "not vouched for"


@dataclass
class Report:
    # The loop as it was read, as labels and texts.
    loop: list[tuple[str, str]] = field(default_factory=list)
    # Each claim with its outcome, and the reason if it is not confirmed.
    findings: list[tuple[str, str, str]] = field(default_factory=list)
    wants_more_bits: bool = False

    @contextmanager
    def guard(self, label: str) -> Iterator[None]:
        """Note why the block fails, if it does, and go on after it."""
        try:
            yield
        except FalseClaim as error:
            self.findings.append((FALSE, label, str(error)))
        except CannotVouch as error:
            self.findings.append((NOT_VOUCHED, label, str(error)))
            self.wants_more_bits |= isinstance(error, Imprecise)
        except NotACertificate:
            raise
        except Exception as error:
            # Such as brackets too deep, or a division that FLINT refuses. It must never pass for a verdict.
            self.findings.append((NOT_VOUCHED, label, f"the check broke off: {type(error).__name__}: {error}"))

    @contextmanager
    def claim(self, label: str) -> Iterator[None]:
        """The claim is confirmed only if the block runs to its end."""
        with self.guard(label):
            yield
            self.findings.append((CONFIRMED, label, ""))

    def exit_code(self) -> int:
        outcomes = {outcome for outcome, _, _ in self.findings}
        if FALSE in outcomes:
            return 1
        return 0 if outcomes == {CONFIRMED} else 3

    def text(self) -> str:
        lines = [f"  {label:<16} {text}" for label, text in self.loop] + [""]
        for outcome, label, reason in self.findings:
            lines.append(f"  {outcome:<16} {label}: {reason}" if reason else f"  {outcome:<16} {label}")
        summaries = {0: "Every claim is true.", 1: "A claim is false.", 3: "Some claims are not vouched for."}
        return "\n".join(map(printable, [*lines, "", summaries[self.exit_code()]]))


def printable(text: str) -> str:
    """A certificate's own text must not steer the terminal, or start a line."""
    return "".join(character if character.isprintable() else "?" for character in text)
