//! Forged certificates of regions, optima and tuned gains. What a reader sees is what is checked.

use num_complex::Complex64;
use pidcert::Spec;
use serde_json::{Value, json};

use crate::support::files::{in_project, read};
use crate::support::report::{json, number};

/// A JSON pointer, what becomes of the value there, and part of the reason for which that is rejected.
type Forgery = (&'static str, fn(&mut Value), &'static str);

const NO_REASON: &str = "does not rule its cell out";
const OTHER_GAINS: &str = "not those of the controller";

#[track_caller]
fn assert_rejects(name: &str, forgeries: &[Forgery]) {
    let honest = json(&read(&in_project(&format!("tests/fixtures/format-1/{name}.json"))));
    let mut complaints = Vec::new();
    for (place, forge, reason) in forgeries {
        let mut forged = honest.clone();
        forge(forged.pointer_mut(place).unwrap_or_else(|| panic!("{name} has no {place}")));
        let verification = pidcert::verify(forged.to_string().as_bytes()).unwrap();
        if !verification.flaws().iter().any(|flaw| flaw.contains(reason)) {
            complaints.push(format!("{place}: {:?}, but expected: {reason}", verification.flaws()));
        }
    }
    assert_eq!(complaints, [""; 0], "{name}");
}

fn scale(digits: &mut Value, factor: f64) {
    *digits = format!("{:.8}", number(digits) * factor).into();
}

fn stretch(polygons: &mut Value, factor: f64) {
    for polygon in polygons.as_array_mut().unwrap() {
        for vertex in polygon.as_array_mut().unwrap() {
            scale(&mut vertex[0], factor);
        }
    }
}

fn drop_the_last_leaf(tree: &mut Value) {
    *tree = tree.as_str().unwrap().rsplit_once(' ').unwrap().0.into();
}

fn move_each_frequency(tree: &mut Value) {
    let moved = |node: &str| node.split_once(',').map_or(node.to_owned(), |(start, _)| format!("{start},50"));
    *tree = tree.as_str().unwrap().split(' ').map(moved).collect::<Vec<_>>().join(" ").into();
}

fn drop_the_last(list: &mut Value) {
    list.as_array_mut().unwrap().pop();
}

#[test]
fn a_forged_region_is_rejected() {
    assert_rejects(
        "region-over-a-box",
        &[
            ("/proofs/0/outside/trees/0", drop_the_last_leaf, "lacks a leaf"),
            ("/proofs/0/outside/trees/0", move_each_frequency, NO_REASON),
            ("/proofs/0/outside/trees/1", |tree| *tree = json!("?"), "large gains is left open"),
            ("/proofs/0/outside/trees/1", |tree| *tree = json!("trust me"), "no node of a tree"),
            ("/proofs/0/outside/trees", drop_the_last, "lacks its tree"),
            ("/proofs/0/outside/plants/0/K", |gain| *gain = json!("1.3"), "outside the box"),
            ("/results/0/inner", |inner| stretch(inner, 1.1), "could not be settled"),
            ("/results/0/outer", |outer| stretch(outer, 0.99), "outside the outer polygons"),
            ("/results/0/recommended/ki", |gain| scale(gain, 9.0), "lie outside the region"),
            ("/results/0/free", |free| *free = json!(["ki", "kp"]), "free[0]"),
            ("/results/0/clipped", |clipped| *clipped = json!(true), "clipped is stated"),
            ("/results/0/status", |status| *status = json!("refuted"), "status is stated"),
            ("/results/1/gains/kp", |gain| scale(gain, 1.0001), "its gains are not"),
        ],
    );
}

#[test]
fn a_forged_optimum_is_rejected() {
    assert_rejects(
        "optimum-with-a-tuned-name",
        &[
            ("/proofs/0/beyond/bound", |bound| scale(bound, 0.98), NO_REASON),
            ("/results/0/bound", |bound| scale(bound, 0.999), "bound is stated"),
            ("/proofs/0/beyond", |beyond| *beyond = Value::Null, "status is stated"),
            ("/proofs/0/beyond/outside/trees/0", drop_the_last_leaf, "lacks a leaf"),
            ("/proofs/0/beyond/outside/trees/0", move_each_frequency, NO_REASON),
            ("/proofs/0/beyond/outside/trees/0", |tree| *tree = json!("?"), "not ruled out"),
            ("/results/0/recommended/Ti", |time| *time = json!("11"), "outside its range"),
            (
                "/proofs/0/beyond/outside/reasons",
                |reasons| {
                    for reason in
                        reasons.as_array_mut().unwrap().iter_mut().filter(|it| it["change"].is_string())
                    {
                        reason["change"] = json!("61");
                    }
                },
                "not within its margin",
            ),
        ],
    );
}

