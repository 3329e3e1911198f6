//! Placement, multiple roots, real roots, sensitivity and tunings.

use num_complex::Complex64;
use proptest::prelude::*;

use super::{assert_rejected, decimal, decimals, feedback, penniless, problem, quasi, seeded, work};
use crate::Spec;
use crate::search::hints::with_hints;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Complex, Interval};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::design::{Placed, multiples};
use crate::trusted::kernel::effort::at_rising_precision;
use crate::trusted::kernel::objective::{DesignProof, Mid, Placement, Sensitivity, has_pole_on_axis};
use crate::trusted::kernel::{Answer, Checked, Proof, Span, Value, Work, check};
use crate::trusted::model::{Problem, Transfer};

/// A spec whose last objective is in question.
pub(super) struct Question(Spec, Problem);

impl Question {
    pub(super) fn new(plant: &str, controller: &str, rest: &str) -> Self {
        let (lets, rest) = rest.split_once(';').unwrap_or(("", rest));
        let text = format!("{lets}\nplant {plant}\ncontroller {controller}\n{rest}");
        Self(Spec::parse(&text).unwrap(), problem(&text))
    }

    pub(super) fn check(&self, proof: &Proof, work: &mut Work) -> Checked<Answer> {
        let goal = &self.1.objectives.last().unwrap().goal;
        Ok((*check(&self.0.source.context(&self.1), goal, proof, work)?).clone())
    }

    pub(super) fn solve(&self) -> Checked<(Answer, Proof)> {
        let goal = &self.1.objectives.last().unwrap().goal;
        let attempt = |hints: &[_], work: &mut Work| {
            let proof = crate::search::propose(&self.0.source.context(&self.1), goal, None, hints, work)?;
            Ok((self.check(&proof, work)?, proof))
        };
        at_rising_precision(&mut Work { budget: 1_500_000_000, ..work(53) }, |work| with_hints(work, attempt))
    }

    #[track_caller]
    pub(super) fn answer(&self) -> Answer {
        self.solve().unwrap().0
    }

    #[track_caller]
    fn assert_rejects(&self, forgeries: &[Forgery]) {
        let (_, Proof::Design(proof)) = self.solve().unwrap() else { panic!("the proof is no design") };
        for (forge, reason) in forgeries {
            let mut forged = proof.clone();
            forge(&mut forged);
            assert_rejected(self.check(&Proof::Design(forged), &mut work(53)), reason);
        }
        assert_rejected(self.check(&Proof::Design(proof), &mut penniless()), "budget");
    }
}

