"""Certificates from the pidcert program, and false ones made from them."""

import copy
import json
import os
import random
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path

from pidcert_recheck.check import check

ROOT = Path(__file__).resolve().parents[2]
PIDCERT = os.environ.get("PIDCERT", str(ROOT / "target" / "debug" / "pidcert"))
STATUSES = ["proved", "estimated", "undecided", "refuted"]


def certify(spec: str, **settings: str) -> dict:
    """` | ` stands for a line end."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "certificate.json"
        flags = [f"--set={name}={value}" for name, value in settings.items()]
        command = [PIDCERT, "run", "-", "--certificate", str(file), *flags]
        run = subprocess.run(command, input=spec.replace(" | ", "\n"), capture_output=True, encoding="utf-8")
        assert file.exists(), run.stderr
        return json.loads(file.read_text(encoding="utf-8"))


def forge(spec: str, *results: dict) -> dict:
    """A certificate that pidcert did not write. The spec's last lines are its objectives."""
    lines = spec.split(" | ")
    first = len(lines) - len(results) + 1
    filled = [{"line": first + index, "status": "proved"} | result for index, result in enumerate(results)]
    document = {"format": 1, "results": filled, "spec": "\n".join(lines), "set": {}, "proofs": [None] * len(results)}
    return with_verdict(document)


def with_verdict(document: dict) -> dict:
    return document | {"verdict": max((result["status"] for result in document["results"]), key=STATUSES.index)}


def assert_exit_code(document: dict, code: int) -> str:
    report = check(document)
    assert report.exit_code() == code, f"{document['spec']}\n{json.dumps(document['results'])}\n{report.text()}"
    return report.text()


def _moved(enclosure: list[str], side: int) -> list[str]:
    """An enclosure a few widths away, which holds no value that this one does."""
    low, high = map(Decimal, enclosure)
    if low.is_infinite():
        return ["1000", "1001"]
    step = side * max(4 * (high - low), abs(high) / 10**5, Decimal("1e-30"))
    return [str(low + step), str(high + step)]


def _changes(value: object, name: str) -> Iterator[object]:
    """Each way to make one claim within the value false."""
    if name == "status":
        yield "refuted" if value == "proved" else "proved"
    elif name in ("unstable_roots", "multiplicity") and isinstance(value, int):
        yield value + 1
    elif isinstance(value, dict):
        for key, inner in value.items():
            # A flat peak is within its enclosure over a range of frequencies, and a line may move between two roots.
            is_peak = any(word in str(value.get("objective", key)) for word in ("peak", "disk"))
            if (is_peak and (key == "frequency" or name == "frequencies")) or key in ("right_of", "outside", "up_to"):
                continue
            for changed in _changes(inner, key):
                yield value | {key: changed}
    elif isinstance(value, list) and value and isinstance(value[0], str):
        yield _moved(value, 1)
        if name != "im":
            yield _moved(value, -1)
    elif isinstance(value, list) and value:
        yield value[1:]
        for changed in _changes(value[0], name):
            yield [changed, *value[1:]]


def alterations(document: dict, indices: Iterable[int], most: int) -> list[dict]:
    """Copies with one false claim in one of those results. The verdict still follows from the statuses."""
    copies = []
    for index in indices:
        for changed in _changes(document["results"][index], ""):
            altered = copy.deepcopy(document)
            altered["results"][index] = changed
            copies.append(with_verdict(altered))
    return random.Random(document["spec"]).sample(copies, min(most, len(copies)))
