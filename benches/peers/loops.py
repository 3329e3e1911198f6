"""Generated loops: a third-order plant with a delay under a filtered PID."""

import csv
import math
import random
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Polynomial = NDArray[np.float64]

SPEC = """input K, T1, T2, zeta, L, kp, ki, kd, Tf
plant K*exp(-L*s)/((T1*s + 1)*(T2^2*s^2 + 2*zeta*T2*s + 1))
controller pid(kp = kp, ki = ki, kd = kd, filter = Tf)
require stable
"""


@dataclass(frozen=True)
class Loop:
    K: float
    T1: float
    T2: float
    zeta: float
    L: float
    kp: float
    ki: float
    kd: float
    Tf: float

    def gain(self) -> tuple[Polynomial, Polynomial]:
        """The loop gain without its delay, highest power first, in time units that make the delay 1."""
        t1, t2, tf = self.T1 / self.L, self.T2 / self.L, self.Tf / self.L
        ki, kd = self.ki * self.L, self.kd / self.L
        above = self.K * np.array([self.kp * tf + kd, self.kp + ki * tf, ki])
        plant = np.polymul([t1, 1.0], [t2 * t2, 2 * self.zeta * t2, 1.0])
        return above, np.polymul(plant, [tf, 1.0, 0.0])

    def scaled(self, factor: float) -> "Loop":
        return replace(self, K=float(f"{self.K * factor:.10g}"))

    def gain_limit(self) -> float:
        """The least factor on the gain that puts a root on the axis, by a fine grid and bisection."""
        above, below = self.gain()

        def response(omega: NDArray[np.float64]) -> NDArray[np.complex128]:
            s = 1j * omega
            return np.asarray(np.polyval(above, s) / np.polyval(below, s) * np.exp(-s))

        resonance = self.L / self.T2 * np.linspace(0.5, 1.5, 2000)
        grid = np.sort(np.concatenate([np.geomspace(1e-4, 300, 4000), resonance]))
        values = response(grid)
        changes = np.flatnonzero((values.imag[:-1] * values.imag[1:] < 0) & (values.real[:-1] < 0))
        low, high = grid[changes], grid[changes + 1]
        for _ in range(50):
            middle = (low + high) / 2
            is_before = response(middle).imag * response(low).imag > 0
            low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
        return float(np.min(-1 / response(low).real))


def loops(seed: int, least_damping: float = 0.3) -> Iterator[Loop]:
    """Stable loops for ever, tuned to a gain margin between 2 and 6, over five decades of time scale."""
    rng = random.Random(seed)

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    while True:
        gain, t1 = between(0.1, 10), between(0.01, 1000)
        t2, zeta, delay = t1 * between(0.03, 0.5), between(least_damping, 2), t1 * between(0.03, 3)
        ti, td = t1 + zeta * t2 + delay / 3, (t2 + delay) / 3
        draft = Loop(gain, t1, t2, zeta, delay, 1, 1 / ti, td, td / 8)
        kp = draft.gain_limit() / between(2, 6)
        tuned = replace(draft, kp=kp, ki=kp / ti, kd=kp * td)
        yield Loop(*(float(f"{value:.4g}") for value in astuple(tuned)))


def write_table(path: Path, rows: Iterable[Loop]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["tag", *(field.name for field in fields(Loop))])
        writer.writerows([f"LOOP-{row}", *vars(loop).values()] for row, loop in enumerate(rows, 1))


def read_table(path: Path) -> list[Loop]:
    with path.open(newline="") as file:
        return [Loop(*(float(row[field.name]) for field in fields(Loop))) for row in csv.DictReader(file)]
