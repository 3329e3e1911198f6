//! The gains that a stabilizing set makes claims about, to hold against another test of stability.

use serde_json::Value;

use super::plant::{Gains, Plant};
use super::random::Random;
use super::report::{Polygon, contains, list, number, pair, polygons};

const GAINS: [&str; 3] = ["kp", "ki", "kd"];

/// Gains, and whether they are said to stabilize.
pub type Claim = (Gains, bool);

fn with(mut gains: Gains, index: usize, value: f64) -> Gains {
    gains[index] = value;
    gains
}

/// Values of one gain near the ends of the intervals and far from them, and whether each is inside.
fn along(intervals: &Value, random: &mut Random) -> Vec<(f64, bool)> {
    let ends: Vec<_> = list(intervals).iter().map(|span| [pair(&span["from"]), pair(&span["to"])]).collect();
    let mut values: Vec<f64> = (0..6).map(|_| random.draw(-10.0..10.0)).collect();
    for &[low, high] in ends.iter().flatten() {
        for distance in [1e-5, random.draw(0.0..0.5)] {
            values.extend([low - distance * low.abs().max(0.01), high + distance * high.abs().max(0.01)]);
        }
    }
    let claim = |x: f64| {
        let inside = ends.iter().any(|[from, to]| from[1] < x && x < to[0]);
        let outside = ends.iter().all(|[from, to]| x < from[0] || to[1] < x);
        (x.is_finite() && (inside || outside)).then_some((x, inside))
    };
    values.into_iter().filter_map(claim).collect()
}

/// Points on rays from the centre, at these multiples of the way to each vertex and to a point of each edge.
fn on_rays(polygon: &Polygon, multiples: [f64; 2], random: &mut Random) -> Polygon {
    let centre = [0, 1].map(|k| polygon.iter().map(|vertex| vertex[k]).sum::<f64>() / polygon.len() as f64);
    let mut points = Vec::new();
    for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        for t in [0.0, random.draw(0.0..1.0)] {
            let point = |far: f64| [0, 1].map(|k| centre[k] + far * (a[k] + t * (b[k] - a[k]) - centre[k]));
            points.extend(multiples.map(point));
        }
    }
    points
}

fn in_the_plane(set: &Value, kp: f64, random: &mut Random) -> Vec<Claim> {
    let (outer, window) = (polygons(&set["outer"]), set.get("window").map_or(f64::INFINITY, number));
    let mut claims = Vec::new();
    for polygon in polygons(&set["inner"]) {
        let points = on_rays(&polygon, [0.998, random.draw(0.0..0.99)], random);
        claims.extend(points.into_iter().map(|[ki, kd]| ([kp, ki, kd], true)));
    }
    let mut others: Polygon = (0..10).map(|_| [random.draw(-5.0..5.0), random.draw(-5.0..5.0)]).collect();
    for polygon in &outer {
        others.extend(on_rays(polygon, [1.002, random.draw(1.01..3.0)], random));
    }
    others.retain(|point| point.iter().all(|gain| gain.abs() < window));
    others.retain(|point| !outer.iter().any(|polygon| contains(polygon, *point)));
    claims.extend(others.into_iter().map(|[ki, kd]| ([kp, ki, kd], false)));
    claims
}

fn of_shape(set: &Value, fixed: Gains, free: &[usize], random: &mut Random) -> Vec<Claim> {
    let mut claims = Vec::new();
    let mut of_one_gain = |intervals, gain| {
        claims.extend(along(intervals, random).into_iter().map(|(x, inside)| (with(fixed, gain, x), inside)));
    };
    if let Some(intervals) = set.get("intervals") {
        of_one_gain(intervals, free[0]);
    }
    for (gain, name) in GAINS.iter().enumerate() {
        set["ranges"].get(name).into_iter().for_each(|intervals| of_one_gain(intervals, gain));
    }
    claims.extend(set["stable"].as_bool().map(|stable| (fixed, stable)));
    if set.get("inner").is_some() {
        claims.extend(in_the_plane(set, fixed[0], random));
    }
    if set["recommended"].is_object() {
        claims.push((GAINS.map(|name| set["recommended"].get(name).map_or(0.0, number)), true));
    }
    if let Some(range) = set.get("kp_range") {
        for slice in list(&set["slices"]) {
            claims.extend(of_shape(slice, with(fixed, 0, number(&slice["kp"])), &free[1..], random));
        }
        // Outside the range nothing works, so try what worked inside it.
        let mut hopeful: Vec<_> = claims.iter().filter(|claim| claim.1).map(|claim| claim.0).collect();
        hopeful.push(free.iter().fold(fixed, |gains, gain| with(gains, *gain, random.draw(-1.0..1.0))));
        for (kp, _) in along(range, random).into_iter().filter(|(_, inside)| !inside) {
            claims.extend((0..3).map(|_| (with(*random.pick(&hopeful), 0, kp), false)));
        }
    }
    claims
}

/// A sample of what a `stabilizing_set` result says. `fixed` holds the gains that are not free.
pub fn claims(set: &Value, fixed: Gains, random: &mut Random) -> Vec<Claim> {
    let free: Vec<_> = (0..3).filter(|gain| list(&set["free"]).contains(&GAINS[*gain].into())).collect();
    of_shape(set, fixed, &free, random)
}

/// Holds a `stabilizing_set` result against the root count, and returns how many stable points it tried.
pub fn confirm(plant: &Plant, set: &Value, fixed: Gains, random: &mut Random) -> usize {
    let claims = claims(set, fixed, random);
    let mut unclear = 0;
    for (gains, said) in &claims {
        match plant.is_stable(*gains) {
            Some(stable) => assert_eq!(stable, *said, "{plant} at {gains:?}, against {set}"),
            None => unclear += 1,
        }
    }
    assert!(2 * unclear < claims.len(), "the root count could not tell for {plant}");
    claims.iter().filter(|claim| claim.1).count()
}
