"""Checking a certificate again."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from ._text import Source


@dataclass(frozen=True)
class Verification:
    """It is true if the certificate is, whatever its verdict: a true one can prove that a loop is unstable."""

    holds: bool
    verdict: str | None
    """That of a certificate which holds."""
    flaws: list[str]
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self.text


def verify(certificate: Source | bytes) -> Verification:
    """Checks a certificate without any search: its text, its bytes, or the Path of its file."""
    if isinstance(certificate, os.PathLike):
        certificate = Path(certificate).read_bytes()
    elif isinstance(certificate, str):
        certificate = certificate.encode(errors="replace")
    elif not isinstance(certificate, bytes):
        raise TypeError(f"a certificate is text, bytes or a Path, not {type(certificate).__name__}")
    return Verification(*_native.verify(certificate))
