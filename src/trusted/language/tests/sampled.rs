//! What a spec with a sample time is read as.

use super::cases::spec;
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Discrete, Goal, Lagged, Problem, SampledLoop, Transfer};
use crate::trusted::notation::{Notation, formula};
use crate::trusted::statement::text::heading::the_loop;

fn problem(lines: &str) -> Problem {
    spec(lines).and_then(|spec| spec.source.problem()).unwrap_or_else(|error| panic!("{lines}: {error}"))
}

fn sampled(lines: &str) -> SampledLoop {
    problem(lines).system.as_sampled().expect(lines).clone()
}

/// `power:coefficient` for each term, scaled so that the denominator starts with z⁰.
fn in_z(part: &Discrete, [above, below]: [Poly; 2]) -> String {
    let times = |terms: &[Lagged], poly: &Poly| {
        let terms: Vec<_> = terms.iter().map(|it| Lagged { lag: it.lag, poly: &it.poly * poly }).collect();
        Lagged::by_power(&terms)
    };
    let sides = [times(&part.in_z.numerator, &above), times(&part.in_z.denominator, &below)];
    let (newest, lead) = sides[1].last_key_value().unwrap();
    let term = |(power, coefficient): (&i64, &Number)| {
        format!("{}:{}", power - newest, formula::number(&coefficient.over(lead).unwrap(), Notation::Infix))
    };
    let sides = sides.each_ref().map(|side| side.iter().rev().map(term).collect::<Vec<_>>().join(" "));
    let held: String = part.held.iter().map(|held| format!(" held {}", in_s(held))).collect();
    sides.join(" | ") + &held
}

fn in_s(transfer: &Transfer) -> String {
    let scale = transfer.denominator.terms()[0].poly.lead().inverse().unwrap();
    let numerator = transfer.numerator.scaled(&scale);
    formula::transfer(
        &Transfer { numerator, denominator: transfer.denominator.scaled(&scale) },
        Notation::Infix,
    )
}

fn alone(part: &Discrete) -> String {
    in_z(part, [Poly::whole(1), Poly::whole(1)])
}

/// Every part of the loop, in a form that does not depend on how it was written.
pub(super) fn in_full(it: &SampledLoop) -> String {
    let parts = [in_z(&it.factor, it.form()), alone(&it.plant_in_z), in_s(&it.plant_in_s)];
    let sensor = [in_s(&it.sensor_in_s), alone(&it.sensor_in_z)];
    format!("{:?} {parts:?} {sensor:?} {:?} {}", it.period, it.controller.free(), it.has_a_plant)
}

fn controller(written: &str) -> String {
    let found = sampled(&format!("sample_time 0.5\ncontroller {written}"));
    in_z(&found.factor, found.form())
}

#[test]
fn each_way_to_give_the_sample_time() {
    for lines in [
        "sample_time 0.00005",
        "time_unit sec\nsample_time 50 usec",
        "time_unit sec\nsample_rate 20 kHz",
        "time_unit sec\nsample_rate 20000/sec",
        "time_unit sec\nsample_rate f\ninput f\n--set f=20 kHz",
        "sample_time h\ninput h\n--set h=5e-5",
        "z = tf('z', 5e-5)\nplant 1/z",
        "plant z^-2*c2d(1/s, 5e-5)",
        "plant ct.tf([1], [1, -1], dt=5e-5)",
        "plant zpk([], [1], 1, 'Ts', 5e-5)",
        "plant ss(1, 1, 1, 0, 5e-5)",
        "C = c2d(1/s, tustin)\nG = c2d(1/s, 5e-5)\nplant G\ncontroller C",
    ] {
        assert_eq!(sampled(lines).period, Number::fraction(1, 20_000), "{lines}");
    }
}

#[test]
fn the_names_of_a_spec_keep_their_meaning() {
    for lines in [
        "let z = 0.7\nplant 1/(s + z)",
        "let sample_time = 2\nplant delay(sample_time)/s",
        "sample_time = 2\nplant delay(sample_time)/s",
        "let c2d = 2\nplant c2d(s + 1)/s^2",
    ] {
        let found = problem(lines);
        assert!(found.system.as_loop().is_some() && found.warnings.is_empty(), "{lines}");
    }
    assert_eq!(in_s(&sampled("sample_time 1\nlet z = 2\nplant 1/(s + z)").plant_in_s), "1/(s + 2)");
}

