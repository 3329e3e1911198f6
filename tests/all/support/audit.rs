//! Running `pidcert audit` on a table.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::program::{Outcome, command};
use super::report::{json, pair};

pub fn audit_in(folder: &Path, spec: &str, table: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    fs::write(folder.join("loop.pid"), spec).unwrap();
    fs::write(folder.join("loops.csv"), table).unwrap();
    let arguments = [&["audit", "loop.pid", "loops.csv"], flags].concat();
    command(&arguments, "").current_dir(folder).output().unwrap().into()
}

pub fn audit(spec: &str, table: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    audit_in(tempfile::tempdir().unwrap().path(), spec, table, flags)
}

pub fn reports(spec: &str, table: impl AsRef<[u8]>) -> Vec<Value> {
    audit(spec, table, &["--json"]).out.lines().map(json).collect()
}

#[track_caller]
pub fn assert_one_error(spec: &str, table: impl AsRef<[u8]>, words: &str) {
    let outcome = audit(spec, table, &["--json"]);
    assert_eq!(outcome.code, Some(2), "{outcome:?}");
    assert!(json(&outcome.out)["error"]["message"].as_str().unwrap().contains(words), "{outcome:?}");
}

/// A spec whose results show the values that a row gave to K, T and L.
pub const ECHO: &str = "time_unit sec\ninput K, T, L\nplant 1/(s + 1)\ncontroller pid(kp = K + 0, ki = T + 0, kd = L + 0)\n\
                        require kp >= 0\nrequire ki >= 0\nrequire kd >= 0\n";

/// For each row, the values of its results to six digits, or its error.
pub fn echoes(spec: &str, table: impl AsRef<[u8]>, flags: &[&str]) -> Vec<String> {
    let echo = |report: Value| {
        let Some(results) = report["results"].as_array() else {
            return report["error"]["message"].as_str().unwrap().to_owned();
        };
        let value =
            |result: &Value| format!("{:.5e}", pair(&result["value"])[0]).parse::<f64>().unwrap().to_string();
        results.iter().map(value).collect::<Vec<_>>().join(" ")
    };
    audit(spec, table, &[flags, &["--json"]].concat()).out.lines().map(json).map(echo).collect()
}

/// Each row is read as exactly these values, or is an error that has these words.
#[track_caller]
pub fn assert_read(table: impl AsRef<[u8]>, flags: &[&str], expected: &[&str]) {
    let found = echoes(ECHO, table, flags);
    let agree = |(found, expected): (&String, &&str)| {
        found == expected || (expected.contains(char::is_alphabetic) && found.contains(expected))
    };
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(agree), "{found:#?}");
}
