"""The ways in which a check ends without confirming."""


class NotACertificate(Exception):
    """The file does not have the shape of a certificate."""


class FalseClaim(Exception):
    """The opposite of a claim is proved."""


class CannotVouch(Exception):
    """Neither a claim nor its opposite is proved."""


class Imprecise(CannotVouch):
    """Two balls overlap. More bits may part them."""


def need(hypothesis: bool, otherwise: str, kind: type[Exception] = CannotVouch) -> None:
    """The check cannot go on without it."""
    if not hypothesis:
        raise kind(otherwise)


def confirm(claim: bool, otherwise: str) -> None:
    """For a test whose False is a proof too."""
    need(claim, otherwise, FalseClaim)
