//! What a spec may not mean: each warning, the advice that ends it, and where warnings are shown.

use serde_json::Value;

use crate::support::files::read;
use crate::support::program::pidcert;
use crate::support::report::{json, list, run};

const PLANT: &str = "plant exp(-s)/(4*s + 1)";
const STABLE: &str = "controller p(kp = 1)\nrequire stable";

fn warnings(spec: &str) -> Vec<Value> {
    json(&run(spec).to_json())["warnings"].as_array().cloned().unwrap_or_default()
}

/// Each spec, its warning's line, part of the message, and the change that the message advises.
fn doubtful() -> Vec<(String, u64, &'static str, [&'static str; 2])> {
    vec![
        (
            "let K = 1 +- 10%\nlet g = 1/K\nplant K/s\ncontroller p(kp = g)\nrequire stable".into(),
            4,
            "nominal(K)",
            ["1/K", "1/nominal(K)"],
        ),
        (
            format!("{PLANT}\ncontroller pi(kp = 1, ki = 0.1, filter = 2)\nrequire stable"),
            2,
            "1/(2*s + 1)",
            [", filter = 2", ""],
        ),
        (
            format!("{PLANT}\ncontroller ideal(kc = 1, n = 8)\nrequire stable"),
            2,
            "`n` is ignored",
            [", n = 8", ""],
        ),
        (
            format!("time_unit sec\nlet T = 6 s\nplant 1/(T*s + 1)\n{STABLE}"),
            2,
            "write 6 sec",
            ["6 s", "6 sec"],
        ),
        (
            format!("let K0 = 0.5\nlet K = K0 +- 50%*K0\nplant K/(s + 1)\n{STABLE}"),
            2,
            "25% of the middle",
            ["50%*K0", "0.5*K0"],
        ),
        (
            format!("let d = 5%\n{PLANT}\ncontroller ideal(pb = 10*d)\nrequire stable"),
            3,
            "a band of 50%",
            ["pb = 10*d", "kc = 1/(10*d)"],
        ),
        (
            format!("time_unit sec\nlet L = 1/2 min\nplant delay(L)/(99*s + 1)\n{STABLE}"),
            2,
            "write 0.5 min",
            ["1/2 min", "0.5 min"],
        ),
        (
            format!("let P in [1, 2]\n{PLANT}\ncontroller pi\nfind stabilizing_set(kp = P)"),
            4,
            "its middle was taken",
            ["= P", "= nominal(P)"],
        ),
        (
            format!("{PLANT}\ncontroller p(kp = 8)\nfind decay_rate"),
            2,
            "add require stable",
            ["find", "require stable\nfind"],
        ),
        (
            format!("plant (1 - exp(-0.1*s))/(0.1*s)/(s + 1)\n{STABLE}"),
            2,
            "comes from the plant",
            ["(1 - exp(-0.1*s))/(0.1*s)", "delay(0.05)"],
        ),
        (
            "plant s/(s + 1)^2\ncontroller pi(kp = 1, ki = 1)\nrequire stable".into(),
            2,
            "the controller's integrator",
            ["pi(kp = 1, ki = 1)", "p(kp = 1)"],
        ),
        (
            format!("{PLANT}\ncontroller pi(kp = -1, ki = -0.1)\nrequire stable"),
            2,
            "sign turned",
            ["= -", "= "],
        ),
        (
            format!("{PLANT}\ncontroller p(kp = 1)\nfind step_response"),
            3,
            "lasting offset",
            ["p(kp = 1)", "pi(kp = 1, ki = 0.2)"],
        ),
    ]
}

#[test]
fn each_warning_has_its_line_and_advice_that_ends_it() {
    for (spec, line, words, [old, new]) in doubtful() {
        let found = warnings(&spec);
        assert!(found.len() == 1 && found[0]["line"] == line, "{spec}\n{found:?}");
        assert!(found[0]["message"].as_str().unwrap().contains(words), "{spec}\n{found:?}");
        assert_eq!(warnings(&spec.replace(old, new)), [] as [Value; 0], "{spec}");
    }
}

#[test]
fn a_warning_changes_no_verdict_unless_it_is_strict() {
    for (spec, line, ..) in doubtful() {
        let report = run(&spec);
        let text = report.to_string();
        assert!(text.find("  warning").unwrap() < text.find("  plant").unwrap(), "{text}");
        let verification = pidcert::verify(report.certificate().as_bytes()).unwrap();
        assert!(
            verification.holds() && verification.to_string().contains(&format!("warning     line {line}"))
        );
        assert_ne!(pidcert(&["run", "-"], &spec).code, Some(2));
        let strict = pidcert(&["run", "-", "--strict", "--json"], &spec);
        assert!(strict.code == Some(2) && json(&strict.out)["error"]["line"] == line, "{strict:?}");
    }
}

