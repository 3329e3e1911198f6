//! The values that expressions give.

use super::{build, completed, plant, problem, shown};
use crate::trusted::algebra::enclose_f64;

fn assert_values(cases: &[(&str, &str)]) {
    for (written, value) in cases {
        let problem =
            problem(&format!("time_unit min\nlet G = 5/(s - 1)\nlet Tf = 3\ncontroller ({written})"));
        assert_eq!(shown(&problem.system.as_loop().unwrap().controller.transfer()), *value, "{written}");
    }
}

#[test]
fn numbers_are_exact() {
    assert_values(&[
        ("0.1 + 0.2", "0.3"),
        (".5 + 1. + 1.1E+1", "12.5"),
        ("3.7e−7", "3.7e-7"),
        ("90 sec + 1 hour + 600msec", "61.51"),
        ("10% + 45 deg", "45.1"),
        ("-40 dB", "0.01"),
        ("-(40 dB)", "-100"),
        ("(6 dB)*(-6 dB)", "1"),
        ("sqrt(2)^2 + 8^(2/3) + 4^-0.5", "6.5"),
        ("2^3^2", "512"),
        ("2^-1^2", "0.5"),
        ("-2^2 - --1", "-5"),
        ("1/2/4", "0.125"),
        ("2pi/π", "2"),
        ("exp(1)*e^-1", "1"),
    ]);
}

#[test]
fn long_exponents_are_enclosed_tightly() {
    let cases = [
        ("-6 dB", 10f64.powf(-0.3)),
        ("6.020599913279 dB", 10f64.powf(6.020599913279 / 20.0)),
        ("3^-1.23457", 3f64.powf(-1.23457)),
    ];
    for (written, value) in cases {
        let range = enclose_f64(
            &problem(&format!("characteristic {written}"))
                .system
                .as_continuous()
                .unwrap()
                .characteristic()
                .at_zero(),
        );
        assert!(
            (range.low - value).abs() < 1e-11 && (range.high - value).abs() < 1e-11,
            "{written}: {range:?}"
        );
    }
}

#[test]
fn products_need_no_stars() {
    assert_values(&[
        ("3s^2", "3*s^2"),
        ("-s²", "-s^2"),
        ("10(s + 1)(s + 2)", "10*s^2 + 30*s + 20"),
        ("2e^(-2s)", "2*exp(-2*s)"),
        ("s^2(s +-1)", "s^3 - s^2"),
        ("2×s·Tf·s**2 − 1", "6*s^3 - 1"),
        ("Tf(s + 1)s⁻¹", "(3*s + 3)/s"),
    ]);
}

#[test]
fn functions_build_transfer_functions() {
    assert_values(&[
        ("exp(0.1 - 2*s)", "exp(0.1)*exp(-2*s)"),
        ("EXP(-s/2)*delay(30 sec)", "exp(-s)"),
        ("pade(1, 2)", "(s^2/12 - 0.5*s + 1)/(s^2/12 + 0.5*s + 1)"),
        ("tf([1 -4], [1 - 4, 2 * 3 1-2])", "(s - 4)/(-3*s^2 + 6*s - 1)"),
        ("tf(2, [0 Tf (1 + 1)])", "2/(3*s + 2)"),
        ("zpk([], [-1, 0], 2)", "2/(s^2 + s)"),
    ]);
}

#[test]
fn only_denominators_cancel() {
    assert_values(&[
        ("G/(1 + G)", "5/(s + 4)"),
        ("(s - 1)*G", "(5*s - 5)/(s - 1)"),
        ("(s + 1)/(s + 1)", "(s + 1)/(s + 1)"),
        ("1/(4*s + 1) + 1/(8*s + 2)", "3/(8*s + 2)"),
        ("1/(s^2 + 3*s + 2) + 1/(s^2 + 4*s + 3)", "(2*s + 5)/(s^3 + 6*s^2 + 11*s + 6)"),
        ("1/(4*s + 1) + 1/(4*s^2 + 5*s + 1)", "(s + 2)/(4*s^2 + 5*s + 1)"),
        ("1/(s + 1)^2 + 1/(s^2 + 2*s + 1)", "2/(s^2 + 2*s + 1)"),
        ("1/s + 1/(s^2 + s)", "(s + 2)/(s^2 + s)"),
        ("1 + 1/(5*s)", "(5*s + 1)/(5*s)"),
        ("1/(s + exp(-s)) + 2/(2*exp(-s) + 2*s)", "4/(2*s + 2*exp(-s))"),
        ("1/(s + sqrt(2)) + 1/(s^2 - 2)", "(s - sqrt(2) + 1)/(s^2 - 2)"),
        ("exp(-3*s)/(exp(-2*s) + s*exp(-s))", "exp(-2*s)/(s + exp(-s))"),
    ]);
}

#[test]
fn a_smith_predictor_keeps_its_order() {
    let text = "let C = 2 + 1/s\nlet model = 1/(5*s + 1)\ncontroller C/(1 + C*model*(1 - exp(-4*s)))";
    let controller = problem(text).system.as_loop().unwrap().controller.transfer();
    assert_eq!(shown(&controller), "(10*s^2 + 7*s + 1)/(5*s^2 + 3*s + 1 - (2*s + 1)*exp(-4*s))");
}

#[test]
fn symbols_flow_through_lets() {
    let text = completed("let τ = 4 ± 1\nlet S = 2\nlet E = S/(τ*s + 1)\nplant E/(1 + E)");
    assert_eq!(plant(&build(&text, &[], &["τ", "S"]).unwrap()), "S/(τ*s + S + 1)");
    assert_eq!(plant(&build(&text, &[("S", "1/4")], &[]).unwrap()), "0.25/(4*s + 1.25)");
}

#[test]
fn two_factors_are_merged_or_in_doubt_exactly_if_they_share_a_root() {
    // Each root in two spellings. Algebra sees through the first two.
    let roots = [
        ["sqrt(12)", "2*sqrt(3)"],
        ["1/(pi + 1)", "pi/(pi^2 + pi)"],
        ["sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)"],
        ["exp(1)*exp(2)", "exp(3)"],
        ["3", "sqrt(9)"],
    ];
    for (i, first) in roots.iter().enumerate() {
        for (j, second) in roots.iter().enumerate() {
            for other in ["", "*(s + 7)", "*(s + 7 + exp(-s))"] {
                // Adding 0 multiplies the denominator out.
                let found =
                    problem(&format!("plant 1/((s - ({})){other} + 0) + 1/(s - ({}))", first[0], second[1]));
                let degree = found.system.as_loop().unwrap().plant.denominator.degree();
                let is_merged = degree == 1 + usize::from(!other.is_empty());
                assert_eq!(is_merged || !found.doubts.is_empty(), i == j, "{first:?} {second:?} {other}");
            }
        }
    }
}
