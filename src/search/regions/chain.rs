//! Chains of whole-numbered vertices that lose as little area as they can while they lose vertices.

/// x and y, in units of a grid.
pub(super) type Point = [i64; 2];

/// Twice the area of the triangle. It is positive if the middle point lies above the line between the others.
fn bulge([a, b, c]: [Point; 3]) -> i128 {
    let difference = |p: Point, q: Point| [i128::from(p[0] - q[0]), i128::from(p[1] - q[1])];
    let ([ux, uy], [vx, vy]) = (difference(b, a), difference(c, a));
    uy * vx - ux * vy
}

/// The least whole y that is not below the line through two points, of which the first is further left.
pub(super) fn ceiling_at([a, b]: [Point; 2], x: i64) -> i64 {
    let rise = i128::from(b[1] - a[1]) * i128::from(x - a[0]);
    let steps = -(-rise).div_euclid(i128::from(b[0] - a[0]));
    (i128::from(a[1]) + steps).clamp(-(1 << 60), 1 << 60) as i64
}

/// One vertex for the two middle ones, above the three edges, with twice the area that it adds.
fn merged([a, b, c, d]: [Point; 4]) -> Option<(Point, i128)> {
    if bulge([a, b, c]) <= 0 || bulge([b, c, d]) <= 0 {
        return None;
    }
    let slope = |p: Point, q: Point| (q[1] - p[1]) as f64 / (q[0] - p[0]) as f64;
    let share = (slope(b, c) - slope(c, d)) / (slope(a, b) - slope(c, d));
    let x = (b[0] + (share * (c[0] - b[0]) as f64).round() as i64).clamp(b[0], c[0]);
    let top = [x, ceiling_at([a, b], x).max(ceiling_at([c, d], x))];
    Some((top, bulge([a, top, d]) - bulge([a, b, c]) - bulge([a, c, d])))
}

/// A chain with the same ends that is nowhere lower. No step adds more than `most` to twice the area below it.
/// It returns what all steps added.
pub(super) fn raise(chain: &mut Vec<Point>, most: i128) -> i128 {
    let mut added = 0;
    let mut kept: Vec<Point> = Vec::with_capacity(chain.len());
    // A vertex that was just changed waits for the next pass, so that the steps spread evenly.
    let mut settled = 0;
    for point in chain.drain(..) {
        kept.push(point);
        let count = kept.len();
        if count >= settled + 3 && (-most..=0).contains(&bulge([kept[count - 3], kept[count - 2], point])) {
            added -= bulge([kept[count - 3], kept[count - 2], point]);
            kept.remove(count - 2);
            settled = count - 2;
        } else if count >= settled + 4
            && let Some((top, cost)) = merged([kept[count - 4], kept[count - 3], kept[count - 2], point])
            && cost <= most
        {
            added += cost;
            kept.splice(count - 3..count - 1, [top]);
            settled = count - 3;
        }
    }
    *chain = kept;
    added
}
