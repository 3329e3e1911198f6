//! Whatever a certificate holds, the program ends with a verdict on it.

use serde_json::{Value, json};

use crate::support::program::pidcert;
use crate::support::report::certified;

const POLYGON: &str = "plant exp(-s)/(4*s + 1)\ncontroller pid(kp = 3)\nfind stabilizing_set";
const NOT_ACCEPTED: i32 = 1;
const UNREADABLE: i32 = 2;

fn assert_ends(certificate: &[u8], code: i32, words: &str) {
    let outcome = pidcert(&["verify", "-"], certificate);
    let said = [outcome.out, outcome.err].concat();
    assert!(
        outcome.code == Some(code) && said.contains(words),
        "{words}: exit {:?}, {said:.600}",
        outcome.code
    );
    assert!(!said.contains('\u{1b}'), "{words}: an escape sequence reached the terminal");
}

#[test]
fn a_value_cannot_demand_unbounded_work() {
    let honest = certified(POLYGON);
    let spec = |old: &str, new: &str| Value::from(POLYGON.replace(old, new));
    let brackets = format!("{}4{}*s", "(".repeat(50_000), ")".repeat(50_000));
    for (place, value, code, words) in [
        ("/format", json!(2), UNREADABLE, "newer pidcert"),
        ("/format", json!("1"), UNREADABLE, "no known format"),
        ("/proofs", json!({}), UNREADABLE, "proofs"),
        ("/proofs/0", json!([]), NOT_ACCEPTED, "precision"),
        ("/proofs/0/bits", json!(1_000_000_000), NOT_ACCEPTED, "precision"),
        ("/proofs/0/kind", json!("\u{1b}[2J"), NOT_ACCEPTED, "cannot be read"),
        ("/proofs/0/frame/tail", json!("1e999999999"), NOT_ACCEPTED, "not a decimal"),
        ("/proofs/0/frame/tail", json!("1e4000"), NOT_ACCEPTED, "stabilizing_set"),
        ("/proofs/0/frame/tail", json!("-1"), NOT_ACCEPTED, "not positive"),
        ("/proofs/0/frame/anchor", json!([]), NOT_ACCEPTED, "anchor"),
        ("/proofs/0/cases/0/split", json!(u64::MAX), NOT_ACCEPTED, "stabilizing_set"),
        ("/proofs/0/cases", vec![json!({"split": 0}); 100_000].into(), NOT_ACCEPTED, "split"),
        ("/results/0", json!(7), NOT_ACCEPTED, "objective"),
        ("/results/0/inner/0", json!([]), NOT_ACCEPTED, "stabilizing_set"),
        ("/results/0/inner/0/1/0", json!("9".repeat(1_000_000)), NOT_ACCEPTED, "not a decimal"),
        ("/results/0/frequencies/1/0", json!("1e-999999999"), NOT_ACCEPTED, "frequencies[1]"),
        ("/results/0/frequencies/1/1", json!("NaN"), NOT_ACCEPTED, "frequencies[1]"),
        ("/spec", spec("4*s", "1e999999999*s"), UNREADABLE, "limit"),
        ("/spec", spec("4*s", "s^1000000"), UNREADABLE, "limit"),
        ("/spec", spec("4*s", &brackets), UNREADABLE, "limit"),
    ] {
        let mut certificate = honest.clone();
        *certificate.pointer_mut(place).unwrap() = value;
        assert_ends(certificate.to_string().as_bytes(), code, words);
    }
}

#[test]
fn malformed_text_is_unreadable() {
    let honest = certified(POLYGON).to_string();
    for (text, words) in [
        (String::new(), "not a readable"),
        ("[]".into(), "not a readable"),
        (honest[..honest.len() / 2].into(), "not a readable"),
        (honest.repeat(2), "not a readable"),
        ("[".repeat(1_000_000), "not a readable"),
        ("{\"slices\":".repeat(100_000), "not a readable"),
        (honest.replace("\"bits\":53", "\"bits\":1e999"), "not a readable"),
        (honest.replacen('{', "{\"verdict\":\"refuted\",", 1), "twice"),
        (format!("[{}0]", "0,".repeat(4_000_000)), "limit"),
    ] {
        assert_ends(text.as_bytes(), UNREADABLE, words);
    }
}
