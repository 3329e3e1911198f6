//! The rules that a region rests on: reasons, charts, trees, polygons, and that all of a polygon passes.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rug::Rational;

use super::plain_loop::{LAG, Need, SLACK, Sampled, lines, loops};
use super::{assert_rejected, decimal, decimals, feedback, problem, seeded, work};
use crate::Spec;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::Checked;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::objective::region_question;
use crate::trusted::kernel::regions::{
    Band, Chart, Exclusion, Node, Question, Reason, Scaling, Test, Tree, are_apart, cover,
};
use crate::trusted::model::{Feedback, Goal, Tunable};

fn ask<T>(opening: &str, use_it: impl FnOnce(&Question) -> T) -> T {
    let text = format!("find region\n{opening}");
    let spec = Spec::parse(&text).unwrap();
    let problem = problem(&text);
    let context = spec.source.context(&problem);
    let Goal::Region(goal) = &problem.objectives[0].goal else { panic!("{text} asks for no region") };
    use_it(&region_question(&Space::new(&context), goal).unwrap())
}

/// The test that the first requirement is broken or, without one, that the loop is not stable.
fn test(opening: &str, change: Option<&str>) -> Checked<Test> {
    ask(opening, |question| {
        let demand = if question.demands.is_empty() { None } else { Some(0) };
        let reason = Reason { plant: None, demand, change: change.map(decimal) };
        let sizes = vec![Interval::exactly(100.0); question.nominal.controller().free().len()];
        question.test(&reason, &question.nominal, &Chart::near(&question.nominal, &sizes), &mut work(53))
    })
}

fn cell(ranges: &[[f64; 2]]) -> Vec<Interval<f64>> {
    ranges.iter().map(|[low, high]| Interval::new(*low, *high)).collect()
}

/// It is stable for 0 < kp < π/2, and crosses over at ω = kp.
const INTEGRATOR: &str = "plant exp(-s)/s\ncontroller p\n";