type Forgery = (fn(&mut DesignProof), &'static str);

pub(super) fn middle(value: &Value) -> f64 {
    value.range.low.to_f64().midpoint(value.range.high.to_f64())
}

fn is_close(found: f64, expected: f64) -> bool {
    found == expected || (found - expected).abs() <= 1e-5 * expected.abs().clamp(1e-6, 1e9)
}

#[track_caller]
fn assert_spans(found: &[Span], expected: &[[f64; 2]]) {
    let found: Vec<_> = found.iter().map(|span| [middle(&span.from), middle(&span.to)]).collect();
    let agree = found.iter().flatten().zip(expected.iter().flatten()).all(|(a, b)| is_close(*a, *b));
    assert!(agree && found.len() == expected.len(), "{found:?}, not {expected:?}");
}

fn placement(plant: &str, controller: &str, decay: f64, frequency: f64) -> Placement {
    let goal = format!("find placement(decay = {decay}, frequency = {frequency})");
    let Answer::Placement(found) = Question::new(plant, controller, &goal).answer() else { panic!() };
    found
}

fn mid(plant: &str, controller: &str) -> Option<Mid> {
    let Answer::Mid(found) = Question::new(plant, controller, "find mid").answer() else { panic!() };
    found
}

const INF: f64 = f64::INFINITY;

#[test]
fn a_pi_places_a_pair_or_cannot() {
    for (plant, decay, frequency, is_rightmost) in [
        ("1/(s + 1)", 1.0, 2.0, true),
        // The three roots add up to −2.
        ("1/(s + 1)^2", 0.66, 1.0, true),
        ("1/(s + 1)^2", 0.67, 1.0, false),
        ("1/((s + 1)*(s + 2))", 1.0, 1.0, false),
        ("2", 1.0, 1.0, false),
        ("exp(-s)/s", 0.2, 0.2, true),
        ("exp(-s)", 0.5, 1.0, true),
        ("exp(-s)/(s + 1)", 0.1, 30.0, false),
        ("exp(-s)*(s + 0.1)/((s + 0.1)*(s + 1))", 0.2, 0.2, false),
    ] {
        assert_eq!(placement(plant, "pi", decay, frequency).recommended.is_some(), is_rightmost, "{plant}");
    }
}

#[test]
fn a_pid_places_a_pair_for_a_range_of_kd() {
    let table: [(&str, f64, &[[f64; 2]]); 3] = [
        ("1/(s + 1)", 1.0, &[[-INF, -1.0], [-1.0, INF]]),
        ("1/(s + 1)^2", 1.0, &[[1.0, INF]]),
        ("exp(-s)*(s + 2)/(s + 1)", 0.3, &[[0.0, 0.0]]),
    ];
    for (plant, place, expected) in table {
        assert_spans(&placement(plant, "pid", place, place).along_kd.unwrap().1, expected);
    }
}

#[test]
fn a_placement_needs_each_hypothesis() {
    for (plant, controller, reason) in [
        ("exp(-s)/(s + 1)", "pd", "does not suit"),
        ("exp(-s)/(s + 1)", "pid(kd = 1)", "does not suit"),
        ("exp(-s)/(s + 1)", "pid(filter = 1)", "does not suit"),
        ("exp(-s)/(s + 1)", "ideal(ti = 1)", "does not suit"),
        ("(1 + exp(-s))/(s + 1)", "pi", "does not suit"),
        ("1/(s + 2 + exp(-s))", "pi", "does not suit"),
        ("(s^2 + 2*s + 2)/(s + 1)^3", "pi", "has a zero where"),
    ] {
        assert_rejected(Placed::new(&feedback(plant, controller), &Number::ONE, &Number::ONE), reason);
    }
    Question::new("exp(-s)/(4*s + 1)", "pid", "find placement(decay = 0.5, frequency = 0.5)").assert_rejects(
        &[
            (|proof| proof.frame = None, "are missing"),
            (|proof| proof.frame.as_mut().unwrap().tail = decimal("0.1"), "high frequencies"),
            (|proof| proof.recommended = None, "no gains are recommended"),
            (|proof| proof.recommended.as_mut().unwrap().kd = None, "not those of the controller"),
            (|proof| proof.recommended.as_mut().unwrap().kp = Some(decimal("50")), "not stabilizing"),
            (|proof| proof.decay_rates.clear(), "are missing"),
            (|proof| proof.decay_rates[0] = Some([decimal("0.6"), decimal("0.6000001")]), "not between"),
        ],
    );
}

#[test]
fn multiple_roots_are_where_calculus_puts_them() {
    for (plant, controller, root) in [
        ("exp(-s)/(s + 1)", "p", Some(-2.0)),
        ("exp(-s)/(s + 1)", "pd", Some(-3.0)),
        ("exp(-s)", "pi", Some(-2.0)),
        ("exp(-s)/s", "pi", Some(2f64.sqrt() - 2.0)),
        ("-3*exp(-s)/s", "pid", Some(3f64.sqrt() - 3.0)),
        ("1/(s + 1)^3", "pid", Some(-0.75)),
        ("1/(s + 1)^2", "pid", None),
        ("exp(-s)", "pid", None),
        ("exp(-3*s)*(s + sqrt(2))/(s - 1)^2", "pi", None),
    ] {
        let found = mid(plant, controller).map(|found| middle(&found.root));
        assert!(found.zip(root).map_or(found == root, |(a, b)| is_close(a, b)), "{plant}: {found:?}");
    }
    assert_eq!(mid("1/(s + 1)^2", "p").unwrap().recommended.gains.kp, Some(decimal("0")));
}

#[test]
fn a_multiple_root_of_a_plant_with_a_zero_has_its_multiplicity() {
    for controller in ["p", "pi", "pid"] {
        let feedback = feedback("(s + 6)*exp(-s)/((s + 1)*(2*s + 1))", controller);
        let (found, _) = multiples::<f64>(&feedback, &mut work(53)).unwrap();
        let mut derivative = Response::<f64>::new(&found[0].tuned(&feedback).gain().closed(), &work(53));
        for order in 0..=found[0].gains.len() {
            let value = derivative.at(&Complex::new(found[0].root.clone(), Interval::exactly(0.0)));
            assert!(value.size().high < 1e-6, "derivative {order} under {controller}");
            derivative = derivative.derivative();
        }
    }
}

#[test]
fn a_multiple_root_is_decided_close_to_the_longest_delay() {
    for hundredths in 180..200 {
        assert!(mid(&format!("exp(-{hundredths}/70*s)/(s - 0.7)"), "pid").is_some(), "{hundredths}");
    }
}

#[test]
fn a_multiple_root_needs_each_hypothesis() {
    for (plant, controller) in
        [("exp(-s)/s", "pi(kp = 1)"), ("exp(-s)/s", "ideal(ti = 1)"), ("1/(s + exp(-s))", "p")]
    {
        assert_rejected(multiples::<f64>(&feedback(plant, controller), &mut work(53)), "does not suit");
    }
    Question::new("exp(-s)/s", "pi", "find mid").assert_rejects(&[
        (|proof| proof.choice = Some(2), "no such multiple root"),
        (|proof| proof.choice = Some(1), "not the rightmost"),
        (|proof| proof.lines.clear(), "is missing"),
        (|proof| proof.lines = decimals("-0.5"), "not the rightmost"),
        (|proof| proof.lines = decimals("-3.5"), "not the rightmost"),
        (|proof| proof.choice = None, "left out"),
        (|proof| (proof.choice, proof.lines) = (None, decimals("-0.5 -3")), "may be the rightmost"),
        (|proof| (proof.choice, proof.lines) = (None, decimals("-0.7 -3")), "may be the rightmost"),
    ]);
    let cancelled = Question::new("(s + 1)/((s + 1)*(s + 2))", "p", "find mid");
    assert_rejected(cancelled.check(&Proof::Design(Box::default()), &mut work(53)), "may share");
}

#[test]
fn real_roots_end_where_two_meet_and_include_single_gains() {
    let table: [(&str, &str, &[[f64; 2]]); 10] = [
        ("1/(s*(s + 2))", "p", &[[0.0, 1.0]]),
        ("1/(s*(s + 1)^2)", "p", &[[0.0, 4.0 / 27.0]]),
        ("1/((s + 1)*(s + 2)*(s + 3)*(s + 4))", "p", &[[-0.5625, 1.0]]),
        ("(s + 2)/(s*(s + 1))", "p", &[[0.0, 3.0 - 8f64.sqrt()], [3.0 + 8f64.sqrt(), INF]]),
        ("1/(s*(s^2 + 3*s + 3))", "p", &[[1.0, 1.0]]),
        ("1/(s + 1)^3", "p", &[[0.0, 0.0]]),
        ("1/(s + 1)^2", "pi(kp = 1/3)", &[[8.0 / 27.0, 8.0 / 27.0]]),
        ("1/(s*(s + 1)^3)", "p", &[]),
        ("1/((s + 1)^3*(s^2 + s + 1))", "p", &[]),
        ("(s^2 + s + 1)/((s^2 + s + 1)*(s + 1))", "p", &[]),
    ];
    for (plant, controller, expected) in table {
        let Answer::RealRoots(spans) = Question::new(plant, controller, "find real_roots").answer() else {
            panic!()
        };
        assert_spans(&spans, expected);
    }
}

#[test]
fn real_roots_in_a_sliver_at_the_edge_of_stability_are_found() {
    let question = Question::new("1/(s^2 + 2e-10*s + 1/3)", "p", "find real_roots");
    let Answer::RealRoots(spans) = question.answer() else { panic!() };
    assert_spans(&spans, &[[-1.0 / 3.0, -1.0 / 3.0]]);
    assert_rejected(question.check(&Proof::Set(Box::default()), &mut work(53)), "missing");
}

fn sensitivity(plant: &str, controller: &str) -> Sensitivity {
    let question = Question::new(plant, controller, "let x = 1;find sensitivity(to = x)");
    let Answer::Sensitivity(found) = question.answer() else { panic!() };
    found
}

#[test]
fn sensitivities_match_their_closed_forms() {
    for (plant, at_zero, peak) in [
        ("x/(s + 1)", 0.5, 1.0),
        ("1/(s + x)", -0.5, 0.5),
        ("1/(x*s + 1)", 0.0, 1.0),
        ("exp(-x*s)/(s + 1)", 0.0, INF),
        ("(s^2 + x)/(s + 1)^3", 0.5, INF),
    ] {
        let found = sensitivity(plant, "p(kp = 1)");
        assert!(
            is_close(middle(&found.at_zero), at_zero) && is_close(middle(&found.peak.value), peak),
            "{plant}"
        );
    }
}

#[test]
fn a_sensitivity_needs_each_hypothesis() {
    let question = |plant| Question::new(plant, "p(kp = 1)", "let x = 1;find sensitivity(to = x)");
    let (_, Proof::Peak { peak }) = question("x/(s + 1)").solve().unwrap() else { panic!() };
    for (plant, proof, reason) in [
        ("x/(s + 1)", Proof::Peak { peak: None }, "is missing"),
        ("x/(s + 1)", Proof::Audit(Box::default()), "the loop is stable"),
        ("x/(s - 2)", Proof::Peak { peak: peak.clone() }, "not stable"),
        ("(1 - exp(-x*s))/(s + 2)^2", Proof::Peak { peak: None }, "0/0"),
        ("x/(s + 1)^2", Proof::Peak { peak: peak.clone() }, "bound"),
        ("(s^2 + x)*exp(-sqrt(2)*s)/(s + 2)^3", Proof::Peak { peak }, "may cancel"),
    ] {
        assert_rejected(question(plant).check(&proof, &mut work(53)), reason);
    }
}

#[test]
fn a_pole_on_the_axis_counts_only_if_it_cannot_cancel() {
    let has_pole = |above, below| {
        has_pole_on_axis::<f64>(
            &Transfer { numerator: quasi(above), denominator: quasi(below) },
            &mut work(53),
        )
    };
    assert_eq!(has_pole("1 + exp(-s)", "s*(s + 1)"), Ok(true));
    assert_eq!(has_pole("1 - exp(-s)", "(s^2 + 1)*(s + 1)"), Ok(true));
    assert_eq!(has_pole("pi - exp(-s)", "s + 1"), Ok(false));
    assert_rejected(has_pole("1 - exp(-s)", "s*(s + 1)"), "may cancel");
    assert_rejected(has_pole("1 + exp(-pi*s)", "(s^2 + 1)*(s + 1)"), "may cancel");
}

#[test]
fn tunings_must_be_those_of_their_rules() {
    let question = Question::new("2*exp(-s)/(4*s + 1)", "pid", "find tunings");
    let (_, Proof::Rules { rules }) = question.solve().unwrap() else { panic!() };
    // The ultimate frequency solves ω + atan(4ω) = π.
    let omega = (0..60).fold(1.0f64, |omega, _| std::f64::consts::PI - (4.0 * omega).atan());
    let ultimate = 0.3 * (4.0 * omega).hypot(1.0);
    for (rule, kp) in
        [("ziegler_nichols_step", 2.4), ("ziegler_nichols_ultimate", ultimate), ("imc", 1.5), ("amigo", 1.0)]
    {
        assert!((rules[rule].gains.kp.as_ref().unwrap().rational().to_f64() - kp).abs() < 1e-4, "{rule}");
    }
    let gains = &rules["ziegler_nichols_ultimate"].gains;
    let period = std::f64::consts::TAU / omega;
    for (gain, expected) in [(&gains.ki, 2.0 * ultimate / period), (&gains.kd, ultimate * period / 8.0)] {
        assert!((gain.as_ref().unwrap().rational().to_f64() - expected).abs() < 1e-4);
    }
    let (mut fewer, mut changed, mut swapped) = (rules.clone(), rules.clone(), rules.clone());
    fewer.remove("simc");
    changed.get_mut("imc").unwrap().gains.kp = Some(decimal("1.501"));
    swapped.get_mut("imc").unwrap().margins = rules["ziegler_nichols_step"].margins.clone();
    for (rules, reason) in [(fewer, "left out"), (changed, "not the one"), (swapped, "")] {
        assert_rejected(question.check(&Proof::Rules { rules }, &mut work(53)), reason);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn mid_of_an_unstable_lag_has_a_closed_form(pole in 1..60, share in 2..98) {
        let (p, product) = (f64::from(pole) / 10.0, f64::from(share) / 50.0);
        let plant = |product: f64| format!("exp(-{product}/{p}*s)/(s - {p})");
        let (found, tau) = (mid(&plant(product), "pid").unwrap(), product / p);
        let z = (product - 6.0 + (product * product + 12.0).sqrt()) / 2.0;
        let gains = [
            (18.0 + 12.0 * z - (8.0 + z) * product) / tau,
            ((z + 3.0) * product * product - (12.0 * z + 60.0) * product + 108.0 + 84.0 * z) / (2.0 * tau * tau),
            (4.0 + 2.0 * z - product) / 2.0,
        ];
        prop_assert!(is_close(middle(&found.root), z / tau));
        for ((_, found), expected) in found.gains.iter().zip(gains) {
            prop_assert!(is_close(middle(found), expected * z.exp()));
        }
        prop_assert!(middle(&found.recommended.decay_rate) >= -0.9 * z / tau);
        prop_assert!(mid(&plant(product + 2.0), "pid").is_none());
    }

    #[test]
    fn placed_roots_are_the_first_listed(
        (order, delay, decay, frequency) in (1..4, 0..8, 1..12, 1..20),
        kd in prop::option::of(-5..15),
    ) {
        let plant = format!("exp(-{delay}/4*s)/((s + 1)^{order}*(0.3*s + 1))");
        let (decay, frequency) = (f64::from(decay) / 17.0, f64::from(frequency) / 10.0);
        let found = placement(&plant, if kd.is_some() { "pid" } else { "pi" }, decay, frequency);
        let kd = f64::from(kd.unwrap_or(0)) / 10.0;
        let (mut gains, mut is_rightmost) = (found.gains.each_ref().map(middle), found.recommended.is_some());
        if let Some((slopes, spans)) = &found.along_kd {
            gains = [0, 1].map(|k| gains[k] + kd * middle(&slopes[k]));
            is_rightmost = spans.iter().any(|span| middle(&span.from) < kd && kd < middle(&span.to));
        }
        let tuned = format!("pid(kp = {}, ki = {}, kd = {kd})", gains[0], gains[1]);
        let question = Question::new(&plant, &tuned, &format!("find roots(right_of = {})", -decay - 1e-4));
        let Answer::Roots { roots, .. } = question.answer() else { panic!() };
        let is_placed = |root: &crate::trusted::kernel::audit::Root| {
            is_close(middle(&root.re), -decay) && is_close(middle(&root.im).abs(), frequency)
        };
        prop_assert!(roots.iter().any(is_placed));
        prop_assert_eq!(is_placed(&roots[0]), is_rightmost);
    }

    #[test]
    fn real_roots_of_a_cubic_follow_its_discriminant((a, b, zero) in (1..9, 1..12, 0..4)) {
        let question = Question::new(&format!("({zero}*s + 1)/(s*(s^2 + {a}*s + {b}))"), "p", "find real_roots");
        let Answer::RealRoots(spans) = question.answer() else { panic!() };
        for kp in (-20..400).map(|k| f64::from(k) / 13.0 + 0.001) {
            let (a, b) = (f64::from(a), f64::from(b) + f64::from(zero) * kp);
            let discriminant = 18.0 * a * b * kp - 4.0 * a.powi(3) * kp + (a * b).powi(2) - 4.0 * b.powi(3) - 27.0 * kp * kp;
            let is_listed = spans.iter().any(|span| middle(&span.from) < kp && kp < middle(&span.to));
            prop_assert_eq!(is_listed, kp > 0.0 && discriminant > 0.0);
        }
    }

    #[test]
    fn a_sensitivity_peaks_where_a_difference_quotient_does((kp, ki) in (1..10, 1..5)) {
        let (kp, ki) = (f64::from(kp) / 10.0, f64::from(ki) / 10.0);
        let found = sensitivity("exp(-s)/((x*s + 1)*(s + x))", &format!("pi(kp = {kp}, ki = {ki})"));
        let size = |k: i32| {
            let s = Complex64::new(0.0, 10f64.powf(f64::from(k) / 500.0));
            let closed = |x: f64| 1.0 / (1.0 + (x * s + 1.0) * (s + x) * s.exp() / (kp + ki / s));
            ((closed(1.0 + 1e-6) - closed(1.0 - 1e-6)) / closed(1.0)).norm() / 2e-6
        };
        let peak = (-1500..1500).map(size).fold(0.0, f64::max);
        prop_assert!((peak / middle(&found.peak.value) - 1.0).abs() < 1e-3);
    }
}
