"""Each measure by its name."""

from . import crossovers
from .decay import DecayRate
from .errors import CannotVouch
from .gain import GainMargin
from .loop import Loop
from .peak import DiskMargin, Peak
from .values import Least, Measure, exactly

MARGINS = ["gain_margin", "gain_margin_down", "phase_margin", "delay_margin", "peak_sensitivity", "peak_complementary"]
# An unstable loop has none of these.
OF_A_STABLE_LOOP = [*MARGINS, "peak_control", "peak_load", "disk_margin", "bandwidth", "crossover"]
OF_ANY_LOOP = ["decay_rate", "kp", "ki", "kd"]
WITHOUT_FREQUENCY = ["bandwidth", "crossover", *OF_ANY_LOOP]


def measure(loop: Loop, name: str) -> Measure:
    """The caller has shown that the loop is stable, if the measure needs that."""
    if name == "decay_rate":
        return DecayRate(loop)
    if name in loop.gains:
        return Least([(exactly(loop.gains[name]), None)])
    match name if loop.has_gain else None:
        case "gain_margin":
            return GainMargin(loop, is_upper=True)
        case "gain_margin_down":
            return GainMargin(loop, is_upper=False)
        case "phase_margin":
            return crossovers.phase_margin(loop)
        case "delay_margin":
            return crossovers.delay_margin(loop)
        case "crossover":
            return crossovers.crossover(loop)
        case "bandwidth":
            return crossovers.bandwidth(loop)
        case "peak_sensitivity":
            return Peak(loop, loop.denominator)
        case "peak_complementary":
            return Peak(loop, loop.numerator)
        case "peak_control" if "control" in loop.channels:
            return Peak(loop, loop.channels["control"])
        case "peak_load" if "load" in loop.channels:
            return Peak(loop, loop.channels["load"])
        case "disk_margin":
            return DiskMargin(loop)
    raise CannotVouch(f"the loop has no `{name}`")
