//! The point that is deepest inside a polygon, by linear programming.

use good_lp::{ProblemVariables, Solution, SolverModel, constraint, microlp, variable};

use super::cell::{Cell, Point};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::sets::HalfPlane;

/// The point whose least distance from an edge, as a share of the polygon's extent across that edge,
/// is greatest. That does not depend on the units of the gains.
pub(crate) fn deepest<R: Real>(cell: &Cell<R>) -> Point<R> {
    let centroid = cell.centroid();
    let towards =
        |corner: usize| [0, 1].map(|axis| (&cell.corners[corner].point[axis] - &centroid[axis]).centre());
    // The solver works in a frame that the polygon spans, so that a sliver is no harder than a square.
    let first = towards(0);
    let across =
        HalfPlane([&first[1] * &centroid[0] - &first[0] * &centroid[1], -&first[1], first[0].clone()]);
    let frame = [first, towards(cell.ranked(&across)[0])];
    let mut variables = ProblemVariables::new();
    let [x, y] = [(); 2].map(|()| variables.add(variable().min(-100.0).max(100.0)));
    let depth = variables.add(variable().min(0.0).max(1.0));
    let mut problem = variables.maximise(depth).using(microlp);
    for corner in &cell.corners {
        let (plane, extent) = (&corner.plane, Interval::point(&cell.span(&corner.plane).high));
        let rate = |step: &Point<R>| &plane.0[1] * &step[0] + &plane.0[2] * &step[1];
        let [at_centroid, per_x, per_y] = [plane.at(&centroid), rate(&frame[0]), rate(&frame[1])]
            .map(|part| (part / &extent).middle().roughly());
        if [at_centroid, per_x, per_y].iter().all(|part| part.abs() < 1e6) {
            problem = problem.with(constraint!(per_x * x + per_y * y + at_centroid >= depth));
        }
    }
    let Ok(solution) = problem.solve() else { return centroid };
    // Where the optimum is a whole segment the solver returns an end, which the centroid draws inward.
    let [x, y] = [x, y].map(|coordinate| Interval::exactly(solution.value(coordinate) / 2.0));
    [0, 1].map(|axis| (&centroid[axis] + &frame[0][axis] * &x + &frame[1][axis] * &y).centre())
}
