"""Holds pidcert against the tools that do not prove, and prints the tables of docs/benchmarks.md.

Usage: compare.py PIDCERT [TABLE.csv], where a table of the generated kind replaces the generated loops.
"""

import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import peers
from loops import SPEC, Loop, loops, read_table, write_table

ROWS = 5000
TURNS = 5


@dataclass(frozen=True)
class Bench:
    binary: str
    folder: Path

    def run(self, spec: str, *words: str, repeats: int = 3) -> tuple[float, float]:
        """The median seconds of the whole process, and its peak memory in MB. Nothing may be undecided."""
        (self.folder / "spec.pid").write_text(spec)
        times, peak = [], 0.0
        for _ in range(repeats):
            with (self.folder / "out").open("wb") as out:
                start = time.perf_counter()
                command = [self.binary, words[0], str(self.folder / "spec.pid"), *words[1:], "--json"]
                process = subprocess.Popen(command, stdout=out)
                peak = max(peak, self.watch(process) if repeats == 1 else 0)
                status = process.wait()
                times.append(time.perf_counter() - start)
            with (self.folder / "out").open() as report:
                if status not in (0, 1) or any('"undecided"' in line for line in report):
                    sys.exit(f"pidcert left something undecided, with exit {status}:\n{spec}")
        return statistics.median(times), peak

    @staticmethod
    def watch(process: "subprocess.Popen[bytes]") -> float:
        """The high-water mark that Linux keeps, which unlike getrusage leaves out this script's memory."""
        peak = 0.0
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status")
            marks = [line for line in status.read_text().splitlines() if "VmHWM" in line] if status.exists() else []
            peak = max([peak, *(int(line.split()[1]) / 1024 for line in marks)])
            time.sleep(0.002)
        return peak

    def table(self, fleet: list[Loop], rows: int) -> str:
        write_table(self.folder / "loops.csv", itertools.islice(itertools.cycle(fleet), rows))
        return str(self.folder / "loops.csv")


