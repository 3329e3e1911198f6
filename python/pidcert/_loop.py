"""A plant under a controller."""

from ._controllers import Form
from ._errors import SpecError, Undecided
from ._models import model
from ._report import Report, Result, run
from ._text import Value, call, value


def requirement(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"a requirement is text, such as 'phase_margin >= 45', not {type(text).__name__}")
    text = text.strip()
    if not text.isprintable() or ";" in text:
        raise SpecError("a requirement must be one line", help="pass each as an argument of its own")
    return "require " + text.removeprefix("require ")


class Loop:
    """A plant and a controller under negative feedback, with a true delay in the plant.

    Each of the two is a transfer function or a state-space model of python-control or SciPy, a pair (num, den), a
    number, or `.pid` text. The controller may also be a `PID`, `PI`, `PD` or `P`. With a `sample_time`, or a model that
    has one, the loop is a sampled one.

    The methods that give one result raise `Undecided` if there is no proof either way.
    """

    def __init__(self, plant: object, controller: object, delay: Value = 0, sample_time: Value | None = None):
        period = None if sample_time is None else value(sample_time, "sample_time")
        of_the_plant = model(plant, "the plant", period)
        dead_time = value(delay, "delay")
        if isinstance(delay, str) or float(delay) != 0:
            of_the_plant = f"({of_the_plant})*delay({dead_time})"
        of_the_controller = controller if isinstance(controller, Form) else model(controller, "the controller", period)
        lines = [] if period is None else [f"sample_time {period}"]
        self.spec = "\n".join([*lines, f"plant {of_the_plant}", f"controller {of_the_controller}", ""])
        """The loop as `.pid` text, to which objectives can be added."""

    def run(self, *objectives: str) -> Report:
        """Runs the loop with these lines of the language, such as "require phase_margin >= 45"."""
        for objective in objectives:
            if not isinstance(objective, str):
                raise TypeError(f"an objective is text, such as 'find margins', not {type(objective).__name__}")
        return run(self.spec + "".join(objective + "\n" for objective in objectives))

    def _last_result(self, *objectives: str) -> Result:
        result = self.run(*objectives).results[-1]
        if result.status == "undecided":
            raise Undecided(f"{result.reason}; {result.help}")
        return result

    def is_stable(self) -> bool:
        """Whether the loop is proved stable, or proved not to be."""
        return bool(self._last_result("require stable"))

    def margins(self) -> Result:
        """`gain_margin`, `gain_margin_down`, `phase_margin`, `delay_margin` and the two peaks, each an `Enclosure`.

        A loop that is not stable has none, and the result is then "refuted".
        """
        return self._last_result("find margins")

    def roots(self, right_of: Value | None = None, outside: Value | None = None) -> Result:
        """In `roots`, every root right of a line or, for a sampled loop, outside a circle."""
        return self._last_result("find " + call("roots", {"right_of": right_of, "outside": outside}))

    def stabilizing_set(self, **arguments: Value) -> Result:
        """Every stabilizing value of the free gains. An argument such as kp=3 fixes one."""
        return self._last_result("find " + call("stabilizing_set", dict(arguments)))

    def region(self, *requirements: str, **arguments: Value) -> Result:
        """Every value of the free gains that meets the requirements, such as "peak_sensitivity <= 1.6"."""
        return self._last_result(*map(requirement, requirements), "find " + call("region", dict(arguments)))

    def optimum(
        self, *requirements: str, maximize: str | None = None, minimize: str | None = None, weight: object = None
    ) -> Result:
        """In `recommended`, the best free gains that meet the requirements, for a measure such as maximize="ki"."""
        aim: dict[str, object] = {"maximize": maximize, "minimize": minimize}
        if weight is not None:
            aim["weight"] = model(weight, "the weight", None)
        return self._last_result(*map(requirement, requirements), "find " + call("optimum", aim))

    def __repr__(self) -> str:
        return f"<pidcert.Loop: {'; '.join(self.spec.splitlines())}>"