#[test]
fn an_objective_is_about_the_gains_that_are_recommended() {
    let for_other_gains: fn(&mut Value) = |result| {
        scale(&mut result["gains"]["Ti"], 1.01);
        result["value"] = json!(["1", "2"]);
    };
    assert_rejects("optimum-with-a-tuned-name", &[("/results/3", for_other_gains, "its gains are not")]);
}

#[test]
fn gains_with_an_unknown_name_are_rejected() {
    let add: fn(&mut Value) = |gains| gains["approved"] = json!("1");
    for (name, place) in [
        ("region-over-a-box", "/results/0/recommended"),
        ("region-over-a-box", "/results/1/gains"),
        ("optimum-with-a-tuned-name", "/results/0/recommended"),
        ("optimum-with-a-tuned-name", "/results/1/gains"),
        ("flow-optimum", "/results/0/gains"),
        ("flow-optimum", "/results/1/recommended"),
    ] {
        assert_rejects(name, &[(place, add, OTHER_GAINS)]);
    }
}

/// The pointer to each object of gains.
fn places_of_gains(value: &Value, here: &str, found: &mut Vec<String>) {
    let parts: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(place, item)| (place.to_string(), item)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(name, field)| (name.clone(), field)).collect(),
        Value::Null | Value::Bool(_) | Value::Number(_) | Value::String(_) => return,
    };
    for (name, part) in parts {
        let place = format!("{here}/{name}");
        if ["recommended", "gains"].contains(&name.as_str()) && part.is_object() {
            found.push(place.clone());
        }
        places_of_gains(part, &place, found);
    }
}

#[test]
fn no_kind_of_result_lets_an_unknown_name_into_its_gains() {
    for name in [
        "conveyor-robust-design",
        "fifth-order-pid",
        "mid-fourfold-root",
        "oven-tuning-rules",
        "placement-pid",
    ] {
        let honest = json(&read(&in_project(&format!("tests/fixtures/format-1/{name}.json"))));
        let mut places = Vec::new();
        places_of_gains(&honest["results"], "/results", &mut places);
        assert!(!places.is_empty(), "{name} has no gains");
        for place in places {
            let mut forged = honest.clone();
            forged.pointer_mut(&place).unwrap()["approved"] = json!("1");
            assert!(!pidcert::verify(forged.to_string().as_bytes()).unwrap().holds(), "{name}: {place}");
        }
    }
}

#[test]
fn a_bound_that_binds_at_infinite_frequency_holds_up_to_the_edge_and_no_further() {
    let spec = "plant exp(-s)/((5*s + 1)*(s + 1))\ncontroller pid(kp = 2, filter = 0.1)\n\
        require peak_sensitivity <= 1.6\nrequire peak_control <= 20\nfind region\n";
    let honest = json(&Spec::parse(spec).unwrap().run().unwrap().certificate());
    assert!(pidcert::verify(honest.to_string().as_bytes()).unwrap().holds());
    let place = honest["results"].as_array().unwrap().iter().position(|it| it["inner"].is_array()).unwrap();

    let vertices = honest["results"][place]["inner"][0].as_array().unwrap();
    for vertex in vertices {
        let ki = number(&vertex[0]);
        let kd = number(&vertex[1]);
        for step in -300..=500 {
            let s = Complex64::new(0.0, 10f64.powf(f64::from(step) / 100.0));
            let controller = 2.0 + ki / s + kd * s / (0.1 * s + 1.0);
            let plant = (-s).exp() / ((5.0 * s + 1.0) * (s + 1.0));
            assert!((controller / (1.0 + controller * plant)).norm() <= 20.0, "{vertex} at {s}");
        }
    }

    // At infinite frequency the size is kp + kd/filter, so kd may reach 1.8. The last vertex is the upper left one.
    let mut forged = honest.clone();
    let kd = &mut forged["results"][place]["inner"][0][vertices.len() - 1][1];
    assert!(number(kd) > 1.78);
    *kd = json!("1.80001");
    let verification = pidcert::verify(forged.to_string().as_bytes()).unwrap();
    let flaws = verification.flaws();
    assert!(flaws.iter().any(|flaw| flaw.contains("could not be settled")), "{flaws:?}");
}
