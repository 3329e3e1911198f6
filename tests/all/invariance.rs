//! Another unit of time, another gain or another spelling changes each answer as it should, and loses none.

use serde_json::Value;

use crate::support::loops::{Dress, GAINS, Loop, SPELLINGS, TIME_IN_GAIN, for_each_case};
use crate::support::random::Random;
use crate::support::report::{area, decided, expect, list, number, pair, polygons};

fn dress(random: &mut Random) -> Dress {
    let mut power = || *random.pick(&[-6, -3, 0, 3, 6]);
    Dress { time: power(), gain: power(), spelling: random.draw(0..SPELLINGS) }
}

fn of_gain(name: &str, dress: Dress) -> f64 {
    10f64.powi(TIME_IN_GAIN[GAINS.iter().position(|gain| *gain == name).unwrap()] * dress.time - dress.gain)
}

/// Whether two trees of enclosures or estimates agree, if the first is multiplied by a factor.
fn agree(plain: &Value, dressed: &Value, factor: f64, slack: f64) -> bool {
    let meet = |[a, b]: [f64; 2], [c, d]: [f64; 2]| {
        let room =
            if a.is_finite() && b.is_finite() { slack * a.abs().max(b.abs()) + 1e-9 * factor } else { 0.0 };
        a <= d + room && c <= b + room
    };
    match (plain, dressed) {
        (Value::Array(ends), Value::Array(_)) if ends.first().is_some_and(Value::is_string) => {
            meet(pair(plain).map(|end| end * factor), pair(dressed))
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b, factor, slack))
        }
        (Value::Object(a), Value::Object(_)) => a
            .iter()
            .all(|(key, a)| agree(a, &dressed[key], if key == "multiplicity" { 1.0 } else { factor }, slack)),
        (Value::Number(a), Value::Number(b)) => {
            meet([a.as_f64().unwrap() * factor; 2], [b.as_f64().unwrap(); 2])
        }
        _ => plain == dressed,
    }
}

/// The results of a spec as it is and dressed, with the text of the second.
fn both(spec: impl Fn(Dress) -> String, dress: Dress) -> Result<(Vec<Value>, Vec<Value>, String), String> {
    let (plain, dressed) = (decided(&spec(Dress::default()), &[])?, decided(&spec(dress), &[])?);
    for (plain, dressed) in plain.iter().zip(&dressed) {
        let is_refuted = |result: &Value| result["status"] == "refuted";
        expect(is_refuted(plain) == is_refuted(dressed), &spec(dress), || {
            format!("{plain} became {dressed}")
        })?;
    }
    Ok((plain, dressed, spec(dress)))
}

/// Compares fields, each given by its result, its path and the power of time in its unit.
fn compare(
    spec: impl Fn(Dress) -> String,
    dress: Dress,
    fields: &[(usize, &str, i32)],
    slack: f64,
) -> Result<bool, String> {
    let (plain, dressed, text) = both(spec, dress)?;
    for (result, path, power) in fields {
        let [plain, dressed] = [&plain, &dressed].map(|it| it[*result].pointer(path).unwrap_or(&Value::Null));
        let factor = 10f64.powi(power * dress.time);
        expect(agree(plain, dressed, factor, slack), &text, || format!("{path}: {plain} became {dressed}"))?;
    }
    Ok(true)
}

#[test]
fn an_audit_follows_the_units() {
    for_each_case(31, 80, |random| {
        let feedback = random.feedback();
        let fields = [
            (0, "/unstable_roots", 0),
            (1, "/gain_margin", 0),
            (1, "/gain_margin_down", 0),
            (1, "/phase_margin", 0),
            (1, "/delay_margin", 1),
            (1, "/peak_sensitivity", 0),
            (1, "/peak_complementary", 0),
            (2, "/value", -1),
        ];
        let spec = |dress| feedback.spec(dress, "require stable\nfind margins\nfind decay_rate\nfind roots");
        compare(spec, dress(random), &fields, 1e-12)
    });
}

