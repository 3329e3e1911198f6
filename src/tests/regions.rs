//! Whole regions and optima, held against loops that are sampled in floating point.

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use super::plain_loop::{LAG, Need, SLACK, Sampled, lines, loops, number, results};
use super::region_rules::{area, is_inside};
use super::seeded;

type Point = [f64; 2];

/// The first result, which must be proved.
#[track_caller]
fn proved(text: &str) -> Value {
    let result = results(text).swap_remove(0);
    assert_eq!(result["status"], "proved", "{text}\n{result}");
    result
}

struct Region {
    text: String,
    result: Value,
    inner: Vec<Vec<Point>>,
    outer: Vec<Vec<Point>>,
}

impl Region {
    #[track_caller]
    fn new(opening: &str) -> Self {
        let text = format!("find region\n{opening}");
        let result = proved(&text);
        let [inner, outer] = ["inner", "outer"].map(|field| {
            let polygons: Vec<Vec<[Value; 2]>> = serde_json::from_value(result[field].clone()).unwrap();
            polygons
                .iter()
                .map(|it| it.iter().map(|vertex| vertex.each_ref().map(number)).collect())
                .collect()
        });
        Self { text, result, inner, outer }
    }

    fn holds(&self, point: Point) -> bool {
        self.inner.iter().any(|polygon| is_inside(polygon, point))
    }

    fn excludes(&self, point: Point) -> bool {
        !self.outer.iter().any(|polygon| is_inside(polygon, point))
    }

    /// Tries points just beside the vertices, and a grid. `passes` takes a point and the slack on the bounds.
    #[track_caller]
    fn assert_agrees(&self, gap: f64, passes: impl Fn(Point, f64) -> bool) {
        let text = &self.text;
        let [inner, outer] = [&self.inner, &self.outer].map(|all| all.iter().map(|it| area(it)).sum::<f64>());
        assert!(inner <= outer && outer <= inner * (1.0 + gap), "{text}: {inner} and {outer}");

        let vertices = [self.inner.concat(), self.outer.concat()].concat();
        let [width, height] = [0, 1].map(|axis| vertices.iter().map(|it| it[axis].abs()).fold(0.0, f64::max));
        let mut points = Vec::new();
        for [x, y] in vertices.iter().step_by(1 + vertices.len() / 40) {
            for [right, up] in [[1.0, 1.3], [1.0, -1.3], [-1.0, 1.3], [-1.0, -1.3]] {
                points.push([x + right * width / 1e3, y + up * height / 1e3]);
            }
        }
        for across in -5..5 {
            for up in -5..5 {
                points
                    .push([width * (f64::from(across) + 0.51) / 4.0, height * (f64::from(up) + 0.52) / 4.0]);
            }
        }

        let window = self.result.get("window").map_or(f64::INFINITY, number);
        let mut inside = 0;
        let mut outside = 0;
        for point in points {
            if self.holds(point) {
                assert!(passes(point, SLACK), "{text}{point:?} fails");
                inside += 1;
            } else if self.excludes(point) && point.iter().all(|gain| gain.abs() < window) {
                assert!(!passes(point, -SLACK), "{text}{point:?} passes");
                outside += 1;
            }
        }
        assert!(inside >= 10 && outside >= 10, "{text}{inside} points inside and {outside} outside");
        let recommended =
            |axis| number(&self.result["recommended"][self.result["free"][axis].as_str().unwrap()]);
        assert!(self.holds([0usize, 1].map(recommended)), "{text}");
    }
}

#[test]
fn a_region_may_have_a_hole() {
    let region =
        Region::new("tune a in [-1, 1]\ntune b in [-1, 1]\nplant 1/(s - 1)\ncontroller 4*(a^2 + b^2)\n");
    assert!(region.excludes([0.0, 0.0]) && region.result["clipped"] == false);
    assert!([[0.7, 0.0], [-0.7, 0.0], [0.0, 0.7], [0.0, -0.7]].iter().all(|point| region.holds(*point)));
    region.assert_agrees(0.02, |[a, b], _| a.abs() <= 1.0 && b.abs() <= 1.0 && a.hypot(b) > 0.5);
}

#[test]
fn a_region_may_be_in_two_pieces() {
    let region = Region::new("tune a in [-2, 2]\ntune b in [-1, 1]\nplant 1/(s - 1)\ncontroller a^2 - b^2\n");
    assert!(region.holds([1.7, 0.0]) && region.holds([-1.7, 0.0]));
    assert!(region.outer.iter().flatten().all(|[a, _]| a.abs() > 0.9));
    region.assert_agrees(0.02, |[a, b], _| a.abs() <= 2.0 && b.abs() <= 1.0 && a * a - b * b > 1.0);
}

#[test]
fn an_unbounded_region_says_where_it_is_clipped() {
    let needs = [("peak_sensitivity", "<=", 1.5)];
    let plain = Sampled { delay: 0.0, ..LAG };
    let region = Region::new(&format!("plant 1/(s + 1)\ncontroller pi\n{}", lines(&needs)));
    assert!(region.result["clipped"] == true && region.result["window"].is_string());
    region.assert_agrees(0.02, |[kp, ki], slack| Sampled { kp, ki, ..plain }.passes(&needs, slack));
}

#[test]
fn an_empty_region_is_refuted_and_one_that_is_just_there_is_not() {
    // The gain margin is π/(2·kp), so kp ≤ 0.7854.
    for (controller, least, status) in
        [("p", 0.78, "proved"), ("p", 0.79, "refuted"), ("pi", 0.79, "refuted")]
    {
        let requirements = format!("require gain_margin >= 2\nrequire kp >= {least}");
        for objective in ["region", "optimum(maximize = kp)"] {
            let text = format!("find {objective}\nplant exp(-s)/s\ncontroller {controller}\n{requirements}");
            let result = &results(&text)[0];
            assert_eq!(result["status"], status, "{text}\n{result}");
            assert_eq!(result["recommended"].is_null(), status == "refuted", "{text}");
        }
    }
}