#[test]
fn a_reason_rules_out_only_cells_that_fail_and_only_at_a_point_that_shows_it() {
    let mut wrong = Vec::new();
    for (requirement, change, range, point, expected) in [
        ("stable", None, [-1.0, 0.0], [9.0, 0.0], true),
        ("stable", None, [-1.0, 0.001], [9.0, 0.0], false),
        ("stable", None, [1.7, 2.0], [0.1, 1.63], true),
        ("stable", None, [1.5, 2.0], [0.1, 1.63], false),
        ("stable", None, [1.7, 2.0], [0.1, 4.5], false),
        // A root on the left shows nothing.
        ("stable", None, [0.99, 1.01], [-0.32, 1.34], false),
        ("stable", None, [1.7, 2.0], [0.0, 1.63], false),
        ("peak_sensitivity <= 2", None, [0.8, 1.2], [0.0, 1.3], true),
        ("peak_sensitivity <= 2", None, [0.6, 1.2], [0.0, 1.3], false),
        ("peak_sensitivity <= 2", None, [0.8, 1.2], [0.0, 4.0], false),
        ("peak_sensitivity <= 2", None, [0.49, 0.51], [-0.794, 0.77], false),
        ("peak_complementary <= 1.2", None, [0.9, 1.2], [0.0, 1.3], true),
        ("peak_complementary <= 1.2", None, [0.5, 1.2], [0.0, 1.3], false),
        // Both ends break the bound at this frequency, and the gains between them do not.
        ("peak_complementary <= 0.5", None, [-3.0, 3.0], [0.0, 1.0], false),
        ("peak_control <= 2", None, [1.0, 1.2], [0.0, 1.3], true),
        ("peak_control <= 2", None, [0.5, 1.2], [0.0, 1.3], false),
        ("peak_load <= 4", None, [0.1, 0.2], [0.0, 0.0], true),
        ("peak_load <= 4", None, [0.1, 0.3], [0.0, 0.0], false),
        ("disk_margin >= 1", None, [0.8, 1.2], [0.0, 1.3], true),
        ("disk_margin >= 1", None, [0.3, 1.2], [0.0, 1.3], false),
        ("bandwidth >= 0.5", None, [0.1, 0.2], [0.0, 0.5], true),
        ("bandwidth >= 0.5", None, [0.1, 0.2], [0.0, 0.51], false),
        ("bandwidth >= 0.5", None, [0.1, 0.2], [0.1, 0.5], false),
        ("bandwidth >= 0.5", None, [0.1, 0.4], [0.0, 0.5], false),
        ("bandwidth <= 0.5", None, [0.5, 0.501], [0.0, 0.0], true),
        ("bandwidth <= 0.5", None, [0.2, 0.201], [0.0, 0.0], false),
        ("crossover <= 0.5", None, [0.51, 0.55], [0.0, 0.5], true),
        ("crossover <= 0.5", None, [0.45, 0.55], [0.0, 0.4], false),
        ("crossover <= 0.5", None, [0.5, 0.55], [0.0, 0.5], false),
        ("crossover >= 0.5", None, [0.3, 0.31], [0.0, 0.0], true),
        ("crossover >= 0.5", None, [0.3, 0.51], [0.0, 0.0], false),
        ("kp <= 1", None, [1.01, 2.0], [0.0, 0.0], true),
        ("kp <= 1", None, [1.0, 2.0], [0.0, 0.0], false),
        ("kp >= 1", None, [0.0, 0.99], [0.0, 0.0], true),
        ("kp >= 1", None, [0.0, 1.0], [0.0, 0.0], false),
        ("gain_margin >= 2", Some("1.99"), [0.85, 1.0], [0.1, 1.63], true),
        ("gain_margin >= 2", Some("1.99"), [0.78, 1.0], [0.1, 1.63], false),
        ("gain_margin <= 2", None, [0.5, 0.51], [0.0, 0.0], true),
        ("gain_margin <= 2", None, [0.5, 0.8], [0.0, 0.0], false),
        ("phase_margin >= 45", Some("44.9"), [0.9, 1.0], [0.05, 0.87], true),
        ("phase_margin >= 45", Some("44.9"), [0.78, 1.0], [0.05, 0.87], false),
        ("delay_margin >= 1", Some("0.99"), [0.85, 1.0], [0.05, 0.82], true),
        ("delay_margin >= 1", Some("0.99"), [0.78, 1.0], [0.05, 0.82], false),
        ("decay_rate >= 0.5", Some("0.49"), [0.1, 0.29], [9.0, 0.0], true),
        ("decay_rate >= 0.5", Some("0.49"), [0.1, 0.31], [9.0, 0.0], false),
    ] {
        let test = test(&format!("{INTEGRATOR}require {requirement}"), change).unwrap();
        if test.rules_out(&cell(&[range]), point) != expected {
            wrong.push(format!("{requirement} on {range:?} at {point:?}"));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_cell_across_ki_0_is_not_unstable() {
    let test = test("plant exp(-s)/(s + 1)\ncontroller pi", None).unwrap();
    assert!(test.rules_out(&cell(&[[0.1, 0.5], [-0.1, 0.0]]), [9.0, 0.0]));
    for point in [[9.0, 0.0], [1e-9, 0.0], [0.01, 0.0], [0.01, 0.01]] {
        assert!(!test.rules_out(&cell(&[[0.1, 0.5], [-0.1, 1e-12]]), point), "{point:?}");
    }
}

#[test]
fn a_change_must_lie_within_a_margin_that_is_to_be_kept() {
    const BEYOND: &str = "not within its margin";
    for (requirement, change, reason) in [
        ("gain_margin >= 2", "2", BEYOND),
        ("gain_margin >= 2", "0.9", BEYOND),
        ("gain_margin_down <= 0.5", "0.5", BEYOND),
        ("gain_margin_down <= 0.5", "1.1", BEYOND),
        ("phase_margin >= 45", "45", BEYOND),
        ("phase_margin >= 45", "-46", BEYOND),
        ("delay_margin >= 1", "1", BEYOND),
        ("delay_margin >= 1", "-0.5", BEYOND),
        ("decay_rate >= 0.5", "0.5", BEYOND),
        ("gain_margin <= 2", "1.5", "only a margin that must be kept"),
        ("peak_sensitivity <= 2", "1.5", "does not suit"),
    ] {
        assert_rejected(test(&format!("{INTEGRATOR}require {requirement}"), Some(change)), reason);
    }
    assert_rejected(test(&format!("{INTEGRATOR}require decay_rate >= 0.5"), None), "does not suit");
}

#[test]
fn a_lower_gain_margin_rules_out_small_gains() {
    // It is stable for kp > 1.
    let test = test("plant 1/(s - 1)\ncontroller p\nrequire gain_margin_down <= 0.5", Some("0.51")).unwrap();
    assert!(test.rules_out(&cell(&[[1.0, 1.9]]), [9.0, 0.0]));
    assert!(!test.rules_out(&cell(&[[1.0, 2.0]]), [9.0, 0.0]));
}

/// Each kind of reason: what is required, and the change.
const REASONS: [(&[Need], Option<&str>); 14] = [
    (&[], None),
    (&[("peak_sensitivity", "<=", 1.5)], None),
    (&[("peak_complementary", "<=", 1.2)], None),
    (&[("peak_control", "<=", 1.5)], None),
    (&[("peak_load", "<=", 0.9)], None),
    (&[("disk_margin", ">=", 1.0)], None),
    (&[("bandwidth", ">=", 0.5)], None),
    (&[("crossover", "<=", 0.3)], None),
    (&[("ki", ">=", 0.2)], None),
    (&[("gain_margin", ">=", 3.0)], Some("2.99")),
    (&[("phase_margin", ">=", 60.0)], Some("59.9")),
    (&[("delay_margin", ">=", 3.0)], Some("2.99")),
    (&[("decay_rate", ">=", 0.1)], Some("0.099")),
    (&[("crossover", ">=", 0.3)], None),
];

#[test]
fn no_gains_pass_in_a_cell_that_is_ruled_out() {
    for (needs, change) in REASONS {
        let ruled_out = Cell::new(0);
        let cells = prop::collection::vec((-0.5..2.0, -0.2..0.8, 0.005..0.1), 40);
        let outcome = TestRunner::new(seeded(4)).run(&(loops(), cells), |(sampled, cells)| {
            let test =
                test(&format!("{}controller pi\n{}", sampled.plant_line(), lines(needs)), change).unwrap();
            // A rule for one loop does not look at the point.
            let steps = if matches!(test, Test::Enclosed { .. }) { 0 } else { 40 };
            for (kp, ki, width) in cells {
                let cell = cell(&[[kp, kp + width], [ki, ki + width]]);
                let is_shown_at = |step: i32| {
                    let omega = f64::from(step) / 20.0;
                    [-0.1, 0.0, 0.001, 0.1, 9.0].iter().any(|re| test.rules_out(&cell, [*re, omega]))
                };
                if !(0..=steps).any(is_shown_at) {
                    continue;
                }
                ruled_out.set(ruled_out.get() + 1);
                for [across, up] in [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0], [0.5, 0.5]] {
                    let tuned = Sampled { kp: kp + across * width, ki: ki + up * width, ..sampled };
                    assert!(!tuned.passes(needs, -SLACK), "{needs:?}: {tuned:?}");
                }
            }
            Ok(())
        });
        outcome.unwrap();
        assert!(ruled_out.get() >= 5, "{needs:?} rules out only {} cells", ruled_out.get());
    }
}

fn scaling(sizes: &str, powers: &[u32], is_fast: bool) -> Scaling {
    Scaling { sizes: decimals(sizes), powers: powers.to_vec(), is_fast }
}

#[test]
fn charts_need_each_gain_to_grow() {
    let feedback = Feedback::Continuous(Box::new(feedback("1/(s + 1)", "pi")));
    assert_eq!(Chart::all(&feedback, &scaling("2 3", &[1, 2], true)).unwrap().len(), 5);
    for (sizes, powers) in [
        ("2", &[1, 1][..]),
        ("2 3", &[1]),
        ("2 0", &[1, 1]),
        ("2 -3", &[1, 1]),
        ("2 3", &[1, 0]),
        ("2 3", &[1, 999]),
    ] {
        assert_rejected(Chart::all(&feedback, &scaling(sizes, powers, false)), "do not all grow");
    }
}

#[test]
fn a_chart_of_large_gains_refuses_reasons_that_need_a_bounded_cell() {
    for (requirement, is_fast, reason) in [
        ("peak_sensitivity <= 2", true, "a fast chart has a delay"),
        ("gain_margin <= 2", false, "does not suit its chart"),
        ("bandwidth >= 1", true, "does not suit its chart"),
    ] {
        ask(&format!("{INTEGRATOR}require {requirement}"), |question| {
            let charts = question.charts(&scaling("2", &[1], is_fast), None).unwrap();
            let broken = Reason { demand: Some(0), ..Reason::default() };
            assert_rejected(question.test(&broken, &question.nominal, &charts[1], &mut work(53)), reason);
        });
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn some_chart_reaches_any_gains(
        shares in [-1.0..1.0f64, -1.0..1.0, -1.0..1.0],
        decades in [0..6, 0..6, 0..6],
        powers in [1..4u32, 1..4, 1..4],
        is_fast: bool,
    ) {
        let gains = [0, 1, 2].map(|axis| shares[axis] * 10f64.powi(decades[axis]));
        let [kp, ki, kd] = gains;
        let growing = if is_fast { [kp + 0.5 * ki, ki, kd + 0.5 * kp] } else { gains };
        let sizes = [2.0, 30.0, 5.0];
        let feedback = Feedback::Continuous(Box::new(feedback("1/(s + 1)^3", "pid(filter = 0.5)")));
        let charts = Chart::all(&feedback, &scaling("2 30 5", &powers, is_fast)).unwrap();

        // The gain that needs the smallest ε decides the face.
        let needed =
            [0, 1, 2].map(|axis| (sizes[axis] / growing[axis].abs()).powf(1.0 / f64::from(powers[axis])));
        let face = (0..3).min_by(|a, b| needed[*a].total_cmp(&needed[*b])).unwrap();
        let small = needed[face];
        let mut chart = &charts[0];
        let mut point = gains;
        if small < 1.0 {
            chart = &charts[1 + 2 * face + usize::from(growing[face] < 0.0)];
            point = [0, 1, 2].map(|axis| growing[axis] * small.powi(powers[axis] as i32) / sizes[axis]);
            point[face] = small;
        }
        let reached = chart.unknowns_at(&point.map(Interval::exactly));
        for axis in 0..3 {
            prop_assert!(chart.cell[axis].low <= point[axis] && point[axis] <= chart.cell[axis].high);
            prop_assert!((reached[axis].low - gains[axis]).abs() < 1e-7, "{:?}", reached);
        }
    }
}

/// The open cells of a tree over the gains of a PI up to 1.
fn open_cells(tree: Tree) -> Checked<Vec<Vec<Interval<f64>>>> {
    let proof = Exclusion { trees: vec![tree], ..Exclusion::default() };
    ask("plant 1/s\ncontroller pi", |question| {
        question.open_cells(&proof, Some(&decimal("1")), &mut work(53))
    })
}

#[test]
fn a_tree_must_cover_its_box() {
    let read = |text: &str| Tree::try_from(text.to_owned());
    assert_eq!(open_cells(read("0|0.5 ? 1|-2e-1 ? ?").unwrap()).unwrap().len(), 3);
    for (text, reason) in [
        ("0|0.5 ?", "lacks a leaf"),
        ("0|0.5 ? ? ?", "a node too many"),
        ("0|1 ? ?", "outside its cell"),
        ("0|0.5 0|0.6 ? ? ?", "outside its cell"),
        ("2|0 ? ?", "outside its cell"),
        ("0@1,0", "is not listed"),
    ] {
        assert_rejected(open_cells(read(text).unwrap()), reason);
    }
    for text in ["", "?  ?", "0|NaN ? ?", "0|inf ? ?", "-1|0 ? ?", "0@1", "0@inf,0", "x"] {
        assert!(read(text).unwrap_err().contains("no node"), "{text}");
    }
}

/// Cuts the cell at each of the shares, half of which go to each part.
fn grow(cell: [[f64; 2]; 2], cuts: &[(usize, f64)], nodes: &mut Vec<Node>) {
    let Some((&(axis, share), rest)) = cuts.split_first() else { return nodes.push(Node::Open) };
    let at = cell[axis][0] + share * (cell[axis][1] - cell[axis][0]);
    nodes.push(Node::Cut { axis, at });
    let (first, second) = rest.split_at(rest.len() / 2);
    for (moved_end, cuts) in [(1, first), (0, second)] {
        let mut part = cell;
        part[axis][moved_end] = at;
        grow(part, cuts, nodes);
    }
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn each_point_lies_in_one_leaf_and_no_node_can_be_spared(
        cuts in prop::collection::vec((0..2usize, 0.05..0.95), 1..20),
        points in prop::collection::vec([-1.0..1.0, -1.0..1.0], 30),
        spared: prop::sample::Index,
    ) {
        let mut nodes = Vec::new();
        grow([[-1.0, 1.0]; 2], &cuts, &mut nodes);
        let read_back = Tree::try_from(String::from(Tree(nodes.clone()))).unwrap();
        prop_assert_eq!(&read_back.0, &nodes);
        let cells = open_cells(read_back).unwrap();
        for point in points {
            let holds_it =
                |cell: &&Vec<Interval<f64>>| cell.iter().zip(point).all(|(it, x)| it.low <= x && x < it.high);
            prop_assert_eq!(cells.iter().filter(holds_it).count(), 1);
        }
        nodes.remove(spared.index(nodes.len()));
        prop_assert!(open_cells(Tree(nodes)).is_err());
    }
}

type Outline = Vec<[f64; 2]>;

fn band(vertices: &[[f64; 2]]) -> Checked<Band> {
    Band::of(&vertices.iter().map(|vertex| vertex.map(|x| decimal(&x.to_string()))).collect())
}

fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Band {
    band(&[[left, bottom], [right, bottom], [right, top], [left, top]]).unwrap()
}

fn exactly(pair: [f64; 2]) -> [Rational; 2] {
    pair.map(|x| Rational::from_f64(x).unwrap())
}

#[test]
fn a_polygon_must_be_simple_and_anticlockwise() {
    let dented = [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 1.0], [0.0, 2.0]];
    assert_eq!(band(&dented).unwrap().area(), 6);
    for (vertices, reason) in [
        (&[][..], "lacks a chain"),
        (&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]], "lacks a chain"),
        (&[[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]], "lacks a chain"),
        (&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]], "chains meet"),
        (&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]], "chains meet"),
        (&[[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 0.0], [0.0, 2.0]], "chains meet"),
        (&[[0.0, 0.0], [2.0, 0.0], [1.0, 1.0], [0.0, 1.0]], "doubles back"),
        (&[[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [1.0, 2.0], [2.0, 3.0], [0.0, 3.0]], "doubles back"),
    ] {
        assert_rejected(band(vertices), reason);
    }
}

