//! Half-planes that do not meet.

use proptest::prelude::*;
use rug::Float;

use super::{assert_rejected, seeded};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Checked;
use crate::trusted::kernel::sets::{HalfPlane, disjoint};

fn check<R: Real>(rows: &[[i32; 3]]) -> Checked<()> {
    disjoint::<R>(&rows.iter().map(|row| HalfPlane::new(row.map(Interval::whole))).collect::<Vec<_>>())
}

/// Whether some point has c + a·x + b·y > 0 for each row, by exact Fourier–Motzkin elimination.
fn feasible(rows: &[[i32; 3]]) -> bool {
    let eliminate = |rows: Vec<[i32; 3]>, axis: usize| {
        let with = |sign: i32| rows.iter().filter(move |row| row[axis].signum() == sign);
        let sums =
            with(1).flat_map(|p| with(-1).map(move |q| [0, 1, 2].map(|k| p[axis] * q[k] - q[axis] * p[k])));
        sums.chain(with(0).copied()).collect()
    };
    [1, 2].into_iter().fold(rows.to_vec(), eliminate).iter().all(|row| row[0] > 0)
}

#[test]
fn contradictions_are_accepted() {
    for rows in [
        &[[0, 0, 0]][..],
        &[[0, 1, 0], [0, -1, 0]],
        &[[-1, 0, -2], [0, 0, 1]],
        &[[0, 1, 0], [0, 0, 1], [0, -1, -1]],
        &[[0, 1, 1], [-1, -1, -1], [5, 1, 0]],
    ] {
        assert_eq!(check::<Float>(rows), Ok(()), "{rows:?}");
    }
}

#[test]
fn each_hypothesis_is_needed() {
    for (rows, reason) in [
        (&[][..], "cannot cancel"),
        (&[[-1, 1, 0]], "cannot cancel"),
        (&[[-1, 0, 1]], "cannot cancel"),
        (&[[-1, 1, 1], [-1, -1, 1]], "cannot cancel"),
        (&[[1, 0, 0]], "inequality fails"),
        (&[[0, 1, 0], [1, -1, 0]], "inequality fails"),
        (&[[-1, 1, 0], [0, 1, 0]], "inequality fails"),
        (&[[0, 1, 0], [0, 0, 1], [1, -1, -1]], "inequality fails"),
        (&[[1, 1, 0], [1, 1, 0], [1, 1, 0]], "sign of a Farkas multiplier"),
    ] {
        assert_rejected(check::<Float>(rows), reason);
    }
}

#[test]
fn enclosures_that_hold_a_feasible_choice_are_refused() {
    let (unsure, whole) = (Interval::new(-0.1, 0.1), Interval::<f64>::whole);
    let first = HalfPlane::new([whole(-1), whole(-1)]);
    for second in [[&unsure + whole(1), whole(1)], [whole(-1), unsure.clone()]] {
        assert_rejected(disjoint(&[HalfPlane::new(second), first.clone()]), "decides Farkas's inequality");
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn it_agrees_with_elimination(rows in prop::collection::vec([-3..4, -2..3, -2..3], 1..4)) {
        let accepted = check::<Float>(&rows).is_ok();
        prop_assert!(!((accepted || check::<f64>(&rows).is_ok()) && feasible(&rows)));
        let spans_the_plane = rows.iter().any(|p| rows.iter().any(|q| p[1] * q[2] != p[2] * q[1]));
        if rows.len() == 3 && spans_the_plane && rows.iter().all(|row| row[1..] != [0, 0]) {
            prop_assert_eq!(accepted, !feasible(&rows));
        }
    }
}