#[test]
fn stable_delays_follow_the_units() {
    for_each_case(32, 40, |random| {
        let feedback = Loop { delay: 1.0, ..random.plain_feedback() };
        let spec =
            |dress: Dress| feedback.spec(dress, &format!("find stable_delays(up_to = 30e{})", dress.time));
        compare(spec, dress(random), &[(0, "/intervals", 1)], 1e-12)
    });
}

#[test]
fn a_step_response_follows_the_units() {
    for_each_case(33, 30, |random| {
        let feedback = random.feedback();
        let fields = [
            (0, "/setpoint/final_value", 0),
            (0, "/setpoint/peak", 0),
            (0, "/setpoint/rise_time", 1),
            (0, "/setpoint/settling_time", 1),
        ];
        compare(|dress| feedback.spec(dress, "find step_response"), dress(random), &fields, 1e-3)
    });
}

#[test]
fn a_stabilizing_set_follows_the_units() {
    for_each_case(34, 60, |random| {
        let (feedback, dress) = (random.plain_feedback(), dress(random));
        let first = random.draw(0..3usize).min(feedback.gains.iter().rposition(Option::is_some).unwrap());
        let (plain, dressed, text) =
            both(|dress| feedback.with_free(first, dress, "find stabilizing_set(slices = 3)"), dress)?;
        let (plain, dressed) = (&plain[0], &dressed[0]);
        let complaint = || format!("{plain}\nbecame {dressed}");
        let factor = of_gain(plain["free"][0].as_str().unwrap(), dress);
        for field in ["intervals", "kp_range"] {
            expect(agree(&plain[field], &dressed[field], factor, 1e-12), &text, complaint)?;
        }
        if plain["clipped"] == false {
            let [plain, dressed] =
                [plain, dressed].map(|it| polygons(&it["inner"]).iter().map(area).sum::<f64>());
            let expected = plain * of_gain("ki", dress) * of_gain("kd", dress);
            expect((dressed - expected).abs() <= 2e-4 * expected, &text, complaint)?;
        }
        // A recommendation is a choice, but it is of the loop's own size.
        for (name, value) in plain["recommended"].as_object().into_iter().flatten() {
            let (expected, found) =
                (number(value) * of_gain(name, dress), number(&dressed["recommended"][name]));
            expect((found - expected).abs() <= 0.5 * expected.abs().max(found.abs()), &text, complaint)?;
        }
        Ok(true)
    });
}

#[test]
fn a_box_follows_the_units() {
    for_each_case(35, 30, |random| {
        let (feedback, dress) = (random.feedback(), dress(random));
        let requirement =
            *random.pick(&["gain_margin >= 2", "phase_margin >= 40", "peak_sensitivity <= 1.7"]);
        let spec = |dress| {
            let spec = feedback.spec(dress, &format!("require stable\nrequire {requirement}"));
            spec.replace("\nlet L", " +- 15%\nlet L").replace("\nplant", " +- 20%\nplant")
        };
        both(spec, dress).map(|_| true)
    });
}

#[test]
fn an_optimum_follows_the_units() {
    for_each_case(36, 10, |random| {
        let mut feedback = Loop { pair: None, shared: None, lead: None, ..random.plain_feedback() };
        feedback.lags = feedback.lags.iter().map(|lag| lag.abs()).chain([0.5, 0.2]).collect();
        feedback.gains[1] = Some(1.0);
        let target = if feedback.gain > 0.0 { "maximize" } else { "minimize" };
        let objectives = format!("require peak_sensitivity <= 1.5\nfind optimum({target} = ki)");
        let dress = dress(random);
        let (plain, dressed, text) = both(|dress| feedback.with_free(0, dress, &objectives), dress)?;
        let (plain, dressed) = (&plain[1], &dressed[1]);
        let is_same = agree(&plain["value"], &dressed["value"], of_gain("ki", dress), 1e-2);
        expect(is_same && plain["warning"] == dressed["warning"], &text, || {
            format!("{plain} became {dressed}")
        })?;
        Ok(!list(&plain["value"]).is_empty())
    });
}
