//! The program at and past its limits, under caps on memory and processor time that turn a runaway into a failure.

use std::process::Command;

use serde_json::Value;

use crate::support::program::Outcome;
use crate::support::report::{json, list};

const CONTROLLED: &str = "controller pi(kp = 0.1, ki = 0.001)\nrequire stable\n";

fn capped(spec: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, spec).unwrap();
    let script = r#"ulimit -v 1000000; ulimit -t 120; exec "$0" run "$1" --json"#;
    let mut shell = Command::new("sh");
    let outcome = Outcome::from(
        shell.args(["-c", script, env!("CARGO_BIN_EXE_pidcert")]).arg(file.path()).output().unwrap(),
    );
    assert!(matches!(outcome.code, Some(0..=3)), "{outcome:?}");
    json(&outcome.out)
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn past_a_limit_the_message_names_it() {
    let squares = joined(60, "\n", |k| format!("let a{} = a{k}*a{k}", k + 1));
    for (lines, limit) in [
        (format!("#{}\nplant 1/s", "x".repeat(1 << 20)), "1 MB"),
        (format!("plant {}1{}", "(".repeat(50_000), ")".repeat(50_000)), "100"),
        ("plant 1/(s + 1)^200".into(), "200"),
        (format!("plant {}", joined(40, "*", |k| format!("(1 + exp(-{}*s))", 1u64 << k))), "64"),
        (format!("plant {}", "7".repeat(1001)), "1,000 digits"),
        ("plant 9^9^9^9".into(), "1,000"),
        (format!("let a0 = 3\n{squares}\nplant a60"), "1,000"),
        (joined(17, "\n", |k| format!("let a{k} in [0, 1]")) + "\nplant 1/s", "16"),
    ] {
        let report = capped(&format!("{lines}\n{CONTROLLED}"));
        let message = report["error"]["message"].as_str().unwrap();
        assert!(message.contains("limit") && message.contains(limit), "{lines:.30}: {message}");
    }
}

#[test]
fn ten_times_the_usual_size_is_proved() {
    let delays = joined(64, " + ", |k| format!("exp(-{k}.37*s)"));
    for plant in
        ["exp(-s)/(1.2345*s + 1)^20", "exp(-s)/(1.2345*s + 1)^50", &format!("({delays})/(3200*s + 64)")]
    {
        assert_eq!(
            capped(&format!("plant {plant}\n{CONTROLLED}find margins"))["verdict"],
            "proved",
            "{plant:.30}"
        );
    }
    let report = capped(&format!("plant exp(-s)/(4*s + 1)\n{CONTROLLED}{}", "find margins\n".repeat(300)));
    assert!(report["verdict"] == "proved" && list(&report["results"]).len() == 301);
}
