//! What statements put into a problem.

use super::{Syntax, build, completed, plant, problem};
use crate::trusted::algebra::Number;
use crate::trusted::language::decode;
use crate::trusted::language::guard::Guard;
use crate::trusted::model::{Form, Gain, Goal, Problem};

fn gains(problem: &Problem) -> Vec<(Gain, Option<Number>)> {
    problem.system.as_loop().unwrap().controller.gains.clone()
}

#[test]
fn any_editor_will_do() {
    let text = "\u{feff}TITLE “Tank (#2” # note\r\nlet\u{a0}K = 2 ± 1\rPlant K/( # lag\n s + 1)\r\n\r\ncontroller PI\nFind Margins";
    let problem = build(text, &[], &[]).unwrap();
    assert_eq!(problem.title.as_deref(), Some("Tank (#2"));
    assert_eq!(plant(&problem), "2/(s + 1)");
    let objective = &problem.objectives[0];
    assert_eq!(
        (objective.name, objective.line, &text[objective.span.clone()]),
        ("margins", 7, "Find Margins")
    );
}

#[test]
fn common_encodings_are_read() {
    let text = "let K = 2 ± 1";
    for mark in ["", "\u{feff}"] {
        let marked = format!("{mark}{text}");
        assert_eq!(decode(marked.as_bytes()).unwrap(), text);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode(&marked.encode_utf16().flat_map(order).collect::<Vec<_>>()).unwrap(), text);
        }
    }
    assert_eq!(decode(b"let K = 2 \xb1 1").unwrap(), text);
    assert_eq!(decode(b"\x7fELF\x02\0\0\0\0\0").unwrap_err().message(), "the file is not text");
}

#[test]
fn uncertain_names_are_those_that_the_loop_uses() {
    let text = completed(
        "let K = -2 +- 10%\nlet unused in [1, 2]\nlet L in [1 3]\nlet G = K*exp(-L*s)\nplant G\nfind stable_delays(up_to = L)",
    );
    let ranges = |set, symbols| {
        let uncertain = build(&text, set, symbols).unwrap().uncertain;
        uncertain.into_iter().map(|range| (range.name, range.low, range.high)).collect::<Vec<_>>()
    };
    let all = [
        ("K".into(), Number::fraction(-11, 5), Number::fraction(-9, 5)),
        ("L".into(), Number::ONE, Number::Whole(3)),
    ];
    assert_eq!(ranges(&[], &[]), all);
    assert_eq!(ranges(&[], &["K", "L"]), all);
    assert_eq!(ranges(&[("K", "1")], &[]), all[1..]);

    let boxed = build(&text, &[], &["K", "L"]).unwrap();
    assert_eq!(plant(&boxed), "K*exp(-L*s)");
    assert!(matches!(&boxed.objectives[0].goal, Goal::StableDelays { up_to: Some(Number::Whole(2)) }));
}

#[test]
fn only_a_certain_zero_removes_the_integrator() {
    let has_ki = |lines, set| {
        gains(&build(&completed(lines), set, &[]).unwrap()).iter().any(|gain| gain.0 == Gain::Ki)
    };
    assert!(!has_ki("let ki = 0\ncontroller pi(ki = ki)", &[]));
    assert!(has_ki("let ki = 0 +- 1\ncontroller pi(ki = ki)", &[]));
    assert!(has_ki("let ki = 1 +- 1\ncontroller pi(ki = 2*ki)", &[("ki", "0")]));
}

#[test]
fn a_band_is_in_percent_either_way() {
    for band in ["80", "80%", "2*40%", "band"] {
        let problem = problem(&format!("let band = 80%\ncontroller series(PB = {band}, ti = 4)"));
        assert_eq!(gains(&problem), [(Gain::Kc, Some(Number::fraction(5, 4)))], "{band}");
    }
    let fixed = problem("controller ideal(ti = 1)\nfind stabilizing_set(pb = 50)");
    assert!(
        matches!(&fixed.objectives[0].goal, Goal::StabilizingSet(goal) if goal.fixed == [(Gain::Kc, Number::Whole(2))])
    );
}

#[test]
fn pi_is_a_form_only_when_it_stands_alone() {
    let is_general =
        |lines| matches!(problem(lines).system.as_loop().unwrap().controller.form, Form::General(_));
    assert!(!is_general("controller pi"));
    assert!(is_general("controller 2*pi"));
    assert!(is_general("controller pi(s + 1)/s"));
    assert!(is_general("let PI = 2 + 1/s\ncontroller PI"));
}

#[test]
fn an_unused_approximant_does_not_count() {
    assert!(!problem("let P = pade(1, 2)").approximated);
    assert!(problem("let P = pade(1, 2)\nplant 2*P").approximated);
}

#[test]
fn compiling_keeps_the_checks_as_guards() {
    let compiled = |lines| Syntax::parse(&completed(lines)).unwrap().compile();
    let (problem, guards) =
        compiled("input K, T L, I\nplant K*exp(-L*s)/(T*s + 1)\ncontroller pi(ki = I)").unwrap();
    assert_eq!(plant(&problem), "K*exp(-L*s)/(T*s + 1)");
    let guard = |name, positive| Guard { number: Number::symbol(name), positive };
    assert_eq!(guards, [guard("L", true), guard("T", false), guard("K", false), guard("I", false)]);

    assert!(compiled("input T\nplant 1 + 1/(T*s + 1)").is_some());
    assert!(compiled("input T\nplant 1/(T*s + 1) + 1/(s + 1)").is_none());
    assert!(compiled("input n\nplant 1/(s + 1)^n").is_none());
}

#[test]
fn inputs_and_lets_can_be_set() {
    let syntax = Syntax::parse(&completed("input A, B\nlet C = A")).unwrap();
    assert_eq!(syntax.inputs(), ["A", "B"]);
}

#[test]
fn bounds_and_ranges_cannot_depend_on_an_uncertain_name() {
    for (lines, line) in [("require gain_margin >= K", 3), ("let B in [K, 4]", 3)] {
        let error =
            build(&completed(&format!("let K in [1, 3]\nplant K/(s + 1)\n{lines}")), &[], &[]).unwrap_err();
        assert!(error.message().contains("cannot depend on an uncertain name"), "{error}");
        assert_eq!(error.line(), Some(line));
    }
}
