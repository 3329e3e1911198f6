//! A case analysis over the sides of the lines, which shows that nothing stable is left out.

use serde::{Deserialize, Serialize};

use super::farkas::disjoint;
use super::field::{Field, HOLDS, Premise, UNDECIDED, VIOLATED};
use super::half_plane::HalfPlane;
use super::polygon::{Polygon, edges, outside};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// One more than Farkas's rule takes, so that a longer list fails without being read to its end.
const MOST_PREMISES_READ: usize = 4;
/// Roughly the operations in one use of Farkas's rule.
const FARKAS_COST: usize = 400;
/// Roughly the operations in reading a step, besides one for each plant.
const STEP_COST: usize = 10;

const MISSING_POLYGON: Failure = Failure::Hypothesis("an outer polygon or one of its vertices is missing");

/// A node of the case analysis. Nodes are listed root first, and the side that holds before the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Step {
    Split(usize),
    /// The violated lines leave a root unstable.
    Unstable,
    /// These premises contradict each other.
    Empty(Vec<Premise>),
    /// The case lies in this outer polygon: for each edge, these premises contradict being beyond it.
    Inside(usize, Vec<Vec<Premise>>),
}

/// An edge of an outer polygon.
enum Edge<R> {
    /// Nothing is claimed beyond it.
    OnWindow,
    /// A case inside the polygon must miss this half-plane.
    Within { beyond: HalfPlane<R> },
}

/// A node of the tree. Its path is a list, not the call stack, since a proof may be as deep as it likes.
struct Case<'a, R> {
    field: &'a Field<'a, R>,
    /// The lines that were split on, from the root down.
    path: Vec<usize>,
    /// The side of each line.
    sides: Vec<i32>,
    /// For each plant, its offset plus the weights of its violated lines.
    roots: Vec<i64>,
}

impl<R: Real> Field<'_, R> {
    /// Proves that all gains that stabilize every plant lie in the convex polygons.
    ///
    /// Proof: docs/theory/sets.md#the-case-analysis.
    pub(crate) fn covered(&self, steps: &[Step], polygons: &[Polygon], work: &mut Work) -> Checked<()> {
        // Once for each edge, since exact vertices can be long and many cases can name one polygon.
        let polygons: Vec<_> = polygons.iter().map(|polygon| self.edges_of(polygon, work)).collect();
        let mut steps = steps.iter();
        let mut case = Case::root(self);
        loop {
            work.spend(STEP_COST + self.offsets.len())?;
            let step = steps.next().ok_or(Failure::Hypothesis("the case analysis leaves a case out"))?;
            match step {
                Step::Split(line) => {
                    case.split(*line)?;
                    continue;
                }
                Step::Unstable => case.unstable()?,
                Step::Empty(premises) => case.contradiction(premises, None, work)?,
                Step::Inside(polygon, supports) => {
                    let edges = polygons.get(*polygon).ok_or(MISSING_POLYGON)?;
                    case.inside(edges, supports, work)?;
                }
            }

            // That was a leaf. The next case is the violated side of the last split that has it still to do.
            case.leave_finished_splits();
            let Some(&line) = case.path.last() else { break };
            case.violate(line);
        }
        require(steps.next().is_none(), "the case analysis has steps to spare")
    }

    fn edges_of(&self, polygon: &Polygon, work: &Work) -> Vec<Edge<R>> {
        let edge = |(from, to)| {
            if self.on_window(from, to) {
                Edge::OnWindow
            } else {
                Edge::Within { beyond: outside(from, to, work) }
            }
        };
        edges(polygon).map(edge).collect()
    }
}

/// Walking the tree. Each line of the path goes from undecided to holding, to violated, and back.
impl<'a, R: Real> Case<'a, R> {
    fn root(field: &'a Field<'a, R>) -> Self {
        Self { field, path: Vec::new(), sides: field.given_sides(), roots: field.offsets.clone() }
    }

    /// Goes down to the side on which an undecided line holds.
    fn split(&mut self, index: usize) -> Checked<()> {
        let is_undecided = self.sides.get(index) == Some(&UNDECIDED);
        require(is_undecided, "a case is split on a line that is missing or decided")?;
        self.sides[index] = HOLDS;
        self.path.push(index);
        Ok(())
    }

    /// Goes across from the side on which a line holds.
    fn violate(&mut self, index: usize) {
        let (plant, line) = &self.field.lines[index];
        self.sides[index] = VIOLATED;
        self.roots[*plant] += line.weight;
    }

    /// Goes up past the splits that have both sides done.
    fn leave_finished_splits(&mut self) {
        while let Some(&index) = self.path.last()
            && self.sides[index] == VIOLATED
        {
            let (plant, line) = &self.field.lines[index];
            self.sides[index] = UNDECIDED;
            self.roots[*plant] -= line.weight;
            self.path.pop();
        }
    }
}

/// The leaves.
impl<R: Real> Case<'_, R> {
    /// Proves that no gains of this case stabilize every plant.
    fn unstable(&self) -> Checked<()> {
        require(self.roots.iter().any(|roots| *roots > 0), "a case that is left out may be stable")
    }

    /// Proves that this case has no gains, or none in the `assumed` half-plane.
    fn contradiction(
        &self,
        premises: &[Premise],
        assumed: Option<&HalfPlane<R>>,
        work: &mut Work,
    ) -> Checked<()> {
        work.spend(FARKAS_COST)?;
        let mut planes = Vec::new();
        for premise in premises.iter().take(MOST_PREMISES_READ) {
            let Some(plane) = self.field.premise(*premise, &self.sides) else {
                return Err(Failure::Hypothesis("a premise does not follow from its case"));
            };
            planes.push(plane);
        }
        planes.extend(assumed.cloned());
        disjoint(&planes)
    }

    /// Proves that this case has no gains in the window beyond any edge of a polygon.
    fn inside(&self, edges: &[Edge<R>], supports: &[Vec<Premise>], work: &mut Work) -> Checked<()> {
        if edges.len() != supports.len() {
            return Err(MISSING_POLYGON);
        }
        for (edge, premises) in edges.iter().zip(supports) {
            match edge {
                Edge::OnWindow => {}
                Edge::Within { beyond } => self.contradiction(premises, Some(beyond), work)?,
            }
        }
        Ok(())
    }
}
