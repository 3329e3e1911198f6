//! Running specs, and reading the numbers of JSON reports.

use pidcert::{Report, Spec, Status};
use serde_json::Value;

pub type Polygon = Vec<[f64; 2]>;

pub fn run(spec: &str) -> Report {
    Spec::parse(spec).and_then(|spec| spec.run()).unwrap_or_else(|error| panic!("{error}, in\n{spec}"))
}

pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}, in\n{text}"))
}

/// The certificate of a spec that is decided, once it has been verified.
pub fn certified(spec: &str) -> Value {
    let report = run(spec);
    assert_ne!(report.verdict(), Status::Undecided, "{spec}\n{report}");
    let certificate = report.certificate();
    let verification = pidcert::verify(certificate.as_bytes()).unwrap();
    assert_eq!(verification.verdict(), Some(report.verdict()), "{spec}\n{verification}");
    json(&certificate)
}

/// The first result of a spec, once its certificate has been verified.
pub fn answer(spec: &str) -> Value {
    certified(spec)["results"][0].take()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

pub fn number(value: &Value) -> f64 {
    value.as_str().and_then(|digits| digits.parse().ok()).unwrap_or_else(|| panic!("{value} is no decimal"))
}

pub fn pair(value: &Value) -> [f64; 2] {
    [number(&value[0]), number(&value[1])]
}

/// Whether an enclosure holds a value that was computed in floating point.
pub fn encloses(enclosure: &Value, value: f64) -> bool {
    let ([low, high], rounding) = (pair(enclosure), 1e-12 * value.abs());
    low - rounding <= value && value <= high + rounding
}

pub fn polygons(value: &Value) -> Vec<Polygon> {
    list(value).iter().map(|polygon| list(polygon).iter().map(pair).collect()).collect()
}

fn turns(polygon: &Polygon, [x, y]: [f64; 2]) -> impl Iterator<Item = f64> {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    edges.map(move |(a, b)| (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]))
}

pub fn area(polygon: &Polygon) -> f64 {
    turns(polygon, polygon[0]).sum::<f64>() / 2.0
}

/// For an anticlockwise polygon. Its edge counts as inside.
pub fn contains(polygon: &Polygon, point: [f64; 2]) -> bool {
    turns(polygon, point).all(|turn| turn >= -1e-10 * area(polygon))
}

/// The results of a spec with some names set. It is a complaint if any is undecided.
pub fn decided(spec: &str, set: &[(String, String)]) -> Result<Vec<Value>, String> {
    let with_settings = |spec| set.iter().fold(spec, |spec: Spec, (name, value)| spec.set(name, value));
    let report = Spec::parse(spec).map(with_settings).and_then(|spec| spec.run());
    let report = report.map_err(|error| format!("{spec}{set:?}: {error}"))?;
    let results = list(&json(&report.to_json())["results"]).to_vec();
    let is_open = |result: &&Value| result["status"] == "undecided";
    let has_no_gains = results.iter().any(|it| it["objective"] == "optimum" && it["status"] == "refuted");
    match results.iter().find(is_open) {
        Some(result) if !has_no_gains => Err(format!("{spec}{set:?}: {result}")),
        _ => Ok(results),
    }
}

/// A complaint about a spec, unless something holds.
pub fn expect(holds: bool, spec: &str, complaint: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("{spec}{}", complaint())) }
}
