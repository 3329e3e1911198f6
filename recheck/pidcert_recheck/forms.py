"""Controller forms, from their settings to their parallel gains and their transfer function."""

from dataclasses import dataclass

from .errors import CannotVouch
from .ratio import Ratio, constant
from .sampling import integrator
from .symbols import S

GAINS = {"p": ["kp"], "pi": ["kp", "ki"], "pd": ["kp", "kd"], "pid": ["kp", "ki", "kd"]}
STANDARD_SETTINGS = {"kc", "pb", "ti", "repeats", "td", "n", "alpha"}
# The setpoint's weights. They are outside the loop.
WEIGHTS = {"b", "c"}


@dataclass(frozen=True)
class Form:
    """kp + ki/s + kd·s/(1 + filter·s). A part that is left out has None, and one that has 0 keeps its pole."""

    kp: Ratio
    ki: Ratio | None
    kd: Ratio | None
    filter: Ratio

    def continuous(self) -> Ratio:
        return self._sum(Ratio(S) ** -1, Ratio(S) ** -1)

    def sampled(self, integral: str, derivative: str, sample_time: Ratio) -> Ratio:
        return self._sum(integrator(integral, sample_time), integrator(derivative, sample_time))

    def _sum(self, integral: Ratio, derivative: Ratio) -> Ratio:
        """kp + ki·I + kd/(filter + D), where I and D stand for 1/s."""
        total = self.kp
        if self.ki is not None:
            total += self.ki * integral
        if self.kd is not None:
            total += self.kd / (self.filter + derivative)
        return total


def make_form(name: str, settings: dict[str, Ratio]) -> Form:
    """`pb` is a fraction here: 0.5 for a band of 50%."""
    known = {*GAINS[name], "filter"} if name in GAINS else STANDARD_SETTINGS
    for setting in settings:
        if setting not in known | WEIGHTS:
            raise CannotVouch(f"the setting `{setting}` of `{name}` is unknown")
    if name in GAINS:
        if any(gain not in settings for gain in GAINS[name]):
            raise CannotVouch("a gain is free, so the tuning is not fixed")
        lag = settings.get("filter", constant(0))
        return Form(settings["kp"], _unless_zero(settings.get("ki")), _unless_zero(settings.get("kd")), lag)

    kc = _either(settings, "kc", "pb")
    if kc is None:
        raise CannotVouch("a gain is free, so the tuning is not fixed")
    repeats = _either(settings, "repeats", "ti") or constant(0)
    td = settings.get("td", constant(0))
    lag = td * (_either(settings, "alpha", "n") or constant(0))
    if name == "ideal":
        # kc·[1 + 1/(ti·s) + td·s/(1 + lag·s)]
        kp = kc
        kd = kc * td
    else:
        # kc·[1 + 1/(ti·s)]·(1 + td·s)/(1 + lag·s), with the powers of s compared
        kp = kc * (constant(1) + (td - lag) * repeats)
        kd = kc * td - kp * lag
    return Form(kp, None if repeats.is_zero() else kc * repeats, None if td.is_zero() else kd, lag)


def _unless_zero(gain: Ratio | None) -> Ratio | None:
    return None if gain is None or gain.is_zero() else gain


def _either(settings: dict[str, Ratio], name: str, reciprocal: str) -> Ratio | None:
    if name in settings and reciprocal in settings:
        raise CannotVouch(f"both `{name}` and `{reciprocal}` are given")
    if reciprocal in settings:
        return constant(1) / settings[reciprocal]
    return settings.get(name)
