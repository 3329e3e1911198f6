"""Controller forms, from their settings to their parallel gains and their transfer function."""

from .errors import need
from .ratio import Ratio, constant
from .symbols import S

GAINS = {"p": ["kp"], "pi": ["kp", "ki"], "pd": ["kp", "kd"], "pid": ["kp", "ki", "kd"]}
RECIPROCALS = {"pb": "kc", "ti": "repeats", "n": "alpha"}
FREE = "a gain is free, so the tuning is not fixed"


def parallel(name: str, settings: dict[str, Ratio]) -> dict[str, Ratio]:
    """kp and filter, and ki and kd if the form has those parts. A part whose gain comes out as 0 keeps its pole.

    `pb` is a fraction here: 0.5 for a band of 50%. The weights b and c act on the setpoint, outside the loop.
    """
    known = [*GAINS[name], "filter"] if name in GAINS else ["td", *RECIPROCALS, *RECIPROCALS.values()]
    for setting in settings:
        need(setting in [*known, "b", "c"], f"the setting `{setting}` of `{name}` is unknown")
    if name in GAINS:
        need(all(gain in settings for gain in GAINS[name]), FREE)
        gains = {gain: settings[gain] for gain in GAINS[name] if gain == "kp" or _is_there(settings[gain])}
        return gains | {"filter": settings.get("filter", constant(0))}

    values = dict.fromkeys(["repeats", "td", "alpha"], constant(0)) | settings
    for written, meant in RECIPROCALS.items():
        if written in settings:
            need(meant not in settings, f"both `{written}` and `{meant}` are given")
            values[meant] = constant(1) / settings[written]
    need("kc" in values, FREE)
    kc, repeats, td = values["kc"], values["repeats"], values["td"]
    lag = td * values["alpha"]
    # ideal is kc·[1 + repeats/s + td·s/(1 + lag·s)], and series is kc·[1 + repeats/s]·(1 + td·s)/(1 + lag·s).
    gains = {"kp": kc if name == "ideal" else kc + kc * (td - lag) * repeats, "filter": lag}
    if _is_there(repeats):
        gains["ki"] = kc * repeats
    if _is_there(td):
        gains["kd"] = kc * td if name == "ideal" else kc * td - gains["kp"] * lag
    return gains


def _is_there(setting: Ratio) -> bool:
    """It fails for a 0 in disguise, such as sqrt(2)^2 - 2, since a pole depends on it."""
    return setting.number().sign() != 0


def transfer(gains: dict[str, Ratio], integral: Ratio | None = None, derivative: Ratio | None = None) -> Ratio:
    """kp + ki·I + kd/(filter + D), where I and D are 1/s or stand for it."""
    total = gains["kp"]
    if "ki" in gains:
        total += gains["ki"] * (integral or Ratio(S) ** -1)
    if "kd" in gains:
        total += gains["kd"] / (gains["filter"] + (derivative or Ratio(S) ** -1))
    return total
