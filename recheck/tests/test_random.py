"""Seeded random audits, continuous and sampled."""

import pytest
from random_loops import audit
from support import alterations, assert_exit_code, certify


@pytest.mark.parametrize("seed", range(40))
def test_an_audit_is_confirmed_and_not_once_it_is_altered(seed):
    document = certify(audit(seed))
    decided = [index for index, result in enumerate(document["results"]) if result["status"] != "undecided"]
    text = assert_exit_code(document, 0 if len(decided) == len(document["results"]) else 3)
    assert text.count("  not vouched for") == len(document["results"]) - len(decided), text
    for false in alterations(document, decided, most=2):
        assert_exit_code(false, 1)