#[test]
fn polygons_may_touch_and_cover_a_cell_only_without_a_gap() {
    let beside = |across, up| [rectangle([0.0, 2.0], [0.0, 2.0]), rectangle(across, up)];
    for (across, up, apart, covers) in [
        ([2.0, 4.0], [0.0, 2.0], true, true),
        ([1.5, 4.0], [0.0, 2.0], false, true),
        ([2.125, 4.0], [0.0, 2.0], true, false),
        ([2.0, 2.5], [0.0, 2.0], true, false),
        ([2.0, 4.0], [0.75, 2.0], true, false),
        ([2.0, 4.0], [0.0, 1.25], true, false),
        ([0.0, 4.0], [2.0, 3.0], true, false),
        ([0.5, 1.0], [0.5, 1.0], false, false),
    ] {
        let bands = beside(across, up);
        assert_eq!(are_apart(&bands), apart, "{across:?} by {up:?}");
        assert_eq!(cover(&bands, &exactly([1.0, 3.0]), &exactly([0.5, 1.5])), covers, "{across:?} by {up:?}");
    }
    // The corners are inside, and the dent reaches in between them.
    let dented = band(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [2.0, 1.0], [0.0, 3.0]]).unwrap();
    assert!(!cover(&[dented], &exactly([1.0, 3.0]), &exactly([0.5, 1.5])));
}

