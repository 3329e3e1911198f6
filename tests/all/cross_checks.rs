//! Objectives examine each other on random loops. None of this needs a reference.

use serde_json::Value;

use crate::support::loops::{Dress, GAINS, Loop, SPELLINGS, for_each_case};
use crate::support::program::pidcert;
use crate::support::random::Random;
use crate::support::report::{decided, expect, json, list, number, pair, run};

const REQUIREMENTS: [&str; 9] = [
    "stable",
    "gain_margin >= 2",
    "gain_margin_down <= 0.7",
    "phase_margin >= 40",
    "delay_margin >= 30 sec",
    "peak_sensitivity <= 1.7",
    "peak_complementary <= 2 dB",
    "decay_rate >= 0.02",
    "decay_rate <= 0.3",
];

fn passes(spec: &str, set: &[(String, String)]) -> Result<bool, String> {
    Ok(decided(spec, set)?.iter().all(|result| result["status"] == "proved"))
}

fn setting(name: &str, value: impl ToString) -> (String, String) {
    (name.to_owned(), value.to_string())
}

fn spelled(random: &mut Random) -> Dress {
    Dress { spelling: random.draw(0..SPELLINGS), ..Dress::default() }
}

/// The spec with these digits for the controller's gains. An uncertain name keeps each part at 0 too.
fn with_gains(feedback: &Loop, gains: &Value, objectives: &str) -> String {
    let dress = Dress::default();
    let digits = |name: &str| Some(format!("let my_{name} = {} +- 0\n", gains[name].as_str()?));
    let controller = feedback.controller_with(dress, |place, _| Some(format!("my_{}", GAINS[place])));
    format!(
        "{}{}{controller}{objectives}\n",
        feedback.opening(dress),
        GAINS.iter().filter_map(|name| digits(name)).collect::<String>()
    )
}

#[test]
fn the_recommended_point_of_a_set_is_stable() {
    for_each_case(41, 60, |random| {
        let feedback = random.plain_feedback();
        let first = random.draw(0..3usize).min(feedback.gains.iter().rposition(Option::is_some).unwrap());
        let spec = feedback.with_free(first, spelled(random), "find stabilizing_set(slices = 3)");
        let recommended = &decided(&spec, &[])?[0]["recommended"];
        if recommended.is_null() {
            // With no stabilizing gains at all, the loop's own are none either.
            let own = feedback.spec(Dress::default(), "require stable");
            return expect(!passes(&own, &[])?, &spec, || "is empty, but holds a stable tuning".into())
                .map(|()| false);
        }
        let fixed = with_gains(&feedback, recommended, "require stable");
        expect(passes(&fixed, &[])?, &spec, || format!("{recommended} is not stable")).map(|()| true)
    });
}

#[test]
fn stability_ends_at_the_margins() {
    for_each_case(42, 80, |random| {
        let (feedback, dress) = (random.feedback(), spelled(random));
        let spec = feedback.spec(dress, "find margins");
        let margins = &decided(&spec, &[])?[0];
        if margins["status"] == "refuted" {
            return Ok(false);
        }
        let stable = feedback.spec(dress, "require stable");
        for (measure, outward) in [("gain_margin", 1e-4), ("gain_margin_down", -1e-4), ("delay_margin", 1e-4)]
        {
            let [edge, _] = pair(&margins[measure]);
            let at = |value: f64| match measure {
                "delay_margin" => [setting("L", feedback.delay + value)],
                _ => [setting("K", feedback.gain * value)],
            };
            let complaint = || format!("stability does not end at {measure} {edge}");
            if edge == f64::INFINITY {
                expect(passes(&stable, &at(1e4))?, &spec, complaint)?;
            } else if edge > 0.0 {
                let [inside, outside] = [1.0 - outward, 1.0 + outward].map(|factor| at(edge * factor));
                expect(passes(&stable, &inside)? && !passes(&stable, &outside)?, &spec, complaint)?;
            }
        }
        Ok(true)
    });
}

#[test]
fn the_decay_rate_is_that_of_the_first_root() {
    for_each_case(43, 80, |random| {
        let spec = random.feedback().spec(spelled(random), "find decay_rate\nfind roots\nrequire stable");
        let results = decided(&spec, &[])?;
        let [low, high] = pair(&results[0]["value"]);
        let is_stable = results[2]["status"] == "proved";
        expect(if is_stable { high > 0.0 } else { low <= 0.0 }, &spec, || format!("{results:?}"))?;
        // A chain of roots may lie furthest right, and then it has no first root.
        let Some(first) = list(&results[1]["roots"]).first() else { return Ok(false) };
        let [left, right] = pair(&first["re"]);
        expect(-high <= right && left <= -low, &spec, || format!("{results:?}")).map(|()| true)
    });
}

/// A spec over a box, and the two ends of each of its names as `--set` takes them.
fn boxed(random: &mut Random, requirement: &str) -> (String, Vec<(String, [String; 2])>) {
    let (feedback, dress) = (random.feedback(), Dress::default());
    let mut ends = vec![
        ("share".to_owned(), random.pick(&[["80%", "120%"], ["0", "1"], ["0.9", "1.05"]]).map(String::from)),
        (
            "L".to_owned(),
            [if random.one_in(3) { 0.0 } else { feedback.delay * 45.0 }, feedback.delay * 75.0]
                .map(|end| format!("{end:.1} sec")),
        ),
    ];
    let uncertain = random.draw(1..5usize);
    if let Some(Some(gain)) = feedback.gains.get(uncertain) {
        ends.push(("G".to_owned(), [gain.min(0.0), gain.max(0.0)].map(|end| end.to_string())));
    }
    let ranges: String =
        ends.iter().map(|(name, [low, high])| format!("let {name} in [{low}, {high}]\n")).collect();
    let controller = feedback
        .controller_with(dress, |place, value| Some(if place == uncertain { "G".into() } else { value }));
    let spec = format!(
        "time_unit min\n{ranges}let K = {}*share\n{}{controller}require {requirement}\n",
        feedback.gain,
        feedback.plant(dress)
    );
    (spec, ends)
}

