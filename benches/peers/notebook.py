"""The installed Python module, beside python-control and beside the command.

Usage: notebook.py PIDCERT
"""

import dataclasses
import itertools
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import control
import pandas
import pidcert

from loops import SPEC, loops

ROWS = 20_000


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def margins(has_a_delay: bool) -> None:
    """Both sides get python-control objects. For the peer a delay is its Padé model of order 5."""
    ours, theirs = [], []
    for loop in itertools.islice(loops(seed=1), 300):
        plant = control.tf([loop.K], [loop.T1, 1]) * control.tf([1], [loop.T2**2, 2 * loop.zeta * loop.T2, 1])
        controller = control.tf([loop.kp, loop.ki], [1, 0]) + control.tf([loop.kd, 0], [loop.Tf, 1])
        gain = plant * controller
        if has_a_delay:
            gain *= control.tf(*control.pade(loop.L, 5))
        ours.append(pidcert.Loop(plant, controller, delay=loop.L if has_a_delay else 0).margins)
        theirs.append(partial(control.stability_margins, gain))
    turns = [[statistics.median(map(seconds, calls)) for calls in (ours, theirs)] for _ in range(5)]
    mine, peers = (1e3 * statistics.median(times) for times in zip(*turns, strict=True))
    label = "with a delay" if has_a_delay else "without one"
    print(f"| `Loop.margins()`, {label} | {mine:.2f} ms | `stability_margins` | {peers:.2f} ms |")


def audits(binary: str, folder: Path) -> None:
    frame = pandas.DataFrame([dataclasses.asdict(loop) for loop in itertools.islice(loops(seed=1), 500)] * (ROWS // 500))
    frame.to_csv(folder / "loops.csv", index=False)
    for line in ("require stable", "find margins"):
        spec = SPEC.replace("require stable", line)
        (folder / "loop.pid").write_text(spec)
        command = [binary, "audit", str(folder / "loop.pid"), str(folder / "loops.csv"), "--json"]
        ours = min(seconds(partial(pidcert.audit, spec, frame)) for _ in range(3))
        theirs = min(seconds(partial(subprocess.run, command, stdout=subprocess.DEVNULL)) for _ in range(3))
        print(f"| `audit` of {ROWS:,} rows, `{line}` | {ours:.2f} s | the command | {theirs:.2f} s |")


if __name__ == "__main__":
    print("\n| from Python | time | beside | its time |\n| --- | --- | --- | --- |")
    margins(has_a_delay=True)
    margins(has_a_delay=False)
    with tempfile.TemporaryDirectory() as name:
        audits(sys.argv[1], Path(name))
