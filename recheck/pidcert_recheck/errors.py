"""The ways in which a check ends without confirming."""


class NotACertificate(Exception):
    """The file does not have the shape of a certificate."""


class FalseClaim(Exception):
    """The opposite of a claim is proved."""


class CannotVouch(Exception):
    """Neither a claim nor its opposite is proved."""


class Imprecise(CannotVouch):
    """Two balls overlap. More bits may part them."""
