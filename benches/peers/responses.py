"""Proved step responses: one loop, a widening ratio of times, and a box of three names, on one core.

Usage: responses.py PIDCERT
"""

import os
import sys
import tempfile
from pathlib import Path

from tuning import measure

FIGURES = "find overshoot\nfind undershoot\nfind rise_time\nfind settling_time\nfind load_peak\n"
PID = "controller pid(kp = 2, ki = 0.5, kd = 0.8, filter = 0.1)\n"
BOX = (
    "let K = 2 +- 10%\nlet T = 5 +- 15%\nlet L = 1 +- 20%\nplant K*exp(-L*s)/(T*s + 1)\ncontroller pi(kp = 1.1, ki = 0.22)\n"
)


def specs() -> dict[str, str]:
    found = {
        "five figures, filtered PID": "plant exp(-s)/((4*s + 1)*(s + 1))\n" + PID + FIGURES,
        "the same, sampled ten times a delay": "sample_time 0.1\nplant exp(-s)/((4*s + 1)*(s + 1))\n" + PID + FIGURES,
    }
    for ratio in (1, 10, 1000, 100_000):
        loop = f"plant exp(-s)/(({ratio}*s + 1)*(s + 1))\ncontroller pi(kp = 1, ki = 1/({ratio} + 2))\n"
        found[f"five figures, slowest lag over fastest {ratio:,}"] = loop + FIGURES
    for requirement in ("overshoot <= 15", "settling_time <= 14", "rise_time <= 4.2", "load_peak <= 0.78"):
        found[f"box of three names, `{requirement}`"] = f"{BOX}require {requirement}\n"
    return found


def main() -> None:
    binary = os.path.abspath(sys.argv[1])
    print("\n| step response | `run` | `verify` | certificate |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        for label, spec in specs().items():
            found = measure(binary, Path(name), spec)
            if not found.is_proved:
                sys.exit(f"pidcert did not prove this:\n{spec}")
            print(
                f"| {label} | {found.run * 1e3:.0f} ms | {found.verify * 1e3:.0f} ms | {found.size / 1e3:.0f} kB |",
                flush=True,
            )


if __name__ == "__main__":
    main()
