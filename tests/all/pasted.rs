//! Models as users of MATLAB and python-control type them, each beside its plain spelling.

use serde_json::Value;

use crate::support::files::{files_under, read, stem};
use crate::support::program::pidcert;
use crate::support::report::{certified, json, pair, run};

const SEPARATOR: &str = "# The same, plainly:";
const QUESTIONS: &str = "\nfind margins\nfind decay_rate\n";

/// Whether two results agree: their enclosures overlap, and all else but their lines is equal.
fn agree(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Object(fields), Value::Object(others)) => {
            let same = |(key, value): (&String, &Value)| key == "line" || agree(value, &right[key]);
            fields.len() == others.len() && fields.iter().all(same)
        }
        (Value::Array(ends), Value::Array(_)) if ends.len() == 2 && ends[0].is_string() => {
            pair(left)[0] <= pair(right)[1] && pair(right)[0] <= pair(left)[1]
        }
        (Value::Array(items), Value::Array(others)) => {
            items.len() == others.len() && items.iter().zip(others).all(|(a, b)| agree(a, b))
        }
        _ => left == right,
    }
}

#[test]
fn each_pasted_model_means_its_plain_spelling() {
    for path in files_under("tests/fixtures/pasted", "pid") {
        let text = read(&path);
        let (pasted, plain) = text.split_once(SEPARATOR).unwrap();
        let meant = certified(&format!("{plain}{QUESTIONS}"))["results"].take();
        for line_end in ["\n", "\r\n"] {
            let report = certified(&format!("{pasted}{QUESTIONS}").replace('\n', line_end));
            assert!(report["warnings"].is_null(), "{}: {}", stem(&path), report["warnings"]);
            assert!(agree(&report["results"], &meant), "{}:\n{}\n{meant}", stem(&path), report["results"]);
        }
    }
}

#[test]
fn a_block_comment_hides_its_lines_and_counts_them() {
    let spec = "%{\r\nK = 9;\n  %{\n  %}\nplant (\n%}\nK = 2;\nloop K/s\nfind margins";
    let report = json(&run(spec).to_json());
    assert_eq!(report["results"][0]["line"], 9);
    assert!(run(spec).to_string().contains("2 / s"));
}

#[test]
fn a_percentage_is_no_comment() {
    for lines in ["K = 50 %", "K = 50 % # half", "K = 25 %*2", "a = 2\nK = 25% a", "a = 2\nlet K = 25 % a"] {
        let report = run(&format!("{lines}\nloop K/s\nrequire stable")).to_string();
        assert!(report.contains("0.5 / s"), "{lines}\n{report}");
    }
}

#[test]
fn a_table_and_settings_reach_the_entries_of_a_matrix() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("spring.pid");
    let spec = "input k, c\nA = [0 1; -k -c];\nplant ss(A, [0; 1], [1 0], 0)\nsensor tf(1, [1 0])\n\
                controller pid(2)*feedback(1)\nrequire stable";
    std::fs::write(&file, spec).unwrap();
    let file = file.to_str().unwrap();
    // δ = s³ + c·s² + k·s + 1 is stable if c·k > 1.
    for (k, code) in [("2.01", 0), ("1.99", 1)] {
        let set = pidcert(&["run", file, "--set", &format!("k={k}"), "--set", "c=0.5"], "");
        assert_eq!(set.code, Some(code), "{set:?}");
        let table = pidcert(&["audit", file, "-"], format!("k,c\n{k},0.5\n"));
        assert_eq!(table.code, Some(code), "{table:?}");
    }
}
