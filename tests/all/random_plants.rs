//! Plants of any order against a root count, Routh's test and changes of scale.

use serde_json::{Value, json};

use crate::support::claims::{claims, confirm};
use crate::support::plant::{Gains, Plant, sum};
use crate::support::random::Random;
use crate::support::report::{answer, area, contains, list, pair, polygons};
use crate::support::roots::{Roots, is_hurwitz};

/// A controller line for each kind of set, and the gains that it fixes.
fn controllers(random: &mut Random) -> [(String, Gains); 7] {
    let (kp, ki, kd) = (random.decimal(-1.0, 3.0), random.decimal(0.01, 0.5), random.decimal(0.01, 0.2));
    [
        ("p".into(), [0.0; 3]),
        ("pi".into(), [0.0; 3]),
        ("pd".into(), [0.0; 3]),
        ("pid".into(), [0.0; 3]),
        (format!("pid(kp = {kp})"), [kp, 0.0, 0.0]),
        (format!("pid(kp = {kp}, ki = {ki})"), [kp, ki, 0.0]),
        (format!("pid(kp = {kp}, ki = {ki}, kd = {kd})"), [kp, ki, kd]),
    ]
}

fn set_of(plant: &Plant, controller: &str) -> Value {
    let slices = if controller.contains('(') || controller == "p" { "" } else { "(slices = 2)" };
    answer(&plant.spec(controller, &format!("find stabilizing_set{slices}")))
}

#[test]
fn unstable_roots_agree_with_the_root_count() {
    let (mut random, mut verdicts) = (Random::seeded(3), [0; 2]);
    for _ in 0..400 {
        let plant = random.plant(7);
        let gains @ [kp, ki, kd] = [3.0, 1.0, 1.0].map(|size| random.decimal(-0.2 * size, size));
        let Some(roots) = plant.unstable_roots(gains) else { continue };
        let spec = plant.spec(&format!("pid(kp = {kp}, ki = {ki}, kd = {kd})"), "require stable");
        let (result, stable) = (answer(&spec), roots == Roots::Right(0));
        let expected = if let Roots::Right(roots) = roots { json!(roots) } else { json!("infinite") };
        assert_eq!(result["unstable_roots"], expected, "{spec}");
        assert_eq!(result["status"] == "proved", stable, "{spec}");
        verdicts[usize::from(stable)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 50), "{verdicts:?}");
}

#[test]
fn every_kind_of_set_agrees_with_the_root_count() {
    let (mut random, mut inhabited) = (Random::seeded(4), [0; 7]);
    for _ in 0..30 {
        let plant = random.plant(5);
        for (count, (controller, fixed)) in inhabited.iter_mut().zip(controllers(&mut random)) {
            *count += usize::from(confirm(&plant, &set_of(&plant, &controller), fixed, &mut random) > 0);
        }
    }
    assert!(inhabited.iter().all(|count| *count >= 8), "{inhabited:?}");
}

#[test]
fn without_a_delay_every_kind_of_set_agrees_with_rouths_test() {
    let (mut random, mut verdicts) = (Random::seeded(5), [0; 2]);
    for _ in 0..30 {
        let plant = Plant { delay: 0.0, ..random.plant(5) };
        for (controller, fixed) in controllers(&mut random) {
            for (gains, said) in claims(&set_of(&plant, &controller), fixed, &mut random) {
                let [p, q] = plant.closed(gains);
                assert_eq!(is_hurwitz(&sum(&p, &q)), said, "{plant} under {controller} at {gains:?}");
                verdicts[usize::from(said)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 1000), "{verdicts:?}");
}

/// gain·G(time·s), whose stabilizing gains are kp/gain, ki/(gain·time) and kd·time/gain.
fn rescaled(plant: &Plant, gain: f64, time: f64) -> String {
    let stretched = |p: &[f64]| {
        let terms = p.iter().rev().enumerate().map(|(power, c)| format!("({c})*({time}*s)^{power}"));
        terms.collect::<Vec<_>>().join(" + ")
    };
    let (numerator, denominator) = (stretched(&plant.numerator), stretched(&plant.denominator));
    format!("plant {gain}*({numerator})*delay({time}*{})/({denominator})\n", plant.delay)
}

const SCALES: [(f64, f64); 4] = [(1.0, 3600.0), (1.0, 0.0001), (250.0, 1.0), (0.003, 60.0)];

#[test]
fn rescaling_time_or_gain_rescales_the_polygons() {
    let (mut random, mut compared) = (Random::seeded(6), 0);
    for (gain, time) in SCALES.repeat(10) {
        let (plant, kp) = (random.plant(4), random.decimal(-0.5, 2.0));
        let original = set_of(&plant, &format!("pid(kp = {kp})"));
        let spec =
            rescaled(&plant, gain, time) + &format!("controller pid(kp = {kp}/{gain})\nfind stabilizing_set");
        let scaled = answer(&spec);
        let back = |name: &str| {
            let mut all = polygons(&scaled[name]);
            all.iter_mut().flatten().for_each(|v| *v = [v[0] * gain * time, v[1] * gain / time]);
            all
        };
        for (inner, outer) in
            [(back("inner"), polygons(&original["outer"])), (polygons(&original["inner"]), back("outer"))]
        {
            assert_eq!(inner.len(), outer.len(), "{spec}");
            for polygon in &inner {
                let around = outer.iter().find(|outer| polygon.iter().all(|vertex| contains(outer, *vertex)));
                assert!(around.is_some_and(|outer| area(outer) < 1.001 * area(polygon)), "{spec}");
                compared += 1;
            }
        }
    }
    assert!(compared >= 30, "{compared}");
}

#[test]
fn rescaling_time_or_gain_rescales_the_range_of_kp() {
    let (mut random, mut compared) = (Random::seeded(7), 0);
    for (gain, time) in SCALES.repeat(5) {
        let (plant, controller) = (random.plant(4), *random.pick(&["pi", "pd", "pid"]));
        let spec = rescaled(&plant, gain, time)
            + &format!("controller {controller}\nfind stabilizing_set(slices = 1)");
        let (original, scaled) = (set_of(&plant, controller), answer(&spec));
        let (original, scaled) = (list(&original["kp_range"]), list(&scaled["kp_range"]));
        assert_eq!(original.len(), scaled.len(), "{spec}");
        for (a, b) in original.iter().zip(scaled) {
            for end in ["from", "to"] {
                let (a, b) = (pair(&a[end]), pair(&b[end]).map(|kp| kp * gain));
                assert!(a[0] <= b[1] + 1e-12 && b[0] <= a[1] + 1e-12, "{spec}: {a:?} and {b:?}");
                compared += 1;
            }
        }
    }
    assert!(compared >= 20, "{compared}");
}
