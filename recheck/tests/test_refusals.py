"""It never passes what it did not check, and a bad file gets a message."""

import json

import pytest
from support import assert_exit_code, forge

from pidcert_recheck.cli import main

STABLE = {"objective": "stable", "unstable_roots": 0}
TRUE = forge("loop 1/s | require stable", STABLE)


@pytest.mark.parametrize(
    "loop",
    [
        "loop 1/s | saturation 1",
        "plant 1/s | controller p(kp = 1, windup = 2)",
        "plant 1/s | controller pi",
        "plant 1/s | controller pi(kp = 1)",
        "plant 1/s | controller p(kp = 1, integral = tustin)",
        "let K = 2 +- 1 | loop K/s",
        "let K in [1, 2] | loop K/s",
        "input K | loop K/s",
        "loop tf(1, [1 0], 'Variable', 'q')",
        "loop 1/2s",
        "loop 1/s | plant 1/s",
        "loop 1/(s + sqrt(8)) + 1/(s + 2*sqrt(2))",
        "loop 1/(s + 2 - exp(-s)) + 1/((s + 2)^2 - exp(-2*s))",
        "time_unit sec | loop 3 ms/s | let ms = 2",
        "let pid = 2 | plant 1/s | controller pid(3)",
        "let a = b | let b = a | loop a/s",
        "plant 1/s | controller pi(kp = 1, ki = sqrt(2)^2 - 2)",
        "let g = 3 | loop tf(1, [1 2 % g | ])",
        "loop 1/0",
        "loop exp(s)/(s + 2)",
        "loop 1/s^1e9",
        "loop 9^9^9^9/s",
        "loop " + "(" * 5000 + "1/s" + ")" * 5000,
        "sample_time 1 | plant 1/(s + 1) | controller 1/(s + 1)",
        "sample_time 1 | loop 1/(s + z)",
    ],
    ids=lambda loop: loop[:60],
)
def test_a_loop_that_is_not_read_for_certain_is_not_vouched_for(loop):
    assert_exit_code(forge(f"{loop} | require stable", STABLE), 3)


@pytest.mark.parametrize(
    ("objective", "result"),
    [
        ("require stable", STABLE | {"robustly": True}),
        ("require stable", STABLE | {"nominal": True}),
        ("require stable(for = 3)", STABLE),
        ("require stable", {"objective": "stable", "status": "undecided", "reason": "", "help": ""}),
        ("find stabilizing_set", {"objective": "stabilizing_set"}),
        ("find step_response", {"objective": "step_response", "status": "estimated"}),
        ("require overshoot <= 5%", {"objective": "overshoot", "value": ["0", "0"]}),
        ("require rise_time <= 3", {"objective": "rise_time", "value": ["2.1", "2.2"]}),
        ("find undershoot", {"objective": "undershoot", "value": ["0", "0"]}),
        ("find settling_time", {"objective": "settling_time", "value": ["3.9", "4"]}),
        ("find load_peak", {"objective": "load_peak", "value": ["1", "1"]}),
        ("find crossover", {"objective": "crossover", "value": ["1", "1"], "frequency": ["1", "1"]}),
    ],
)
def test_what_is_unknown_is_listed_and_the_rest_is_still_checked(objective, result):
    spec = f"loop 1/s | {objective} | require stable"
    text = assert_exit_code(forge(spec, result, STABLE), 3)
    assert "not vouched for  line 2" in text
    assert "confirmed        line 3" in text
    assert_exit_code(forge(spec, result, STABLE | {"unstable_roots": 1}), 1)


def test_an_unknown_field_of_the_certificate_is_listed():
    assert "signature" in assert_exit_code(TRUE | {"signature": "x"}, 3)


@pytest.mark.parametrize(
    "change",
    [
        {"verdict": "refuted"},
        {"title": "Another loop"},
        {"time_unit": "min"},
        {"pade": True},
        {"sample_time": ["1", "1"]},
        {"results": []},
        {"results": TRUE["results"] * 2},
        {"results": [TRUE["results"][0] | {"line": 1}]},
        {"results": [TRUE["results"][0] | {"unstable_roots": None}]},
        {"results": [TRUE["results"][0] | {"unstable_roots": False}]},
        {"results": [{"objective": "stable", "line": 2, "status": "proved"}]},
        {"spec": "loop -1/s\nrequire stable"},
    ],
)
def test_the_heading_and_the_shape_are_claims_too(change):
    assert_exit_code(TRUE | change, 1)


@pytest.mark.parametrize("form", ["pid(kp = 1, ki = 1, kd = 0.1, ", "pid(1, 1, ", "ideal(kc = 1, ti = 1, "])
def test_setpoint_weights_are_shown_and_change_no_margin(form):
    margin = {"objective": "gain_margin", "value": ["inf", "inf"]}
    document = forge(f"plant 1/(s + 1) | controller {form}b = 0.5, c = 0) | find gain_margin", margin)
    assert "b 0.5, c 0" in assert_exit_code(document, 0)


def run(tmp_path, capfd, data: bytes) -> tuple[int, str]:
    (tmp_path / "file").write_bytes(data)
    code = main([str(tmp_path / "file")])
    return code, "".join(capfd.readouterr())


def crossover_of(value: object) -> bytes:
    return json.dumps(forge("loop 1/s | find crossover", {"objective": "crossover", "value": value})).encode()


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\xff\xfe",
        b"[]",
        b"[" * 100_000,
        b'{"format": 1, "format": 1}',
        *(json.dumps(TRUE | {name: None}).encode() for name in TRUE),
        json.dumps(TRUE | {"format": 2}).encode(),
        json.dumps(TRUE | {"results": [3]}).encode(),
        json.dumps(TRUE | {"set": {"K": 2}}).encode(),
        *map(crossover_of, [1, [1, 1], ["1"], ["nan", "1"], ["1", "1e99999999"]]),
    ],
    ids=lambda data: str(len(data)),
)
def test_a_bad_file_gets_one_line_and_exit_code_2(tmp_path, capfd, data):
    code, text = run(tmp_path, capfd, data)
    assert (code, text.count("\n")) == (2, 1), text


def test_a_missing_file_gets_exit_code_2(tmp_path):
    assert main([str(tmp_path / "missing")]) == 2


def test_the_loop_is_printed_as_it_was_read(tmp_path, capfd):
    spec = 'title "\x1b[2J" | time_unit min | plant delay(30 sec)/(4s + 1) | controller ideal(pb = 50, ti = 4)'
    document = forge(f"{spec} | require stable", STABLE) | {"title": "\x1b[2J", "time_unit": "min"}
    code, text = run(tmp_path, capfd, json.dumps(document).encode())
    assert code == 0
    assert "(exp(-0.5*s))/(4*s + 1)" in text
    assert "kp 2" in text and "ki 0.5" in text
    assert "\x1b" not in text
