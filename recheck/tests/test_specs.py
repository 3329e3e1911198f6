"""The project's own specs and stored certificates."""

import json
import re

import pytest
from support import ROOT, alterations, assert_exit_code, certify

from pidcert_recheck.check import check

COVERED = r"stable|margins|roots|decay_rate|stable_delays|\w+_margin(_down)?|peak_\w+|bandwidth|crossover"
NOT_FIXED = r"^[^#]*(\+- | in \[)|^find (optimum|region|stabilizing_set|placement|mid|real_roots|tunings)"


def is_audit(text: str) -> bool:
    return bool(re.search(rf"^(require|find) ({COVERED})\b", text, re.M)) and not re.search(NOT_FIXED, text, re.M)


AUDITS = [path for path in sorted((ROOT / "specs").rglob("*.pid")) if is_audit(path.read_text(encoding="utf-8"))]
FIXTURES = ROOT / "tests" / "fixtures"


def test_the_audits_are_found():
    assert len(AUDITS) >= 20


@pytest.mark.parametrize("path", AUDITS, ids=lambda path: path.stem)
def test_an_audit_is_confirmed_and_not_once_it_is_altered(path):
    document = certify(path.read_text(encoding="utf-8"))
    results = document["results"]
    covered = [index for index, result in enumerate(results) if re.fullmatch(COVERED, result["objective"])]
    text = assert_exit_code(document, 0 if len(covered) == len(results) else 3)
    assert text.count("  not vouched for") == len(results) - len(covered), text
    for false in alterations(document, covered, most=4):
        assert_exit_code(false, 1)


@pytest.mark.parametrize("path", sorted((FIXTURES / "format-1").glob("*.json")), ids=lambda path: path.stem)
def test_no_true_certificate_is_called_false(path):
    assert check(json.loads(path.read_bytes())).exit_code() in (0, 3)


@pytest.mark.parametrize("path", sorted((FIXTURES / "false-1").glob("*.json")), ids=lambda path: path.stem)
def test_no_false_certificate_is_confirmed(path):
    assert check(json.loads(path.read_bytes())).exit_code() in (1, 3)


def test_every_claim_of_a_stored_audit_is_checked():
    document = json.loads((FIXTURES / "format-1" / "unstable-reactor.json").read_bytes())
    assert_exit_code(document, 0)
    for false in alterations(document, range(len(document["results"])), most=100):
        assert_exit_code(false, 1)