#[test]
fn controllers_that_are_the_same() {
    for [written, plainly] in [
        ["pi(kp = 1, ki = 2)", "(2*z - 1)/(z - 1)"],
        ["pi(kp = 1, ki = 2, integral = forward)", "z/(z - 1)"],
        ["pi(kp = 1, ki = 2, integral = 'tustin')", "(1.5*z - 0.5)/(z - 1)"],
        ["pid(1, 2, 3, 4, derivative = tustin, integral = tustin)", "c2d(pid(1, 2, 3, 4), tustin)"],
        ["series(kc = 2, ti = 3, td = 1, n = 5)", "c2d(series(kc = 2, ti = 3, td = 1, n = 5), backward)"],
        ["pd(kp = 1, kd = 1, derivative = forward)/z", "2 - z^-1"],
        ["1 + pi(kp = 1, ki = 2, integral = forward)", "(2*z - 1)/(z - 1)"],
        ["-pi(kp = 1, ki = 2)*pd(kp = 1, kd = 0.5)", "-(2*z - 1)^2/(z*(z - 1))"],
        ["c2d(4*(s + 1)/(0.5*s + 1), 0.5, 'tustin')", "(20*z - 12)/(3*z - 1)"],
        ["c2d(delay(1)/s^2, forward)", "0.25*z^-2/(z - 1)^2"],
        ["c2d(s, tustin)", "4*(z - 1)/(z + 1)"],
        ["feedback(z^-1, 0.5)", "1/(z + 0.5)"],
        ["tf([1 0], [1 -0.5], 0.5)", "1/(1 - 0.5*z⁻¹)"],
        // A sum has each pole once, however it is written.
        ["1/(1 - z^-1) + 1/(z - 1)", "(z + 1)/(z - 1)"],
        ["1/(1 - 1.5*z^-1 + 0.5*z^-2) - 1/(1 - 1/z)", "0.5*z/(z^2 - 1.5*z + 0.5)"],
        ["1/(1 - z^-500) + z^500/(z^500 - 1)", "2/(1 - z^-500)"],
    ] {
        assert_eq!(controller(written), controller(plainly), "{written}");
    }
}

#[test]
fn a_zero_cancels_no_pole() {
    assert_eq!(controller("(z - 2)/(z - 2)"), "0:1 -1:-2 | 0:1 -1:-2");
}

#[test]
fn a_long_delay_stays_a_lag() {
    let found = sampled("sample_time 1\nplant z^-1000000/(z - 0.5)");
    assert_eq!(found.plant_in_z.in_z.numerator, [Lagged { lag: 1_000_000, poly: Poly::whole(1) }]);
    assert_eq!(controller("1/(1 - 0.5/z^1000000)"), "0:1 | 0:1 -1000000:-0.5");
}

#[test]
fn a_plant_and_a_sensor_have_a_part_in_each_variable() {
    let found = sampled("sample_time 1\nplant c2d(1/s, zoh)^2/z");
    assert_eq!(alone(&found.plant_in_z), "-1:1 | 0:1 held 1/s held 1/s");
    let found = sampled("sample_time 1\nplant 2/(z*(s + 1))\nsensor (1 + 1/z)/(s + 3)");
    assert_eq!(alone(&found.plant_in_z), "-1:1 | 0:1");
    assert_eq!(in_s(&found.plant_in_s), "2/(s + 1)");
    assert_eq!(alone(&found.sensor_in_z), "0:1 -1:1 | 0:1");
    assert_eq!(in_s(&found.sensor_in_s), "1/(s + 3)");
}

#[test]
fn a_form_outside_the_controller_line_is_continuous() {
    let found = sampled("sample_time 1\nplant feedback(pi(kp = 1, ki = 1)/s)");
    assert_eq!(in_s(&found.plant_in_s), "(s + 1)/(s^2 + s + 1)");
}

#[test]
fn a_name_that_is_set_keeps_the_poles_of_its_box() {
    let found = sampled("sample_time 1\nlet a in [0, 2]\nplant 1/(s - a) + 1/(s - 1)\n--set a=1");
    assert_eq!(found.plant_in_s.denominator.degree(), 2);
    let found = sampled("sample_time 1\nlet a in [0, 2]\nplant 1/(z - a) + 1/(z - 1)\n--set a=1");
    assert_eq!(alone(&found.plant_in_z), "-1:2 -2:-2 | 0:1 -1:-2 -2:1");
}

#[test]
fn roots_are_asked_for_in_z() {
    let found = problem("sample_time 1\nfind roots");
    assert!(matches!(found.objectives[0].goal, Goal::RootsOutside { radius: None }));
}

#[test]
fn headings() {
    let specs = [
        "time_unit sec\nsample_rate 10 Hz\ncontroller pi(kp = 0.9, ki = 0.8)",
        "sample_time 0.5\ncontroller ideal(kc = 2, ti = 4.5, td = 0.8, n = 8, integral = tustin)*z^-2",
        "G = c2d(3/(s*(s + 2)), 0.05)\nplant G*z^-2\ncontroller (0.8 - 0.7*z^-1)/(1 - 0.6*z^-1)",
        "sample_time 1e-5\nsensor (1 + z^-1)/2\ncontroller pi(kp = 0.4, ki = 0.7)*c2d(1/(s + 1), zoh)",
        "sample_time 1/3\nloop 0.5*z/(z^2 - 1 - 0.1*z^-1000)",
        "sample_time 1\ncontroller p\nfind stabilizing_set",
    ];
    insta::assert_snapshot!(specs.map(|lines| the_loop(&problem(lines))).join("\n"));
}
