"""Loops that sit on a boundary, and ways of writing that are easy to misread."""

import pytest
from support import alterations, assert_exit_code, certify

MEASURES = "find margins | find decay_rate | find crossover"
BOUNDARIES = [
    # Ties.
    "loop 2/(s + 1)^3 | require gain_margin >= 4 | require gain_margin <= 4",
    "loop 1/s | require phase_margin >= 90 | require peak_sensitivity <= 1 | find margins",
    "loop 1/(s + 10) | require decay_rate >= 11 | require decay_rate <= 11 | require gain_margin_down <= 0",
    "loop exp(-s)/(s + 1) | find margins | find crossover",
    "loop (2*s + 1)/(s + 1) | find crossover | find delay_margin | find bandwidth",
    "loop 0.5*exp(-s) | find margins",
    "loop 0.5 | find margins | find decay_rate",
    # Roots on the axis, and chains.
    "characteristic (s^2 + 1)^2*(s - 1) | require stable | find decay_rate",
    "characteristic s + 1 - exp(-s) | require stable | find decay_rate",
    "characteristic (s + 1)*(1 - 0.75*exp(-s) + 0.5*exp(-2*s)) | require stable",
    "characteristic exp(-s)*(s + 1) + 1 | require stable | find decay_rate",
    "characteristic (s + 1)^3*(s + 2)*(s + 1 + 2*exp(-s))^2 | find roots(right_of = -2)",
    "loop -s/(s + 1) | require stable | find decay_rate",
    "loop 1/(s - 10) | require decay_rate >= 1 | require decay_rate <= 1 | find margins",
    f"plant exp(-s)/(4*s + 1) | controller pid(1, 0.3, 3.2) | {MEASURES} | find peak_control",
    "plant exp(-s)/(s + 1) | controller pd(kp = 0.1, kd = 2) | require stable | find stable_delays(up_to = 3)",
    # Poles and zeros of the loop gain on the axis.
    f"plant exp(-0.1*s)/(s^2 + 1) | controller pd(kp = 1, kd = 1, filter = 0.05) | {MEASURES}",
    f"loop (s^2 + 4)*exp(-0.1*s)/(s*(s + 2)^2) | {MEASURES}",
    f"loop 6*(s + 1)^2*exp(-0.02*s)/(s^3*(0.01*s + 1)) | {MEASURES}",
    "loop -0.3*exp(-s)/(s^2 + 1) | find stable_delays(up_to = 12)",
    "loop 0.3*exp(-s)/(s^2 + 0.1*s + 1) | find stable_delays(up_to = 30)",
    # A resonance that a grid steps over.
    "plant 400*exp(-0.25*s)/((5*s + 1)*(s^2 + 0.004*s + 400)) | controller pi(kp = 0.05, ki = 0.02) | find margins",
    # A peak that comes after thousands of turns of the delay.
    "plant (0.78*s + 2.1)*exp(-1.04*s)/((6.5*s + 1)*(1.3*s + 1))"
    " | controller series(kc = 0.0904762, ti = 20.15, td = 0.1495, alpha = 0.125) | find peak_control",
    # Sampled loops.
    f"sample_time 0.2 | plant 1/(s + 1) | controller p(kp = 4) | {MEASURES} | find roots",
    "sample_time 1 | plant 1/(s + 1) | controller p(kp = -1) | require stable | find decay_rate",
    "sample_time 1 | loop (2*z - 1)/z | find crossover | find phase_margin",
    "sample_time 0.5 | plant (s + 3)/(s + 1) | controller pi(kp = 0.1, ki = 0.2, integral = tustin) | find margins",
    "sample_time 1e-5 | plant 1/(s + 1)^3 | controller pi(kp = 0.4, ki = 0.2) | require phase_margin >= 60",
    "sample_time 1 | plant 1/(s + 1) + 1/((s - 0.01)^2 + 4*pi^2) | controller 0.5 | require stable",
]

