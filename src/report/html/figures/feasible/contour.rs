//! The outline of a set that can only be asked about single points.

use std::collections::BTreeMap;

use crate::report::html::path::Point;

const HALVINGS: usize = 5;

type Node = (i32, i32);
/// A side of a cell, from its node inside the set to its node outside.
type Crossing = (Node, Node);

/// The share of the way from a point inside to one outside at which the set ends.
fn edge(mut holds: impl FnMut(f64) -> bool) -> f64 {
    let mut inside = 0.0;
    let mut outside = 1.0;
    for _ in 0..HALVINGS {
        let middle = (inside + outside) / 2.0;
        if holds(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    (inside + outside) / 2.0
}

/// The stretches of a line on which the set holds, from so many steps.
pub(super) fn stretches(
    [low, high]: [f64; 2],
    steps: i32,
    mut holds: impl FnMut(f64) -> bool,
) -> Vec<[f64; 2]> {
    let step = (high - low) / f64::from(steps);
    let mut found = Vec::new();
    let mut start = holds(low).then_some(low);
    for k in 1..=steps {
        let at = low + step * f64::from(k);
        match (start, holds(at)) {
            (None, true) => start = Some(at - step * edge(|share| holds(at - step * share))),
            (Some(from), false) => {
                let before = at - step;
                found.push([from, before + step * edge(|share| holds(before + step * share))]);
                start = None;
            }
            (None, false) | (Some(_), true) => {}
        }
    }
    found.extend(start.map(|from| [from, high]));
    found
}

/// For each crossing, the next one along the outline: marching squares, with the set on the left.
fn successors(cells: i32, is_inside: impl Fn(Node) -> bool) -> BTreeMap<Crossing, Crossing> {
    let mut next = BTreeMap::new();
    // A ring of cells around the grid closes the outlines that reach its frame.
    for i in -1..=cells {
        for j in -1..=cells {
            let corner = |k: usize| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)][k % 4];
            for leaves in 0..4 {
                if !is_inside(corner(leaves)) || is_inside(corner(leaves + 1)) {
                    continue;
                }
                let mut enters = leaves + 2;
                while !is_inside(corner(enters)) {
                    enters += 1;
                }
                next.insert((corner(leaves), corner(leaves + 1)), (corner(enters), corner(enters - 1)));
            }
        }
    }
    next
}

/// The closed outlines of the set within a rectangle. Those of holes run the other way round.
pub(super) fn outlines(
    [x, y]: [[f64; 2]; 2],
    cells: i32,
    mut holds: impl FnMut(Point) -> bool,
) -> Vec<Vec<Point>> {
    let along = |[low, high]: [f64; 2], k: i32| low + (high - low) * f64::from(k) / f64::from(cells);
    let place = |(i, j): Node| (along(x, i), along(y, j));
    let mut grid = BTreeMap::new();
    for i in 0..=cells {
        for j in 0..=cells {
            grid.insert((i, j), holds(place((i, j))));
        }
    }

    let mut next = successors(cells, |node| grid.get(&node) == Some(&true));
    let mut outlines = Vec::new();
    while let Some(mut crossing) = next.keys().next().copied() {
        let mut outline = Vec::new();
        while let Some(following) = next.remove(&crossing) {
            let from = place(crossing.0);
            let to = place(crossing.1);
            let between = |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
            let is_on_the_frame = !grid.contains_key(&crossing.1);
            outline.push(if is_on_the_frame { from } else { between(edge(|share| holds(between(share)))) });
            crossing = following;
        }
        outlines.push(outline);
    }
    outlines
}
