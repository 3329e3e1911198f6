//! Sets that a rule for the common case would get wrong.

use serde_json::{Value, json};

use crate::support::claims::confirm;
use crate::support::plant::Plant;
use crate::support::random::Random;
use crate::support::report::{answer, area, encloses, list, number, pair, polygons, run};

/// The polygons at one kp, once the root count has agreed with them.
fn slice(plant: &Plant, kp: f64) -> Value {
    let set = answer(&plant.spec(&format!("pid(kp = {kp})"), "find stabilizing_set"));
    confirm(plant, &set, [kp, 0.0, 0.0], &mut Random::seeded(8));
    set
}

fn whole_set(plant: &Plant, controller: &str) -> Value {
    let set = answer(&plant.spec(controller, "find stabilizing_set(slices = 3)"));
    confirm(plant, &set, [0.0; 3], &mut Random::seeded(9));
    set
}

#[test]
fn a_slice_can_have_several_polygons() {
    let plant = Plant::new(&[6.0, 5.0, 3.0], &[1.0, 3.0, 16.0, 1.0, 9.0], 0.12);
    assert_eq!(list(&slice(&plant, -0.23)["inner"]).len(), 2);
}

#[test]
fn endless_vertices_are_enclosed_by_finitely_many() {
    let set = slice(&Plant::new(&[1.0, -3.0], &[1.0, 5.0, 8.0], 1.5), 0.05);
    let (inner, outer) = (&polygons(&set["inner"])[0], &polygons(&set["outer"])[0]);
    assert!(inner.len() > 5 && area(outer) <= 1.0001 * area(inner), "{set}");
}

#[test]
fn the_range_of_kp_can_end_where_a_polygon_shrinks_to_a_point() {
    let plant = Plant::new(&[-3.0, 1.0, 1.0, 2.0], &[1.0, 9.0, 6.0, 11.0, 5.0], 0.25);
    let [low, high] = pair(&whole_set(&plant, "pid")["kp_range"][0]["to"]);
    let [inside, outside] = [low - 1e-3, high + 1e-3].map(|kp| slice(&plant, kp));
    assert!(area(&polygons(&inside["inner"])[0]) < 1e-3, "{inside}");
    assert_eq!(outside["outer"], json!([]));
    // Where two lines merge instead, their frequencies meet.
    let frequencies: Vec<_> = list(&inside["frequencies"]).iter().map(|omega| pair(omega)[0]).collect();
    assert!(frequencies.windows(2).all(|next| next[1] > 1.2 * next[0]), "{frequencies:?}");
}

#[test]
fn zeros_and_poles_may_lie_on_the_axis() {
    let notch = Plant::new(&[1.0, 0.0, 9.0], &[1.0, 6.0, 13.0, 12.0, 4.0], 0.25);
    let oscillator = Plant::new(&[2.0], &[1.0, 0.0, 3.0], 0.15);
    let double_integrator = Plant::new(&[1.0], &[1.0, 0.0, 0.0], 0.4);
    // The notch has a second island of gains, near kp = 46.
    for (plant, ranges) in [(notch, 2), (oscillator, 1), (double_integrator, 1)] {
        assert_eq!(list(&slice(&plant, 0.5)["inner"]).len(), 1, "{plant}");
        assert_eq!(list(&whole_set(&plant, "pid")["kp_range"]).len(), ranges, "{plant}");
    }
}

#[test]
fn a_zero_at_the_origin_defeats_only_an_integrator() {
    let plant = Plant::new(&[3.0, 0.0], &[1.0, 4.0, 5.0, 2.0], 0.7);
    let set = answer(&plant.spec("pid", "find stabilizing_set"));
    assert!(
        set["status"] == "proved" && set["kp_range"] == json!([]) && set["recommended"].is_null(),
        "{set}"
    );
    assert_eq!(list(&whole_set(&plant, "pd")["kp_range"]).len(), 1);
}

#[test]
fn a_biproper_plant_takes_no_derivative_action() {
    let plant = Plant::new(&[1.0, 2.0], &[3.0, 1.0], 0.5);
    let range = &whole_set(&plant, "pi")["kp_range"][0];
    assert!(encloses(&range["from"], -0.5) && pair(&range["to"])[0] <= 3.0, "{range}");
    let set = answer(&plant.spec("pid(kp = 1)", "find stabilizing_set"));
    assert_eq!(set["inner"], json!([]));
    let segment = &polygons(&set["outer"])[0];
    assert!(segment.iter().all(|[_, kd]| *kd == 0.0), "{set}");
    assert_eq!(
        [0.99, 1.01].map(|part| plant.is_stable([1.0, part * segment[1][0], 0.0])),
        [Some(true), Some(false)]
    );
}

#[test]
fn kp_may_sit_exactly_at_a_double_zero() {
    // The imaginary part is ω·(kp − 1 + (ω² − 2)²), which touches zero at ω² = 2 for kp = 1.
    let touching = Plant::new(&[1.0], &[1.0, 3.0, 4.0, 5.0, 3.0], 0.0);
    assert_eq!(slice(&touching, 1.0)["inner"], json!([]));
    assert_eq!(list(&slice(&touching, 0.99)["inner"]).len(), 1);
    // At kp = −1/G(0) the zero at ω = 0 is repeated.
    assert_eq!(slice(&Plant::new(&[2.0], &[3.0, 1.0], 0.5), -0.5)["inner"], json!([]));
}

#[test]
fn an_unbounded_polygon_is_clipped_to_the_window() {
    let plant = Plant::new(&[1.0], &[1.0, 3.0, 2.0], 0.0);
    let spec = plant.spec("pid(kp = 1)", "find stabilizing_set(window = 50)");
    let set = answer(&spec);
    assert!(set["clipped"] == true && number(&set["window"]) == 50.0, "{set}");
    assert!(confirm(&plant, &set, [1.0, 0.0, 0.0], &mut Random::seeded(10)) > 0);
    assert!(run(&spec).to_string().contains("Clipped to |ki|, |kd| ≤ 50"));
}

#[test]
fn a_decay_rate_keeps_the_gains_that_stabilize_the_shifted_loop() {
    // With s − 0.5 for s, e^(−s)/(2s + 3) becomes e^0.5·e^(−s)/(2s + 2).
    let set = answer("plant exp(-s)/(2*s + 3)\ncontroller p\nfind stabilizing_set(decay_rate = 0.5)");
    let shifted = Plant::new(&[0.5f64.exp()], &[2.0, 2.0], 1.0);
    assert!(confirm(&shifted, &set, [0.0; 3], &mut Random::seeded(11)) > 0);
}
