"""What each peer computes for a loop. Setting a model up is done beforehand, and is not timed."""

import statistics
import time
import warnings
from collections.abc import Callable

import control
import numpy as np
import tdscontrol

from loops import Loop

Job = Callable[[Loop], Callable[[], object]]


def pade_stable(loop: Loop) -> Callable[[], bool]:
    above, below = loop.gain()

    def job() -> bool:
        delay_above, delay_below = control.pade(1.0, 5)
        closed = np.polyadd(np.polymul(below, delay_below), np.polymul(above, delay_above))
        return bool(np.all(np.roots(closed).real < 0))

    return job


def pade_margins(loop: Loop) -> Callable[[], object]:
    model = control.tf(*loop.gain()) * control.tf(*control.pade(1.0, 5))
    return lambda: control.stability_margins(model)


def roots_right_of(line: float) -> Callable[[Loop], Callable[[], list[complex]]]:
    def prepare(loop: Loop) -> Callable[[], list[complex]]:
        above, below = loop.gain()
        order = len(below) - 1
        now, delayed = np.eye(order, k=1), np.zeros((order, order))
        now[-1] = -below[:0:-1] / below[0]
        delayed[-1, : len(above)] = -above[::-1] / below[0]
        model = tdscontrol.tds([np.asfortranarray(now), np.asfortranarray(delayed)], [0.0, 1.0])
        return lambda: list(tdscontrol.roots(model, line))

    return prepare


def spectrum_stable(loop: Loop) -> Callable[[], bool]:
    roots = roots_right_of(0.0)(loop)
    return lambda: all(root.real < 0 for root in roots())


def median_seconds(job: Job, loops: list[Loop]) -> float:
    """The median over the loops of the time of one warm call."""

    def seconds(loop: Loop) -> float:
        call = job(loop)
        call()
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    return statistics.median(seconds(loop) for loop in loops)


def sampled_margins(loop: Loop) -> Callable[[], object]:
    """With ten samples of delay. Holding the plant is part of the job, as it is for pidcert."""
    period = loop.L / 10
    plant = control.tf([loop.K], np.polymul([loop.T1, 1.0], [loop.T2**2, 2 * loop.zeta * loop.T2, 1.0]))
    z = control.tf([1.0, 0.0], [1.0], period)
    backward = period * z / (z - 1)
    rest = (loop.kp + loop.ki * backward + loop.kd / (loop.Tf + backward)) / z**10

    def job() -> object:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return control.stability_margins(control.c2d(plant, period) * rest)

    return job