#[test]
fn a_region_over_a_box_is_what_all_plants_share() {
    let needs = [("peak_sensitivity", "<=", 1.7)];
    let opening = format!("let K in [0.8, 1.2]\nplant K*exp(-s)/(s + 1)\ncontroller pi\n{}", lines(&needs));
    Region::new(&opening).assert_agrees(0.1, |[kp, ki], slack| {
        [0.8, 1.0, 1.2].into_iter().all(|gain| Sampled { gain, kp, ki, ..LAG }.passes(&needs, slack))
    });
}

#[test]
fn a_stabilizing_set_with_a_filter_is_the_region_without_requirements() {
    let opening = "plant 1/(s + 1)^3\ncontroller pid(kp = 1, filter = 0.5)\n";
    let region = Region::new(opening);
    let filtered = Sampled { delay: 0.0, order: 3, kp: 1.0, filter: 0.5, ..LAG };
    region.assert_agrees(0.02, |[ki, kd], _| Sampled { ki, kd, ..filtered }.passes(&[], 0.0));
    let set = proved(&format!("find stabilizing_set\n{opening}"));
    assert_eq!([&set["inner"], &set["outer"]], [&region.result["inner"], &region.result["outer"]]);
}

/// Slow gains meet each of these but the last three, which fast ones meet.
const NEEDS: [Need; 11] = [
    ("peak_sensitivity", "<=", 1.6),
    ("peak_complementary", "<=", 1.2),
    ("disk_margin", ">=", 0.8),
    ("gain_margin", ">=", 2.5),
    ("phase_margin", ">=", 50.0),
    ("delay_margin", ">=", 2.0),
    ("crossover", "<=", 0.2),
    ("peak_control", "<=", 2.5),
    ("peak_load", "<=", 1.6),
    ("bandwidth", ">=", 0.2),
    ("decay_rate", ">=", 0.05),
];

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn for_each_measure_values_in_an_interval_pass_and_those_outside_fail(sampled in loops()) {
        for need in NEEDS {
            let text =
                format!("find region\n{}controller pi(kp = 0.3)\n{}", sampled.plant_line(), lines(&[need]));
            let result = proved(&text);
            let [interval] = &result["intervals"].as_array().unwrap()[..] else { panic!("{text}{result}") };
            let [start, from] = [0, 1].map(|end| number(&interval["from"][end]));
            let [to, end] = [0, 1].map(|end| number(&interval["to"][end]));
            let passes = |ki, slack| Sampled { ki, ..sampled }.passes(&[need], slack);
            for share in [0.001, 0.3, 0.6, 0.999] {
                let step = share * (to - from);
                prop_assert!(passes(from + step, SLACK), "{}{}", text, from + step);
                prop_assert!(!passes(start - step, -SLACK) && !passes(end + step, -SLACK), "{}{}", text, step);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn gains_in_an_inner_polygon_pass_and_those_outside_the_outer_fail(
        sampled in loops(),
        need in select(&NEEDS[..5]),
    ) {
        let region = Region::new(&format!("{}controller pi\n{}", sampled.plant_line(), lines(&[need])));
        region.assert_agrees(0.02, |[kp, ki], slack| Sampled { kp, ki, ..sampled }.passes(&[need], slack));
    }

    #[test]
    fn no_gains_that_pass_beat_a_bound(sampled in loops(), need in select(&NEEDS[..5])) {
        let opening = format!("{}controller pi\n{}", sampled.plant_line(), lines(&[need]));
        let result = proved(&format!("find optimum(maximize = ki)\n{opening}"));
        let [kp, ki] = ["kp", "ki"].map(|gain| number(&result["recommended"][gain]));
        let bound = number(&result["bound"]);
        prop_assert!(Sampled { kp, ki, ..sampled }.passes(&[need], SLACK), "{}", opening);
        prop_assert!(ki <= bound && bound <= 1.01 * ki, "{}", result);
        for step in -20..60 {
            for excess in [1.0, 1.05, 2.0] {
                let rival = Sampled { kp: kp * f64::from(step) / 20.0, ki: bound * excess, ..sampled };
                prop_assert!(!rival.passes(&[need], -SLACK), "{}{:?}", opening, rival);
            }
        }
    }

    #[test]
    fn a_tuned_name_is_optimized_and_what_follows_is_about_its_value(sampled in loops()) {
        let need = ("phase_margin", ">=", 60.0);
        let opening =
            format!("tune Ti in [0.2, 20]\n{}controller ideal(kc = 0.3, ti = Ti)\n", sampled.plant_line());
        let text = format!("find optimum(maximize = bandwidth)\nfind disk_margin\n{opening}{}", lines(&[need]));
        let found = results(&text);
        prop_assert!(found.iter().all(|result| result["status"] == "proved"), "{}{:?}", text, found);

        let with = |ti: f64| Sampled { ki: 0.3 / ti, ..sampled };
        let tuned = with(number(&found[0]["recommended"]["Ti"]));
        for (result, measure) in found.iter().zip(["bandwidth", "disk_margin", "phase_margin"]) {
            let ratio = number(&result["value"][0]) / tuned.measure(measure);
            prop_assert!((ratio - 1.0).abs() < SLACK, "{}", result);
        }
        let beaten = [need, ("bandwidth", ">=", number(&found[0]["bound"]))];
        for step in 0..=100 {
            prop_assert!(!with(0.2 * 100f64.powf(f64::from(step) / 100.0)).passes(&beaten, -SLACK), "{}", text);
        }
    }
}