def show(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def against_peers(bench: Bench, fleet: list[Loop]) -> None:
    table, sample, rows = bench.table(fleet, ROWS), fleet[:500], []
    jobs: list[tuple[str, dict[str, peers.Job]]] = [
        ("", {"Padé and `numpy.roots`": peers.pade_stable, "tdscontrol `roots`": peers.spectrum_stable}),
        ("find margins", {"`stability_margins`": peers.pade_margins}),
        ("sample_time L/10\nfind margins", {"`c2d` and `stability_margins`": peers.sampled_margins}),
        ("find roots(right_of = -3/L)", {"tdscontrol `roots`": peers.roots_right_of(-3.0)}),
    ]
    for line, rivals in jobs:
        # The two sides take turns, so that a machine whose speed drifts favours neither.
        mine: list[float] = []
        others: dict[str, list[float]] = {name: [] for name in rivals}
        for turn in range(TURNS):
            mine.append(bench.run(SPEC + line, "audit", table, "--jobs", "1")[0] / ROWS)
            for name, job in rivals.items():
                others[name].append(peers.median_seconds(job, sample[turn::TURNS]))
        ours = statistics.median(mine)
        theirs, name = min((statistics.median(times), name) for name, times in others.items())
        label = "with " + " and ".join(f"`{part}`" for part in line.splitlines()) if line else "`require stable`"
        rows.append([label, f"{ours * 1e6:.1f} µs", name, f"{theirs * 1e6:.0f} µs", f"{theirs / ours:.1f}"])
    show("Time a loop", ["job", "pidcert, mean", "fastest peer", "its median", "ratio"], rows)


def wrong_verdicts(bench: Bench) -> None:
    tuned = list(itertools.islice(loops(seed=2, least_damping=0.02), 1000))
    cases = [(loop.scaled(loop.gain_limit() * share), share < 1) for loop in tuned for share in (0.999, 1.001)]
    bench.run(SPEC, "audit", bench.table([loop for loop, _ in cases], len(cases)), repeats=1)
    verdicts = {
        "pidcert": [json.loads(line)["verdict"] == "proved" for line in (bench.folder / "out").open()],
        "Padé and `numpy.roots`": [peers.pade_stable(loop)() for loop, _ in cases],
        "tdscontrol `roots`": [peers.spectrum_stable(loop)() for loop, _ in cases],
    }
    rows = []
    for tool, said in verdicts.items():
        wrong = [truth for verdict, (_, truth) in zip(said, cases, strict=True) if verdict != truth]
        rows.append([tool, str(wrong.count(False)), str(wrong.count(True))])
    show(f"Wrong verdicts on {len(cases)} loops", ["tool", "unstable called stable", "stable called unstable"], rows)


def growth(bench: Bench, title: str, plants: dict[str, tuple[str, float]]) -> None:
    """`plants` gives each plant with a ki that suits it."""

    def row(name: str, plant: str, ki: float) -> list[str]:
        tuned = f"plant {plant}\ncontroller pi(kp = 0.3, ki = {ki:.3g})\n"
        specs = [tuned + "require stable", tuned + "find margins"]
        specs.append(f"plant {plant}\ncontroller pid(kp = 0.3)\nfind stabilizing_set")
        return [name, *(f"{bench.run(spec, 'run', repeats=11)[0] * 1e3:.1f} ms" for spec in specs)]

    rows = [row(name, plant, ki) for name, (plant, ki) in plants.items()]
    show(f"Growth with the {title}", [title, "stability", "margins", "a (ki, kd) polygon"], rows)


def boxes(bench: Bench) -> None:
    names = {"K": 2.0, "T": 10.0, "L": 2.0, "U": 2.0, "w": 3.0, "z": 0.5}
    loop = "plant K*w^2*exp(-L*s)/((T*s + 1)*(U*s + 1)*(s^2 + 2*z*w*s + w^2))\ncontroller pi(kp = 0.5, ki = 0.05)\n"
    rows = []
    for count in range(1, len(names) + 1):
        lets = [f"let {name} = {value}{' +- 15%' * (k < count)}\n" for k, (name, value) in enumerate(names.items())]
        lines = ["require stable", "require phase_margin >= 30 deg", "require peak_sensitivity <= 2"]
        rows.append([str(count), *(f"{bench.run(''.join(lets) + loop + line, 'run')[0] * 1e3:.0f} ms" for line in lines)])
    show("Growth with a box", ["uncertain names", "stability", "phase margin", "peak sensitivity"], rows)


def samples_of_delay(bench: Bench) -> None:
    loop = "plant 1.5*exp(-600.05*s)/((900*s + 1)*(120*s + 1))\ncontroller pi(kp = 0.45, ki = 0.0005)\nfind margins\n"
    rows = []
    for count in (60, 6000, 600_000):
        seconds = bench.run(f"sample_time 600/{count}\n{loop}", "run")[0]
        rows.append([f"{count:,}", f"{seconds * 1e3:.0f} ms"])
    show("Growth with a sampled delay", ["samples of delay", "margins"], rows)


def rows_and_cores(bench: Bench, fleet: list[Loop]) -> None:
    rows = []
    for count, line in [(10_000, ""), (100_000, ""), (1_000_000, ""), (20_000, "find margins")]:
        table = bench.table(fleet, count)
        one, two = (bench.run(SPEC + line, "audit", table, "--jobs", jobs, repeats=1) for jobs in "12")
        rows.append([f"{count:,}", line or "require stable", f"{one[0]:.2f} s", f"{two[0]:.2f} s", f"{two[1]:.0f} MB"])
    show("Growth with rows and cores", ["rows", "job", "one core", "two cores", "peak memory"], rows)


def main() -> None:
    fleet = read_table(Path(sys.argv[2])) if len(sys.argv) > 2 else list(itertools.islice(loops(seed=1), ROWS))
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(os.path.abspath(sys.argv[1]), Path(folder))
        against_peers(bench, fleet)
        if len(sys.argv) > 2:
            return
        wrong_verdicts(bench)
        orders = {str(n): (f"exp(-s)/(s + 1)^{n}", 0.3 / (n + 1)) for n in (2, 5, 10, 20, 50)}
        growth(bench, "order", orders)
        ratios = {f"{r:g}": (f"exp(-{r}*s)/((s + 1)*(0.2*s + 1))", 0.3 / (r + 1)) for r in (0.001, 0.1, 1, 10, 1000)}
        growth(bench, "delay over lag", ratios)
        boxes(bench)
        samples_of_delay(bench)
        rows_and_cores(bench, fleet)


if __name__ == "__main__":
    main()