fn outlines() -> impl Strategy<Value = Outline> {
    (0..5, 0..6, prop::collection::vec((0..3, 1..6), 2..6)).prop_map(|(left, floor, columns)| {
        let mut lower = Vec::new();
        let mut upper = Vec::new();
        for (x, (bottom, height)) in (left..).zip(columns) {
            lower.push([x, floor + bottom].map(f64::from));
            upper.insert(0, [x, floor + bottom + height].map(f64::from));
        }
        [lower, upper].concat()
    })
}

fn edges(outline: &[[f64; 2]]) -> impl Iterator<Item = (&[f64; 2], &[f64; 2])> {
    outline.iter().zip(outline.iter().cycle().skip(1))
}

/// Whether a ray upwards crosses an odd number of edges.
pub(super) fn is_inside(outline: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let is_crossed = |([x0, y0], [x1, y1]): &(&[f64; 2], &[f64; 2])| {
        (*x0 <= x) != (*x1 <= x) && y < y0 + (x - x0) / (x1 - x0) * (y1 - y0)
    };
    edges(outline).filter(is_crossed).count() % 2 == 1
}

pub(super) fn area(outline: &[[f64; 2]]) -> f64 {
    edges(outline).map(|([x0, y0], [x1, y1])| x0 * y1 - x1 * y0).sum::<f64>() / 2.0
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn polygons_agree_with_counting_crossings(
        outlines in [outlines(), outlines()],
        points in prop::collection::vec([0.0..9.0f64, 0.0..12.0], 60),
    ) {
        let bands = outlines.each_ref().map(|outline| band(outline).unwrap());
        prop_assert_eq!(bands[0].area().to_f64(), area(&outlines[0]));
        let holders = |point| outlines.iter().filter(|outline| is_inside(outline, point)).count();
        for [x, y] in points {
            prop_assert_eq!(bands[0].holds(&exactly([x, y])), is_inside(&outlines[0], [x, y]));
            prop_assert!(holders([x, y]) < 2 || !are_apart(&bands));
            if cover(&bands, &exactly([x, x + 1.0]), &exactly([y, y + 0.5])) {
                for step in 0..=20 {
                    let along = x + f64::from(step) / 20.0;
                    prop_assert!(holders([along, y]) > 0 && holders([along, y + 0.5]) > 0);
                }
            }
        }
    }
}

