"""Regions, and the optima of a batch of process plants after Åström and Hägglund, on one core.

Usage: tuning.py PIDCERT
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PI_REGION = "controller pi\nrequire peak_sensitivity <= 1.6\nfind region\n"
REGIONS = {
    "PI, peak sensitivity": "plant exp(-2*s)/(s + 1)^3\n" + PI_REGION,
    "PI, gain and phase margins": "plant exp(-s)/(4*s + 1)\ncontroller pi\n"
    "require gain_margin >= 2.5\nrequire phase_margin >= 45\nfind region\n",
    "filtered PID at one kp, two peaks": "plant exp(-s)/((5*s + 1)*(s + 1))\ncontroller pid(kp = 2, filter = 0.1)\n"
    "require peak_sensitivity <= 1.6\nrequire peak_control <= 20\nfind region\n",
    "PI over a box of three names": "let K = 2 +- 15%\nlet T = 5 +- 10%\nlet L = 1 +- 20%\n"
    "plant K*exp(-L*s)/(T*s + 1)\n" + PI_REGION,
}


@dataclass(frozen=True)
class Outcome:
    is_proved: bool
    run: float
    verify: float
    size: int


def batch() -> list[str]:
    plants = [f"exp(-s)/({lag}*s + 1)" for lag in (0.01, 0.1, 0.5, 1, 2, 10, 100, 1000)]
    plants += [f"exp(-s)/({lag}*s + 1)^2" for lag in (0.01, 0.1, 0.5, 1, 2, 10, 100, 1000)]
    plants += [f"1/((s + 1)*({lag}*s + 1)^2)" for lag in (0.005, 0.1, 2, 10)]
    plants += [f"1/(s + 1)^{order}" for order in (3, 4, 5, 6, 8)]
    plants += [f"1/((s + 1)*({a}*s + 1)*({a}^2*s + 1)*({a}^3*s + 1))" for a in (0.1, 0.5, 0.9)]
    plants += [f"exp(-{delay}*s)/(s*((1 - {delay})*s + 1))" for delay in (0.01, 0.1, 0.5, 0.9, 1)]
    pairs = [(1, 0.01), (2, 0.3), (5, 0.7), (10, 1)]
    plants += [f"{lag}*exp(-{delay}*s)/(({lag}*s + 1)*((1 - {delay})*s + 1))" for lag, delay in pairs]
    plants += [f"(1 - {zero}*s)/(s + 1)^3" for zero in (0.1, 0.5, 0.8, 1.1)]
    return plants + [f"1/((s + 1)*(({lag}*s)^2 + 1.4*{lag}*s + 1))" for lag in (0.1, 0.3, 0.5, 1)]


def timed(command: list[str]) -> tuple[float, "subprocess.CompletedProcess[bytes]"]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False, env={**os.environ, "RAYON_NUM_THREADS": "1"})
    return time.perf_counter() - start, done


def measure(binary: str, folder: Path, spec: str) -> Outcome:
    path, certificate = folder / "spec.pid", folder / "proof.json"
    path.write_text(spec)
    run, report = timed([binary, "run", str(path), "--json", "--certificate", str(certificate)])
    verify, checked = timed([binary, "verify", str(certificate)])
    is_proved = json.loads(report.stdout)["verdict"] == "proved" and checked.returncode == 0
    return Outcome(is_proved, run, verify, certificate.stat().st_size)


def optima(binary: str, folder: Path, controller: str, unit: str) -> None:
    outcomes = []
    for plant in batch():
        scaled = re.sub(r"\bs\b", f"({unit}*s)", plant)
        spec = f"plant {scaled}\ncontroller {controller}\nrequire peak_sensitivity <= 1.4\n"
        outcomes.append(measure(binary, folder, spec + "find optimum(maximize = ki)\n"))
        if not outcomes[-1].is_proved:
            print(f"not proved: {scaled} under {controller}", file=sys.stderr)
    runs = [outcome.run for outcome in outcomes]
    print(
        f"| {controller.upper()} | {unit} | {sum(outcome.is_proved for outcome in outcomes)} of {len(outcomes)} "
        f"| {statistics.median(runs):.2f} s | {max(runs):.2f} s | {max(outcome.verify for outcome in outcomes):.2f} s "
        f"| {max(outcome.size for outcome in outcomes) / 1e3:.0f} kB |",
        flush=True,
    )


def main() -> None:
    binary = os.path.abspath(sys.argv[1])
    with tempfile.TemporaryDirectory() as name:
        print("\n| region | `run` | `verify` | certificate |\n| --- | --- | --- | --- |")
        for label, spec in REGIONS.items():
            found = measure(binary, Path(name), spec)
            if not found.is_proved:
                sys.exit(f"pidcert did not prove this region:\n{spec}")
            print(f"| {label} | {found.run:.2f} s | {found.verify:.2f} s | {found.size / 1e3:.0f} kB |", flush=True)
        print(
            "\n| controller | times scaled by | proved | median `run` | slowest | slowest `verify` | largest certificate |"
        )
        print("| --- | --- | --- | --- | --- | --- | --- |")
        for controller in ("pi", "pid"):
            for unit in ("1", "3600", "0.001"):
                optima(binary, Path(name), controller, unit)


if __name__ == "__main__":
    main()
