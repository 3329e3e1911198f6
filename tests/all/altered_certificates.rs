//! Random changes to claims and proofs: whatever is still accepted must be true.

use serde_json::{Value, json};

use crate::support::claims::confirm;
use crate::support::closed_form::FirstOrder;
use crate::support::plant::{Gains, Plant};
use crate::support::random::Random;
use crate::support::report::{certified, encloses, list};
use crate::support::roots::Roots;

const LAG: FirstOrder = FirstOrder { gain: 2.0, lag: 3.0, delay: 0.5 };

fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(k, v)| pointers(v, format!("{here}/{k}"), all))
        }
        Value::Object(fields) => fields.iter().for_each(|(k, v)| pointers(v, format!("{here}/{k}"), all)),
        _ => {}
    }
    all.push(here);
}

fn altered(value: &Value, random: &mut Random) -> Value {
    match value.clone() {
        Value::Bool(truth) => json!(!truth),
        Value::Number(whole) => json!(whole.as_i64().unwrap() + random.pick(&[-2, -1, 1, 2])),
        Value::String(text) => match text.parse::<f64>() {
            Ok(x) => {
                let change: f64 = random.draw(-2.0..2.0) * 10f64.powi(random.draw(-6..=0));
                json!((x + change * x.abs().max(0.1)).to_string())
            }
            Err(_) => json!(random.pick(&["proved", "refuted", "unstable", "direct", "0"])),
        },
        Value::Array(mut items) if !items.is_empty() => {
            let [a, b] = [(); 2].map(|()| random.draw(0..items.len()));
            match random.draw(0..3) {
                0 => drop(items.remove(a)),
                1 => items.swap(a, b),
                _ => items.insert(a, items[b].clone()),
            }
            items.into()
        }
        _ => random.pick(&[Value::Null, json!("unstable"), json!([]), json!("1")]).clone(),
    }
}

/// Changes the certificate in a few places. The verdict is kept in step, as a forger would keep it.
fn alter(certificate: &mut Value, random: &mut Random) {
    for _ in 0..random.draw(1..=2) {
        let (part, mut places) = (*random.pick(&["results", "proofs"]), Vec::new());
        pointers(&certificate[part][0], format!("/{part}/0"), &mut places);
        let value = certificate.pointer_mut(random.pick::<String>(&places)).unwrap();
        *value = altered(value, random);
    }
    certificate["verdict"] = certificate["results"][0]["status"].clone();
}

/// Alters one loop's certificate many times, and holds each that is accepted against `is_true`.
fn forge(plant: &Plant, controller: &str, objective: &str, is_true: impl Fn(&Plant, &Value, &mut Random)) {
    let (honest, mut random) = (certified(&plant.spec(controller, objective)), Random::seeded(12));
    let (mut accepted, mut rejected) = (0, 0);
    for _ in 0..400 {
        let (mut certificate, mut plant) = (honest.clone(), plant.clone());
        if random.one_in(8) {
            plant.delay *= 1.0 + random.draw(-0.9..0.9) * 10f64.powi(random.draw(-11..=0));
            certificate["spec"] = plant.spec(controller, objective).into();
        } else {
            alter(&mut certificate, &mut random);
        }
        if !pidcert::verify(certificate.to_string().as_bytes()).is_ok_and(|checked| checked.holds()) {
            rejected += 1;
        } else if certificate != honest {
            is_true(&plant, &certificate["results"][0], &mut random);
            accepted += 1;
        }
    }
    assert!(accepted >= 10 && rejected >= 100, "{accepted} accepted and {rejected} rejected");
}

fn forge_set(plant: &Plant, controller: &str, fixed: Gains) {
    forge(plant, controller, "find stabilizing_set", |plant, set, random| {
        assert!(set["status"] == "proved" && confirm(plant, set, fixed, random) > 0, "{set}");
    });
}

#[test]
fn an_accepted_count_is_true() {
    forge(&LAG.plant(), "pi(kp = 5, ki = 1)", "require stable", |plant, result, _| {
        let Some(Roots::Right(roots)) = plant.unstable_roots([5.0, 1.0, 0.0]) else { panic!("{plant}") };
        assert_eq!(result["unstable_roots"], roots, "{plant}");
        assert_eq!(result["status"] == "proved", roots == 0, "{plant}");
    });
}

#[test]
fn accepted_intervals_are_true() {
    forge_set(&Plant::new(&[1.0, 2.0], &[1.0, 4.0, 1.0, -1.0], 0.1), "p", [0.0; 3]);
}

#[test]
fn accepted_polygons_are_true() {
    forge_set(&Plant::new(&[-1.0, 3.0], &[1.0, 4.0, 6.0, 2.0], 0.6), "pid(kp = 0.5)", [0.5, 0.0, 0.0]);
}

#[test]
fn an_accepted_range_of_kp_is_true() {
    forge(&LAG.plant(), "pid", "find stabilizing_set(slices = 1)", |plant, set, random| {
        let [from, to] = FirstOrder { delay: plant.delay, ..LAG }.kp_range().unwrap();
        let [range] = list(&set["kp_range"]) else { panic!("{set}") };
        assert!(encloses(&range["from"], from) && encloses(&range["to"], to), "{plant}: {range}");
        confirm(plant, set, [0.0; 3], random);
    });
}