#[test]
fn an_interval_passes_only_if_all_of_it_does() {
    let over_a_box = "let K in [1, 2]\nplant K*exp(-s)/s\ncontroller p\n";
    for (opening, requirement, ends, passes) in [
        (INTEGRATOR, "stable", ["0.01", "1.57"], true),
        (INTEGRATOR, "stable", ["0", "1"], false),
        (INTEGRATOR, "stable", ["1", "1.571"], false),
        (INTEGRATOR, "stable", ["2", "3"], false),
        (INTEGRATOR, "gain_margin >= 2", ["0.01", "0.785"], true),
        (INTEGRATOR, "gain_margin >= 2", ["0.01", "0.786"], false),
        (INTEGRATOR, "crossover >= 0.5", ["0.51", "1"], true),
        (INTEGRATOR, "crossover >= 0.5", ["0.49", "1"], false),
        (over_a_box, "stable", ["0.01", "0.78"], true),
        (over_a_box, "stable", ["0.01", "0.79"], false),
    ] {
        let ends = ends.map(decimal);
        let outcome = ask(&format!("{opening}require {requirement}"), |question| {
            question.passes_between(ends.each_ref(), &[], &mut work(53))
        });
        assert_eq!(outcome.is_ok(), passes, "{requirement} on {ends:?}: {outcome:?}");
    }
}