#[test]
fn a_box_agrees_with_its_corners_and_its_counterexample() {
    for_each_case(44, 60, |random| {
        let requirement = *random.pick(&REQUIREMENTS);
        let (spec, ends) = boxed(random, requirement);
        if !passes(&spec, &[])? {
            let report = run(&spec).to_string();
            let flags = report.split("--set ").skip(1).map(|flag| flag.split_whitespace().next().unwrap());
            let set: Vec<_> = flags
                .map(|flag| flag.split_once('=').unwrap())
                .map(|(name, value)| setting(name, value))
                .collect();
            return expect(!set.is_empty() && !passes(&spec, &set)?, &spec, || format!("passes at {set:?}"))
                .map(|()| true);
        }
        for corner in 0..1 << ends.len() {
            let set: Vec<_> = ends
                .iter()
                .enumerate()
                .map(|(k, (name, ends))| setting(name, &ends[corner >> k & 1]))
                .collect();
            expect(passes(&spec, &set)?, &spec, || format!("is proved, but fails at {set:?}"))?;
        }
        Ok(true)
    });
}

#[test]
fn no_gain_that_meets_the_requirements_beats_an_optimum() {
    for_each_case(45, 30, |random| {
        let feedback = Loop { delay: random.decimal(0.2, 2.0), ..random.plain_feedback() };
        let last = feedback.gains.iter().rposition(Option::is_some).unwrap();
        let requirement = format!("require {}", random.pick(&REQUIREMENTS[1..8]));
        let spec = feedback.with_free(
            last,
            Dress::default(),
            &format!("{requirement}\nfind optimum(maximize = {})", GAINS[last]),
        );
        let optimum = &json(&run(&spec).to_json())["results"][1];
        let bound = match optimum["status"].as_str().unwrap() {
            "refuted" => f64::NEG_INFINITY,
            "proved" => number(&optimum["bound"]),
            _ => return Ok(false),
        };
        let size = if bound.is_finite() { bound.abs() } else { feedback.gains[0].unwrap().abs() };
        for _ in 0..12 {
            let step = size * random.draw(-8.0..4.0f64).exp2();
            let gain = if bound.is_finite() { bound + step } else { step * random.pick(&[-1.0, 1.0]) };
            let mut tried = feedback.clone();
            tried.gains[last] = Some(gain);
            let fixed = tried.spec(Dress::default(), &format!("require stable\n{requirement}"));
            expect(!passes(&fixed, &[])?, &spec, || format!("{gain} beats {optimum}"))?;
        }
        Ok(true)
    });
}

/// Whether two reports say the same, with enclosures that overlap. Where a peak is reached is a choice.
fn same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Array(ends), Value::Array(_)) if ends.first().is_some_and(Value::is_string) => {
            pair(a)[0] <= pair(b)[1] && pair(b)[0] <= pair(a)[1]
        }
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)),
        (Value::Object(fields), Value::Object(_)) => {
            let is_a_choice = |key: &str| key.starts_with("frequenc") || key == "rightmost";
            fields.iter().all(|(key, a)| is_a_choice(key) || same(a, &b[key]))
        }
        _ => a == b,
    }
}

#[test]
fn a_row_of_an_audit_agrees_with_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("loop.pid");
    for_each_case(46, 20, |random| {
        let (feedback, dress) = (random.feedback(), spelled(random));
        let last = feedback.gains.iter().rposition(Option::is_some).unwrap();
        let controller = feedback
            .controller_with(dress, |place, value| Some(if place == last { "G".into() } else { value }));
        let objectives = format!("require {}\nfind margins\nfind decay_rate", random.pick(&REQUIREMENTS));
        let spec =
            format!("time_unit min\ninput K, L, G\n{}{controller}{objectives}\n", feedback.plant(dress));
        std::fs::write(&path, &spec).unwrap();
        let (gain, own) = (feedback.gain, feedback.gains[last].unwrap());
        let rows = [
            [gain.to_string(), feedback.delay.to_string(), own.to_string()],
            [(-gain).to_string(), "0".into(), own.to_string()],
            [format!("{:.0}%", 100.0 * gain), "20 sec".into(), "0".into()],
            [gain.to_string(), "0.3".into(), (-own).to_string()],
        ];
        let table: String = rows.iter().map(|row| row.join(",") + "\n").collect();
        let audit = pidcert(&["audit", path.to_str().unwrap(), "-", "--json"], format!("K,L,G\n{table}"));
        expect(audit.out.lines().count() == rows.len(), &spec, || format!("{audit:?}"))?;
        for (row, line) in rows.iter().zip(audit.out.lines()) {
            let set: Vec<_> =
                ["K", "L", "G"].iter().zip(row).map(|(name, value)| setting(name, value)).collect();
            let alone = Value::from(decided(&spec, &set)?);
            expect(same(&alone, &json(line)["results"]), &spec, || {
                format!("{row:?}: {alone} against {line}")
            })?;
        }
        Ok(true)
    });
}
