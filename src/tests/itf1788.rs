//! The `f64` intervals against the test vectors of ITF1788, the test framework for IEEE 1788.

use std::collections::BTreeMap;

use rug::Float;

use crate::trusted::arithmetic::{Complex, Interval, Ring};

type Double = Interval<f64>;

fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, hexadecimal)) = text.split_once("0x") else { return text.parse().unwrap() };
    let (digits, exponent) = hexadecimal.split_once('p').unwrap();
    let mantissa = Float::with_val(128, Float::parse_radix(format!("{sign}{digits}"), 16).unwrap());
    (mantissa << exponent.parse::<i32>().unwrap()).to_f64()
}

fn intervals(text: &str) -> Vec<Double> {
    let interval = |text: &str| match text.split_once(']').unwrap().0 {
        "entire" => Double::everything(),
        ends => {
            let (low, high) = ends.split_once(',').unwrap_or((ends, ends));
            Double::new(number(low), number(high))
        }
    };
    text.split('[').skip(1).map(interval).collect()
}

const OPERATIONS: &str = "neg add sub mul div recip sqr sqrt exp sin cos atan abs min max atan2";

/// `None` where the operation declines to answer.
fn result(operation: &str, arguments: &[Double]) -> Option<Double> {
    Some(match (operation, arguments) {
        ("neg", [x]) => -x,
        ("add", [x, y]) => x + y,
        ("sub", [x, y]) => x - y,
        ("mul", [x, y]) => x * y,
        ("div", [x, y]) => x / y,
        ("recip", [x]) => Double::whole(1) / x,
        ("sqr", [x]) => x.square(),
        ("sqrt", [x]) => x.root(2),
        ("exp", [x]) => x.exp(),
        ("sin", [x]) => x.sin_cos().0,
        ("cos", [x]) => x.sin_cos().1,
        ("atan", [x]) => x.atan(),
        ("abs", [x]) => x.abs(),
        ("min", [x, y]) => x.min(y),
        ("max", [x, y]) => x.max(y),
        ("atan2", [y, x]) => Complex::new(x.clone(), y.clone()).argument()?,
        _ => panic!("{operation} has {} arguments", arguments.len()),
    })
}

/// How far an end may lie outside the tightest one. `None` where the result must be the whole line.
fn allowance(operation: &str, arguments: &[Double], end: f64) -> Option<f64> {
    let ulps = |count: f64| count * (end.abs() * f64::EPSILON + f64::MIN_POSITIVE);
    let last = &arguments[arguments.len() - 1];
    match operation {
        "div" | "recip" if last.sign().is_none() => None,
        "sqrt" if last.low < 0.0 => None,
        "neg" | "abs" | "min" | "max" => Some(0.0),
        "exp" => Some(ulps(8192.0)),
        "atan" => Some(ulps(64.0)),
        "atan2" => Some(8e-15),
        "sin" | "cos" => Some((last.width() + 1e-14 * (1.0 + last.abs().high)).min(2.0)),
        _ => Some(ulps(3.0)),
    }
}

#[test]
#[ignore = "needs the folder of the .itl files in PIDCERT_ITF1788"]
fn vectors_are_contained_and_nearly_tight() {
    let folder = std::env::var_os("PIDCERT_ITF1788").expect("PIDCERT_ITF1788 names no folder");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|extension| extension == "itl"));
    let text: String = files.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let mut counts = BTreeMap::<&str, usize>::new();
    let (mut tested, mut wrong) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for line in text.lines().map(str::trim) {
        let Some((operation, case)) = line.split_once(' ') else { continue };
        if !OPERATIONS.split(' ').any(|known| known == operation) {
            continue;
        }
        let mut note = |kind| *counts.entry(kind).or_default() += 1;
        if ["empty", "nai", "]_"].iter().any(|mark| case.contains(mark)) {
            note("skipped: empty or decorated");
            continue;
        }
        let mut arguments = intervals(case);
        let tightest = arguments.pop().unwrap();
        let Some(found) = result(operation, &arguments) else {
            note("skipped: the argument is undefined");
            continue;
        };
        *tested.entry(operation).or_default() += 1;
        let close = |ours: f64, theirs: f64| {
            let allowed = allowance(operation, &arguments, theirs)?;
            Some(ours == theirs || (ours - theirs).abs() <= allowed || theirs.abs() == f64::MAX)
        };
        let narrow = close(found.low, tightest.low).zip(close(found.high, tightest.high));
        note(if narrow.is_some() { "within the bound" } else { "the whole line" });
        let contains = found.low <= tightest.low && tightest.high <= found.high;
        if !contains || !narrow.map_or(found == Double::everything(), |(low, high)| low && high) {
            wrong.push(format!("{line} gives {found:?}; contained: {contains}"));
        }
    }
    println!("{tested:?}\n{counts:?}");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(tested.len(), OPERATIONS.split(' ').count(), "an operation has no vector");
}