#[test]
fn a_polygon_does_not_pass_around_an_island_that_fails() {
    // The first island is unstable, and the second is stable throughout.
    for (plant, requirement) in [("1/(s - 0.01)", "stable"), ("1/(s + 1)", "kp >= 0.01")] {
        let opening = format!(
            "tune a in [-1, 1]\ntune b in [-1, 1]\n\
             plant {plant}\ncontroller p(kp = a^2 + b^2)\nrequire {requirement}"
        );
        ask(&opening, |question| {
            let outcome = |across| question.passes_in(&rectangle(across, [-0.8, 0.9]), &[], &mut work(53));
            assert!(outcome([0.2, 0.9]).is_ok(), "{requirement}");
            assert!(outcome([-0.5, 0.9]).is_err(), "{requirement}");
        });
    }
}

#[test]
fn a_polygon_passes_as_its_samples_do() {
    let needs = [("peak_sensitivity", "<=", 1.6)];
    let mut accepted = 0;
    ask(&format!("{}controller pi\n{}", LAG.plant_line(), lines(&needs)), |question| {
        for left in [-0.25, 0.0, 0.25, 0.5] {
            for top in [0.125, 0.25, 0.375, 0.5] {
                let outline =
                    [[left, 0.0625], [left + 0.25, 0.0625], [left + 0.25, top], [left, top + 0.0625]];
                // The gains that pass are a convex set here, so the vertices tell.
                let expected = outline.iter().all(|&[kp, ki]| Sampled { kp, ki, ..LAG }.passes(&needs, 0.0));
                let outcome = question.passes_in(&band(&outline).unwrap(), &[], &mut work(53));
                assert_eq!(outcome.is_ok(), expected, "{outline:?}: {outcome:?}");
                accepted += usize::from(expected);
            }
        }
    });
    assert!((3..13).contains(&accepted), "{accepted}");
}
