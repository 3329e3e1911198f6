import math
from decimal import Decimal
from fractions import Fraction

import control
import numpy as np
import pidcert
import pytest
from scipy import signal

PI = pidcert.PI(kp=2, ki=0.5)
LAG = control.tf([1], [4, 1])


def test_margins_agree_with_python_control():
    random = np.random.default_rng(22)
    for _ in range(25):
        plant = control.zpk([], -random.uniform(0.5, 3, 3), random.uniform(0.1, 0.5))
        gain, phase, nearest, *_ = control.stability_margins(plant * control.tf([1, 0.2], [1, 0]))
        found = pidcert.Loop(plant, pidcert.PI(kp=1, ki=0.2)).margins()
        assert float(found.gain_margin) == pytest.approx(gain, rel=1e-5)
        assert float(found.phase_margin) == pytest.approx(phase, rel=1e-5)
        assert float(found.peak_sensitivity) == pytest.approx(1 / nearest, rel=1e-5)


@pytest.mark.parametrize(
    "plant",
    [
        LAG,
        control.ss(LAG),
        signal.lti([1], [4, 1]),
        signal.ZerosPolesGain([], [-0.25], 0.25),
        signal.StateSpace([[-0.25]], [[1]], [[0.25]], [[0]]),
        ([1], [4, 1]),
        (1, np.array([4.0, 1.0], dtype=np.float32)),
        ([Decimal("0.25")], [1, Fraction(1, 4)]),
        "1/(4*s + 1)",
    ],
)
def test_every_kind_of_model_is_the_same_loop(plant):
    # The loop gain is e^(-s)/(2s), whose gain margin is π.
    margin = pidcert.Loop(plant, PI, delay=1).margins().gain_margin
    assert math.pi in margin and margin.high - margin.low < 1e-5


def test_complex_roots_sums_and_plain_numbers_are_taken():
    resonant = signal.ZerosPolesGain([], [-1 + 2j, -1 - 2j, -1], 5)
    assert 4.8 / 2 in pidcert.Loop(resonant, Fraction(4, 3)).margins().gain_margin
    assert pidcert.Loop("1/s + 1/s", "pi(kp = 0.5, ki = 0)", delay=1).spec.startswith("plant (1/s + 1/s)*delay(1)\n")


def test_a_float_is_its_shortest_decimal_and_matrices_stay_matrices():
    model = control.ss([[-0.1, 1], [0, -1e-5]], [[0], [1]], [[1, 0]], [[0]])
    assert "ss([-0.1, 1.0; 0.0, -1e-05], [0.0; 1.0], [1.0, 0.0], [0.0])" in pidcert.Loop(model, 1).spec


def test_a_sampled_model_agrees_with_a_continuous_one_behind_a_hold():
    sampled = control.c2d(LAG, 0.5)
    expected = float(pidcert.Loop(LAG, PI, delay=1, sample_time=0.5).margins().gain_margin)
    without_its_time = signal.dlti(sampled.num[0][0], sampled.den[0][0])
    for loop in [
        pidcert.Loop(sampled, PI, 1),
        pidcert.Loop(control.ss(sampled), PI, 1),
        pidcert.Loop(without_its_time, PI, 1, 0.5),
    ]:
        assert float(loop.margins().gain_margin) == pytest.approx(expected, rel=1e-5)


def test_roots_sets_regions_and_optima_have_their_fields():
    (root,) = pidcert.Loop(LAG, 3).roots().roots
    assert -1 in root.re and root.multiplicity == 1
    (interval,) = pidcert.Loop("1/(s + 1)^3", pidcert.P()).stabilizing_set().intervals
    assert -1 in interval.from_ and 8 in interval["to"]

    free = pidcert.Loop(LAG, pidcert.PI(), delay=1)
    best = free.optimum("peak_sensitivity <= 1.6", maximize="ki").recommended
    assert pidcert.Loop(LAG, pidcert.PI(**best), delay=1).run("require peak_sensitivity <= 1.6")
    kp, ki = np.mean(free.region("require peak_sensitivity <= 1.6").inner[0], axis=0)
    assert 0 < ki < best.ki and pidcert.Loop(LAG, pidcert.PI(kp, ki), delay=1).is_stable()


def test_neither_a_refuted_nor_an_undecided_result_passes():
    unstable = pidcert.Loop(LAG, pidcert.P(kp=10), delay=1)
    assert unstable.is_stable() is False and not unstable.margins()
    with pytest.raises(AttributeError, match="refuted"):
        _ = unstable.margins().gain_margin

    on_the_edge = pidcert.Loop("1/s", "pi/2", delay=1)
    report = on_the_edge.run("require stable")
    assert report.verdict == "undecided" and not report and not report.results[0]
    with pytest.raises(pidcert.Undecided):
        on_the_edge.is_stable()


@pytest.mark.parametrize(
    ("plant", "error", "words"),
    [
        (([1], [math.nan, 1]), pidcert.SpecError, "must be finite"),
        (([1], []), pidcert.SpecError, "denominator of the plant is empty"),
        (([1], [0]), pidcert.SpecError, "zero"),
        (control.tf([[[1], [2]]], [[[1, 1], [1, 2]]]), pidcert.SpecError, "several inputs or outputs"),
        (control.ss([[-1]], [[1]], [[1], [2]], [[0], [0]]), pidcert.SpecError, "several inputs or outputs"),
        (control.tf([1], [1, -0.5], True), pidcert.SpecError, "no sample time"),
        (([1j], [1, 1]), TypeError, "real number"),
        (None, TypeError, "not NoneType"),
        ([1, 2, 3], TypeError, "a pair"),
        ("1/(s + 1)\nfind margins", pidcert.SpecError, "one expression"),
        ("1/(s + 1); find margins", pidcert.SpecError, "one expression"),
        ("1/(s + 1) # ", pidcert.SpecError, "without a comment"),
        ("1) + (1/s", pidcert.SpecError, "has not opened"),
    ],
)
def test_bad_input_raises_its_cause(plant, error, words):
    with pytest.raises(error, match=words):
        pidcert.Loop(plant, PI).is_stable()


def test_a_gain_given_as_text_cannot_add_a_setting():
    with pytest.raises(pidcert.SpecError, match="one expression"):
        pidcert.Loop(LAG, pidcert.PI(kp="1, ki = 2"))
