//! Bad specs and what is said about them.

use miette::{GraphicalReportHandler, GraphicalTheme};

use super::{build, completed};
use crate::trusted::error::Error;

/// Each is completed to a spec that has no other mistake.
const BAD_LINES: &[&str] = &[
    "plant 1/s(s + 1)",
    "plant 1/2s",
    "plant e^-2s/(s + 1)",
    "let G = 1/(s + 1)\nplant G(s)*exp(-s)",
    "plant 2,5*exp(-s)/(4*s + 1)",
    "plant exp(-0,5*s)",
    "controller pi(kp = 1,5)",
    "let L = 1\nplant exp(-Ls)/(4*s + 1)",
    "let gain = 1\nplant gian/(s + 1)",
    "plant K/(s + 1)",
    "plant sin(s)",
    "plant exp -s",
    "plant 1/(s 2 + 1)",
    "plant 1/((s + 1)*(s + 2)",
    "plant 1/(s + 1))",
    "plant tf([1, 2), [1])",
    "plant 1/[s + 1]",
    "plant 1/(s + )",
    "plant 2 *\n  exp(-s)",
    "plant 2\n  / (s + 1)",
    "plant = 1/s",
    "plant 1/(s + 2 ± 1)",
    "plant 1/s \u{1b}",
    "plant exp(-s)/(s - s)",
    "plant 1/(sqrt(2)*sqrt(3) - sqrt(6))",
    "plant exp(2*s)/(s + 1)",
    "plant 1/exp(-s)",
    "plant exp(-s^2)",
    "plant 1/s^0.5",
    "plant 2^s",
    "plant sqrt(-1)",
    "plant 1/s + 1*s",
    "plant 0/s",
    "plant pade(1)",
    "plant pade(1, 2.5)",
    "plant 1e999999999",
    "plant 9^9^9^9",
    "plant 1/(s + 1)^1000000",
    "plant 1/(s + 1)^200",
    "plant 1/s\r\nplant 2/s",
    "characteristic s + 1/s",
    "characteristic s - s",
    "characteristic s + 1 = 0",
    "plnat 1/s",
    "// note",
    "title Reboiler",
    "title \"Reboiler",
    "tolerance 0.5",
    "let s = 1",
    "let K 2",
    "let G(s) = 1/s",
    "let K = 1\nlet K = 2",
    "let a = b\nlet b = 1",
    "let K in [2, 1]",
    "let K in [1,5, 2]",
    "let K = 2 +- -1",
    "input K",
    "controller ideal(kc = 1, ti = 5s)",
    "controller ideal(kc = 1, ti = 30 sec)",
    "time_unit sec\ncontroller ideal(ti = 1/3 min)",
    "controller ideal(kc = 1, pb = 50)",
    "controller ideal(ti = 0)",
    "controller ideal(pb = 0%)",
    "controller p(ki = 1)",
    "controller pid(kp = 1 ki = 2)",
    "controller pid(kp = 1, ti = 2)",
    "controller pid(kp = 1, KP = 2)",
    "controller pid(filtre = 1)",
    "controller pid(filter = -1)",
    "controller idael(kc = 1)",
    "controller pdi",
    "require stabel",
    "require margins",
    "require gain_margin",
    "require gain_margin > 2",
    "require gain_margin >= 45 deg",
    "require phase_margin >= 6 dB",
    "find",
    "find margin",
    "find margins(up_to = 1)",
    "find stable_delays(up_to = 0)",
    "find placement(decay = 1)",
    "find derivation(K)",
    "let G = 1/s\nfind sensitivity(to = G)",
    "find stabilizing_set(kd = 1)",
    "find stabilizing_set(slices = 0)",
    "find optimum(minimize = overshot)",
    "find optimum(maximize = ki, weight = 1/s)",
];

const INCOMPLETE: &[&str] = &[
    "# nothing",
    "plant 1/s\nfind margins",
    "controller p\nfind margins",
    "plant 1/s\ncontroller p",
    "plant 1/s\ncharacteristic s",
];

const BAD_SETTINGS: &[&[(&str, &str)]] = &[
    &[("gian", "1")],
    &[("gain", "1"), ("gain", "2")],
    &[("gain", "2,5")],
    &[("gain", "5s")],
    &[("gain", "high")],
    &[("gain", " ")],
];

fn rendered(error: Error) -> String {
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor()).with_width(120);
    handler.render_report(&mut text, &error).unwrap();
    text
}

#[test]
fn bad_specs() {
    let long_line = format!("plant {0}oops + {0}1", "1 + ".repeat(100_000));
    let specs = BAD_LINES
        .iter()
        .copied()
        .chain([long_line.as_str()])
        .map(completed)
        .chain(INCOMPLETE.iter().map(|text| text.to_string()));
    let mut errors: Vec<Error> = specs.map(|text| build(&text, &[], &[]).expect_err(&text)).collect();
    errors.extend(BAD_SETTINGS.iter().map(|set| build(&completed("input gain"), set, &[]).unwrap_err()));
    errors.push(build(&completed("let L = 1 +- 2\nplant exp(-L*s)"), &[], &["L"]).unwrap_err());
    insta::assert_snapshot!(errors.into_iter().map(rendered).collect::<Vec<_>>().join("\n"));
}

#[test]
fn columns_count_characters() {
    let error = build(&completed("let τ = 1\r\n\rplant τ·x"), &[], &[]).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), Some(9)));
}