#[test]
fn an_ordinary_spec_has_no_warning() {
    for lines in [
        "plant (s + 1)/(s^2+-3*s+-2)\ncontroller p(kp = 5)",
        "let K = 2 + -0.5\nplant K/(s + 1)\ncontroller p(kp = 1)",
        "let D = 2s\nplant 1/(D + 1)\ncontroller p(kp = 1)",
        "time_unit sec\nlet r = 90 sec/1 min\nplant r/(s + 1)\ncontroller pi(kp = 1, ki = 1/(2 min))",
        "let drift = 1 +- 10%\nplant 1/(s + 1)\ncontroller ideal(pb = 50*drift)",
        "let B = 40% + 10%\nlet K = 2 +- B\nplant K/(s + 1)\ncontroller ideal(pb = B)",
        "let K = 2*(1 + 10%)\nlet T = 3 +- K/10\nplant K/(T*s + 1)\ncontroller ideal(pb = 50*K)",
        "let K = 2 +- 0\nplant K/(s + 1)\ncontroller p(kp = 1/K)",
        "let K = (6 dB)*(3 dB)\nplant K/(s + 1)\ncontroller p(kp = 1)",
    ] {
        let outcome = pidcert(&["run", "-", "--strict", "--json"], format!("{lines}\nrequire stable"));
        assert!(
            outcome.code == Some(0) && json(&outcome.out).get("warnings").is_none(),
            "{lines}\n{outcome:?}"
        );
    }
}

#[test]
fn what_has_no_innocent_reading_is_always_refused() {
    for (lines, line) in [
        ("plant (2 +- 0.5)/(s + 1)", 1),
        ("let T = 3\nplant exp(-(T +− 1)*s)/(s + 1)", 2),
        ("let K = 2 +- 0.5 +- 0.1\nplant K/(s + 1)", 1),
        ("plant tf([1], [4 +- 0.5 1])", 1),
        ("let a = 6 dB\nlet K = a - 3 dB\nplant K/(s + 1)", 2),
    ] {
        let outcome = pidcert(&["run", "-", "--json"], format!("{lines}\n{STABLE}"));
        assert!(
            outcome.code == Some(2) && json(&outcome.out)["error"]["line"] == line,
            "{lines}\n{outcome:?}"
        );
    }
    let set = pidcert(&["run", "-", "--set", "K=2+-0.5"], format!("input K\nplant K/(s + 1)\n{STABLE}"));
    assert!(set.code == Some(2) && set.err.contains("`2+-0.5` for `K`"), "{set:?}");
}

#[test]
fn an_audit_warns_of_the_spec_once_and_of_a_row_in_its_remark() {
    let folder = tempfile::tempdir().unwrap();
    let [spec, page] =
        ["loop.pid", "page.html"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    std::fs::write(
        &spec,
        "input K\nplant K/(s + 1)\ncontroller pi(kp = 1, ki = 1, filter = 1)\nfind decay_rate",
    )
    .unwrap();
    let table = "tag,K\nfine,1\nturned,-1\nexact,30%\n";

    let summary = pidcert(&["audit", &spec, "-", "--html", &page], table);
    assert_eq!((summary.code, summary.out.matches("is ignored").count()), (Some(0), 1), "{summary:?}");
    assert!(summary.out.lines().any(|line| line.contains("turned") && line.contains("controller's action")));
    assert_eq!(read(page.as_ref()).matches("is ignored").count(), 1);

    let rows = pidcert(&["audit", &spec, "-", "--json"], table);
    let counts: Vec<_> =
        rows.out.lines().map(|row| json(row).get("warnings").map_or(0, |it| list(it).len())).collect();
    assert_eq!((counts, rows.err.matches("is ignored").count()), (vec![0, 2, 0], 1));

    let strict = pidcert(&["audit", &spec, "-", "--strict"], table);
    assert!(strict.code == Some(2) && strict.out.is_empty());
    std::fs::write(&spec, read(spec.as_ref()).replace(", filter = 1", "")).unwrap();
    let strict = pidcert(&["audit", &spec, "-", "--strict"], table);
    assert!(strict.code == Some(2) && strict.out.starts_with("3 loops: 1 error, 2 proved"), "{strict:?}");
}
