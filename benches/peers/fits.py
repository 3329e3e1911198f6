"""How often the box of `pidcert fit` holds the true plant, how wide it is, and how long a fit takes.

Usage: fits.py PIDCERT [TESTS]
"""

import json
import statistics
import subprocess
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Array = NDArray[np.float64]

ROWS = 800
STEP = 5.0
# Of the output's change: the noise, how much of it is left a row later, and the sensor's step.
NOISES = {"white": (0.02, 0.0, 0.0), "coloured": (0.02, 0.8, 0.0), "coarse sensor": (0.004, 0.0, 0.05)}
MODELS = ("first_order", "two_lags", "oscillating", "integrating")


def plant(model: str, random: np.random.Generator) -> dict[str, float]:
    truth = {"K": random.choice([-1, 1]) * random.uniform(0.5, 3), "L": random.uniform(3, 25)}
    if model == "first_order":
        truth["T"] = random.uniform(25, 60)
    elif model == "two_lags":
        truth["T1"] = random.uniform(35, 55)
        truth["T2"] = truth["T1"] * random.uniform(0.3, 0.7)
    elif model == "oscillating":
        truth |= {"T": random.uniform(10, 20), "zeta": random.uniform(0.2, 0.6)}
    else:
        truth["K"] /= 350
    return truth


def step_response(truth: dict[str, float], times: Array) -> Array:
    since = np.maximum(times - truth["L"], 0)
    shape: Any = since
    if "zeta" in truth:
        zeta, root = truth["zeta"], np.sqrt(1 - truth["zeta"] ** 2)
        angle = root * since / truth["T"]
        shape = 1 - np.exp(-zeta * since / truth["T"]) * (np.cos(angle) + zeta / root * np.sin(angle))
    elif "T1" in truth:
        slow, fast = truth["T1"], truth["T2"]
        shape = 1 - (slow * np.exp(-since / slow) - fast * np.exp(-since / fast)) / (slow - fast)
    elif "T" in truth:
        shape = 1 - np.exp(-since / truth["T"])
    return np.asarray(truth["K"] * STEP * shape)


def trend(truth: dict[str, float], noise: str, random: np.random.Generator, rows: int = ROWS) -> str:
    """The input steps up at the time 50 and back at 400."""
    size, memory, resolution = NOISES[noise]
    times = np.arange(rows) * ROWS / rows
    output = step_response(truth, times - 50) - step_response(truth, times - 400)
    change = abs(step_response(truth, np.array([350.0]))[0])
    errors = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=rows + 100))[100:]
    output += random.uniform(50, 70) + size * change * errors
    if resolution:
        output = np.round(output / (resolution * change)) * resolution * change
    lines = [f"{at:.3f},{40 + STEP * (50 <= at < 400)},{value:.5f}" for at, value in zip(times, output, strict=True)]
    return "Time (s),OP,PV\n" + "\n".join(lines)


def call(command: list[str], text: str) -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=False).stdout


def coverage(binary: str, model: str, noise: str, tests: int) -> str:
    """A test in which another model is chosen, or none, counts as a miss."""
    random = np.random.default_rng(21)
    chosen = held = 0
    widths: dict[str, list[float]] = {}
    for _ in range(tests):
        truth = plant(model, random)
        found = json.loads(call([binary, "fit", "-", "--json"], trend(truth, noise, random)))
        if found.get("model") != model:
            continue
        chosen += 1
        ranges = found["parameters"]
        held += all(ranges[name]["from"] <= value <= ranges[name]["to"] for name, value in truth.items())
        for name, ends in ranges.items():
            widths.setdefault(name, []).append((ends["to"] - ends["from"]) / 2 / abs(truth[name]))
    medians = ", ".join(f"{name} ±{100 * statistics.median(shares):.2g}%" for name, shares in widths.items())
    return f"| `{model}` | {noise} | {100 * chosen / tests:.0f}% | {100 * held / tests:.0f}% | {medians} |"


def main() -> None:
    binary = sys.argv[1]
    tests = int(sys.argv[2]) if len(sys.argv) > 2 else 200
    print(
        "\n| model | noise | right model | and the box holds the plant | median half-widths |\n| --- | --- | --- | --- | --- |"
    )
    for model in MODELS:
        for noise in NOISES:
            print(coverage(binary, model, noise, tests), flush=True)

    print("\n| rows | `fit` | `run` of its spec |\n| --- | --- | --- |")
    random = np.random.default_rng(1)
    for rows in (1000, 100_000):
        text = trend(plant("two_lags", random), "white", random, rows)
        start = time.perf_counter()
        spec = call([binary, "fit", "-"], text)
        middle = time.perf_counter()
        if "PROVED" not in call([binary, "run", "-"], spec):
            sys.exit(f"pidcert did not prove this:\n{spec}")
        print(f"| {rows:,} | {middle - start:.2f} s | {time.perf_counter() - middle:.2f} s |")


if __name__ == "__main__":
    main()
