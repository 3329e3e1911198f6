//! Specs at and beyond the limits.

use proptest::prelude::*;

use super::{build, completed, plant, problem};

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn chain(first: &str, count: usize, step: &str) -> String {
    let next = |k: usize| format!("let a{} = {}", k + 1, step.replace('@', &format!("a{k}")));
    format!("let a0 = {first}\n{}\nplant a{count}", joined(count, "\n", next))
}

#[test]
fn long_and_deep_expressions_need_little_stack() {
    let value = |written: String| plant(&problem(&format!("plant {written}")));
    assert_eq!(value(format!("{}1", "-".repeat(100_000))), "1");
    assert_eq!(value(format!("{}1", "1+".repeat(100_000))), "100001");
    assert_eq!(value(format!("{}1", "1^".repeat(100_000))), "1");
    assert_eq!(value(format!("{}1{}", "2+1*-1^sqrt(".repeat(100), ")²".repeat(100))), "1");
}

#[test]
fn the_largest_loops_are_taken() {
    let degree = |written: String| {
        problem(&format!("plant {written}\ncontroller p"))
            .system
            .as_continuous()
            .unwrap()
            .characteristic()
            .degree()
    };
    assert_eq!(degree("1/(1.2345*s + 1)^200".into()), 200);
    assert_eq!(degree(format!("1/({})", joined(201, "+", |k| format!("1.5*s^{k}")))), 200);
    assert_eq!(degree(joined(200, "+", |k| format!("1/(s + {k})"))), 200);
    assert_eq!(degree(joined(100, "+", |k| format!("1/(s^2 + 0.03*s + {k}.25)"))), 200);
    assert_eq!(degree("pade(0.7, 200)".into()), 200);
    assert_eq!(degree("1e1000*(1 + exp(-s))^64/(s + 1e-1000)".into()), 1);
}

#[test]
fn what_would_explode_is_refused_by_a_limit() {
    let specs = [
        format!("#{}", "x".repeat(1 << 20)),
        format!("plant {}1{}", "(".repeat(101), ")".repeat(101)),
        format!("plant {}2", "2^".repeat(100_000)),
        format!("plant {}", "7".repeat(1001)),
        format!("plant {}", joined(40, "*", |k| format!("(1 + exp(-{}*s))", 1u64 << k))),
        format!("plant {}", joined(65, "+", |k| format!("delay({k}.5)"))),
        format!("plant {}", joined(50_000, "+", |k| format!("sqrt({k})"))),
        format!("plant {}", joined(50_000, "+", |k| format!("1/{k}7"))),
        format!("let G = 1/(1.1*s + 1)^100\nplant {}G", "G+".repeat(400_000)),
        format!("plant ({})^2", joined(40, "*", |k| format!("sqrt(1 + sqrt({k}.3))"))),
        joined(17, "\n", |k| format!("let a{k} in [0, 1]")),
        "plant 1/(1/(pi + sqrt(2) + sqrt(3) + exp(1)))^1000".into(),
        "plant exp(exp(exp(9)))".into(),
        "plant (1 + 1e-999)^1e900".into(),
        chain("3", 60, "@*@"),
        chain("1 + 1e-9", 60, "@*@"),
        chain("s + 1", 60, "@*@"),
        chain("pi/4 + sqrt(2)/10", 60, "@*@"),
        chain("2", 5000, "sqrt(@)"),
        chain("pi", 5000, "1/(1 + @)"),
    ];
    for lines in specs {
        let error = build(&completed(&lines), &[], &[]).expect_err(&lines[..20]);
        assert!(error.message().contains("limit"), "{}: {error}", &lines[..20]);
    }
    let error = build(&completed(&chain("1", 60, "@*@")), &[], &["a0"]).unwrap_err();
    assert!(error.message().contains("limit"), "{error}");
}

#[test]
fn a_mistake_deep_in_brackets_is_found_at_once() {
    for (open, close) in [("exp(", ")"), ("f(", ")"), ("tf([1 - ", "])"), ("tf([1 -", "])"), ("tf(a = ", ")")]
    {
        let error =
            build(&format!("controller {}1 ${}", open.repeat(50), close.repeat(50)), &[], &[]).unwrap_err();
        assert_eq!(error.message(), "`$` cannot stand here", "{open}");
    }
}

const STARTS: &[&str] = &[
    "plant ",
    "let a = ",
    "let a in ",
    "controller ",
    "controller pid",
    "find roots",
    "require kp",
    "title ",
    "a = ",
    "loop ",
    "closed_loop ",
    "sensor ",
    "",
];
const PIECES: &[&str] = &[
    "s", "e", "1", "0", "2.5", "pi", " ", "+", "-", "−", "*", "/", "^", "²", "(s+1)", "(", ")", "[", "]",
    ",", "=", ">=", "exp", "tf", "sqrt(2)", "dB", "%", "sec", "τ", "kp", "\"", "#", "\r", "±", ";", "'", "j",
    "Hz", "ss", "zpk", "feedback", "minreal", "np.", "...", "%{", "%}", "[1 2]",
];

proptest! {
    #[test]
    fn every_error_has_a_place(start in prop::sample::select(STARTS), pieces in prop::collection::vec(prop::sample::select(PIECES), 0..8)) {
        if let Err(error) = build(&completed(&format!("{start}{}", pieces.concat())), &[], &[]) {
            prop_assert!(error.line().is_some() && error.column().is_some(), "{error}");
        }
    }
}
