//! Convex polygons.

use proptest::prelude::*;

use super::{assert_rejected, penniless, seeded, work};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::sets::{Polygon, area, convex, outside};

pub(super) fn polygon(vertices: &[[i32; 2]]) -> Polygon {
    vertices.iter().map(|vertex| vertex.map(Decimal::from)).collect()
}

#[test]
fn a_pentagon_is_convex_and_has_its_area() {
    let house = polygon(&[[0, 0], [2, 0], [2, 2], [1, 3], [0, 2]]);
    assert_eq!(convex(&house, &mut work(53)), Ok(()));
    assert_eq!(area(&house), 10);
    let beyond = outside::<f64>(&house[2], &house[3], &work(53));
    assert_eq!([[1, 2], [2, 3]].map(|at| beyond.at(&at.map(Interval::whole)).sign()), [Some(-1), Some(1)]);
    assert_rejected(convex(&house, &mut penniless()), "budget");
}

#[test]
fn other_shapes_are_rejected() {
    for vertices in [
        &[][..],
        &[[0, 0], [1, 0]],
        &[[0, 0], [0, 1], [1, 0]],
        &[[0, 0], [1, 0], [2, 0], [0, 1]],
        &[[0, 0], [4, 0], [1, 1], [0, 4]],
        &[[0, 0], [2, 2], [0, 2], [2, 0], [1, 3]],
        &[[0, 0], [1, 0], [0, 1], [0, 0], [1, 0], [0, 1]],
    ] {
        assert_rejected(convex(&polygon(vertices), &mut work(53)), "not convex");
    }
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn convex_means_every_other_vertex_is_left_of_every_edge(at in prop::collection::vec([-4..5, -4..5], 3..7)) {
        let n = at.len();
        let left = |[a, b, c]: [[i32; 2]; 3]| (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
        let expected = (0..n).all(|k| (2..n).all(|other| left([0, 1, other].map(|step| at[(k + step) % n]))));
        prop_assert_eq!(convex(&polygon(&at), &mut work(53)).is_ok(), expected);
    }
}