SPELLINGS = [
    "time_unit Minutes | PLANT EXP(-30 sec*S)/(s + 1) | controller P(KP = -20 dB^2)",
    "time_unit sec | let w = 8 kHz | loop 2e3*delay(75 us)/(s*(s/w + 1))",
    "time_unit sec | plant 1/(s + 1) | controller series(pb = 100%/2, repeats = 0.5/min, td = 1, alpha = 0.1)",
    "let B = 40% | plant 1/(s + 1) | controller ideal(pb = 2*B, ti = 3)",
    "plant 1/(s + 10) | controller ideal(kc = 0, ti = 2, td = 1, n = 10)",
    "plant 1/(s + 10) | controller series(kc = 1, ti = 2, td = 4, n = 2)",
    "plant 1/(s + 10) | controller pid(1, 0, 0, 20)",
    "input Ti = none | plant 1/(s + 1) | controller ideal(kc = 1, ti = Ti)",
    "plant 1/(s + 1) | controller pi*1/(s + 2)",
    "let G = 5/(s - 1) | loop G/(1 + G) + 1/s + 1/(s^2 + s)",
    "loop (s - 1)*(1/(s - 1))/(s + 1)",
    "loop minreal(3*s/(s^3 + 2*s^2 + 5*s))",
    "loop feedback(1/(s - 1), 1/(s - 1)) + feedback(1/(s + 3), 1, +1)",
    "closed_loop 2(s + 1)e^(-s)/(4s² + 9s + 3 + 2e^(-s))",
    "loop ss([-1 0; 0 2], [1 0]', [1, 1], 0.5)",
    "loop zpk([-2], [-1+2i -1-2i -4], 10, 'InputDelay', 0.1)",
    "loop tf([2 -1], [1 (3 - 1) 2 - 1])",
    "clear; clc | import control as ct | s = tf('s'); % note | G = ct.tf(np.poly([-1]), ... | [1 3 1]); | loop G",
    "let z = 0.7 | let us = 0.25 | let ss = 1 | loop exp(-2 us*s)/(ss(s^2) + 2z*s + 1)",
    "loop 2^3^2/(s^2+-3*s + 600)/2^-1",
    "time_unit sec | sample_rate 2*(5 Hz) | loop 0.5*z^-2/(s + 1)",
    "time_unit sec | sample_rate 600/min | plant 1/(s + 1) | sensor c2d(1/(s + 1), zoh) | controller 1",
    "z = tf('z', 0.1) | plant zpk([], [0.5], 0.1, 0.1) | controller pi(kp = 1, ki = 1)*(z + 1)/(2*z)",
    "sample_time 0.1 | plant 1/(s + 1) | controller c2d(exp(-0.2*s)*(s + 2)/s, forward)",
]


@pytest.mark.parametrize("spec", BOUNDARIES)
def test_a_boundary_is_confirmed_and_not_once_it_is_altered(spec):
    document = certify(spec)
    assert_exit_code(document, 0)
    for false in alterations(document, range(len(document["results"])), most=8):
        assert_exit_code(false, 1)


@pytest.mark.parametrize("loop", SPELLINGS)
def test_both_checkers_read_the_same_loop(loop):
    assert_exit_code(certify(f"{loop} | require stable | find roots"), 0)


def test_a_setting_replaces_a_name():
    document = certify("time_unit min | input L | let K = 1 | loop K*delay(L)/s | find margins", L="15 sec", K="1/3")
    assert_exit_code(document, 0)
    assert_exit_code(document | {"set": {"L": "15 sec"}}, 1)


@pytest.mark.parametrize("heading", ["", "sample_time 0.1 | "])
@pytest.mark.parametrize("frequency", [["0", "0"], ["0.3", "0.31"], ["1000", "1000"], ["-2", "-1"]])
def test_a_peak_is_not_at_another_frequency(heading, frequency):
    document = certify(f"{heading}loop exp(-s)/(2*s) | find peak_sensitivity")
    document["results"][0]["frequency"] = frequency
    assert_exit_code(document, 1)


def test_a_wider_enclosure_is_as_true():
    document = certify("loop exp(-s)/(2*s) | find gain_margin | find peak_sensitivity | find decay_rate")
    for result in document["results"]:
        result["value"] = ["0.1", "inf"]
        result.pop("frequency", None)
    assert_exit_code(document, 0)
