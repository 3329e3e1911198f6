//! Case analyses over lines that are written out.

use super::polygon::polygon;
use super::{assert_rejected, penniless, work};
use crate::trusted::algebra::Number;
use crate::trusted::kernel::Checked;
use crate::trusted::kernel::sets::Premise::{Side, Slope};
use crate::trusted::kernel::sets::Step::{self, Empty, Inside, Split, Unstable};
use crate::trusted::kernel::sets::{Field, HARD, HalfPlane, Line};

const SQUARE: [[i32; 2]; 4] = [[-1, -1], [2, -1], [2, 2], [-1, 2]];

fn line(parts: [i32; 3], sign: i32, weight: i64) -> Line<f64> {
    Line::exact(parts.map(Number::Whole), sign, weight, &work(53))
}

/// x > 0, y > 0 and x + y < size.
fn triangle(size: i32, offset: i64) -> Field<'static, f64> {
    let mut field = Field::new();
    field.add_plant(&[[0, 1, 0], [0, 0, 1], [size, -1, -1]].map(|parts| line(parts, 1, 1)), offset);
    field
}

fn around(leaf: Step) -> Vec<Step> {
    vec![Split(0), Split(1), Split(2), leaf, Unstable, Unstable, Unstable]
}

fn inside(index: usize) -> Step {
    Inside(index, vec![vec![Side(1)], vec![Side(1), Side(2)], vec![Side(0), Side(2)], vec![Side(0)]])
}

fn check(field: &Field<f64>, steps: &[Step]) -> Checked<()> {
    field.covered(steps, &[polygon(&SQUARE)], &mut work(53))
}

#[test]
fn complete_analyses_are_accepted() {
    assert_eq!(check(&triangle(1, 0), &around(inside(0))), Ok(()));
    assert_eq!(check(&triangle(-1, 0), &around(Empty(vec![Side(0), Side(1), Side(2)]))), Ok(()));
    assert_eq!(check(&triangle(1, 1), &[Unstable]), Ok(()));
}

#[test]
fn each_flaw_is_rejected() {
    let good = around(inside(0));
    for (field, steps, reason) in [
        (triangle(1, 0), good[..6].to_vec(), "leaves a case out"),
        (triangle(1, 0), [&good[..], &[Unstable]].concat(), "steps to spare"),
        (triangle(1, 0), vec![Split(3)], "missing or decided"),
        (triangle(1, 0), vec![Split(0), Split(0)], "missing or decided"),
        (triangle(1, 0), around(Unstable), "may be stable"),
        (triangle(1, -1), good.clone(), "may be stable"),
        (triangle(3, 0), good.clone(), "inequality fails"),
        (triangle(1, 0), around(Empty(vec![Side(0), Side(1), Side(2)])), "inequality fails"),
        (triangle(-1, 0), around(Empty(vec![Side(0), Side(1), Side(2), Side(0)])), "cannot cancel"),
        (triangle(-1, 0), vec![Empty(vec![Side(0), Side(1), Side(2)])], "does not follow"),
        (triangle(1, 0), around(Empty(vec![Side(usize::MAX)])), "does not follow"),
        (triangle(1, 0), around(inside(1)), "vertices is missing"),
        (triangle(1, 0), around(Inside(0, vec![vec![Side(1)]])), "vertices is missing"),
    ] {
        assert_rejected(check(&field, &steps), reason);
    }
    assert_rejected(triangle(1, 1).covered(&[Unstable], &[], &mut penniless()), "budget");
}

#[test]
fn only_edges_with_the_window_on_their_left_need_no_premise() {
    let mut field = triangle(1, 0);
    field.add_window(&2.into(), &work(53));
    let unsupported = |vertices: &[[i32; 2]]| {
        field.covered(&[Inside(0, vec![Vec::new(); 4])], &[polygon(vertices)], &mut work(53))
    };
    assert_eq!(unsupported(&[[-2, -2], [2, -2], [2, 2], [-2, 2]]), Ok(()));
    assert_rejected(unsupported(&[[-2, -2], [-2, 2], [2, 2], [2, -2]]), "cannot cancel");
    assert_rejected(unsupported(&[[-2, -2], [2, -2], [1, 2], [-2, 2]]), "cannot cancel");
    assert_rejected(check(&field, &[Split(3)]), "missing or decided");
}

#[test]
fn a_slope_needs_opposite_signs_on_ascending_lines_of_one_plant() {
    let mut field = Field::new();
    for _ in 0..2 {
        field
            .add_plant(&[(1, HARD), (1, 2), (-1, 2), (1, HARD)].map(|(sign, w)| line([0, 1, 0], sign, w)), 0);
        field.slopes.push(Box::new(|_, _, _| Some(HalfPlane::unknown())));
    }
    let follows = |low, high, second_side| {
        field.premise(Slope(low, high), &[1, 1, second_side, 1, 1, 1, 1, 1]).is_some()
    };
    assert!(follows(1, 2, 1));
    for (low, high, side) in [(1, 2, -1), (1, 2, 0), (2, 1, 1), (1, 6, 1), (0, 2, 1), (2, 3, 1), (1, 8, 1)] {
        assert!(!follows(low, high, side), "{low}, {high}, {side}");
    }
}
