//! The lines that a case analysis splits on, and what follows from their sides.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::half_plane::HalfPlane;
use super::lines::{HARD, Line};
use super::polygon::Vertex;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::Work;

/// The side of a line is the sign of [`Line::holds`] there.
pub(super) const HOLDS: i32 = 1;
/// The other side.
pub(super) const VIOLATED: i32 = -1;
/// The line is yet to be split on.
pub(super) const UNDECIDED: i32 = 0;

/// Something known of the gains in the case at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Premise {
    /// They lie on the case's side of this line.
    Side(usize),
    /// The real part has opposite signs on these two lines, so between them its slope has a known sign.
    Slope(usize, usize),
}

/// Derives the half-plane of [`Premise::Slope`] from two lines and the sign of the real part on the first.
pub(crate) type SlopeRule<'a, R> = Box<dyn Fn(&Line<R>, &Line<R>, i32) -> Option<HalfPlane<R>> + 'a>;

/// The lines of one plant or of several, with a lower bound on the unstable roots of each.
pub(crate) struct Field<'a, R> {
    /// Each with the number of its plant.
    pub(crate) lines: Vec<(usize, Line<R>)>,
    pub(crate) offsets: Vec<i64>,
    /// For each plant, where its lines move and slopes are of use.
    pub(crate) slopes: Vec<SlopeRule<'a, R>>,
    /// Nothing is claimed of gains beyond this size.
    pub(crate) window: Option<Decimal>,
}

impl<R: Real> Field<'_, R> {
    pub(crate) fn new() -> Self {
        Self { lines: Vec::new(), offsets: Vec::new(), slopes: Vec::new(), window: None }
    }

    pub(crate) fn add_plant(&mut self, lines: &[Line<R>], offset: i64) {
        let plant = self.offsets.len();
        self.lines.extend(lines.iter().map(|line| (plant, line.clone())));
        self.offsets.push(offset);
    }

    /// Adds w + x, w − x, w + y and w − y as hard lines of the first plant.
    pub(crate) fn add_window(&mut self, window: &Decimal, work: &Work) {
        for (x, y) in [(1, 0), (-1, 0), (0, 1), (0, -1)] {
            let border = Line::exact([window.number(), Number::Whole(x), Number::Whole(y)], 1, HARD, work);
            self.lines.push((0, border));
        }
        self.window = Some(window.clone());
    }

    /// The sides before any split: the hard lines hold, and the others are undecided.
    pub(crate) fn given_sides(&self) -> Vec<i32> {
        self.lines.iter().map(|(_, line)| if line.weight == HARD { HOLDS } else { UNDECIDED }).collect()
    }

    /// The half-plane that a premise puts the gains in, if it follows from the sides.
    pub(crate) fn premise(&self, premise: Premise, sides: &[i32]) -> Option<HalfPlane<R>> {
        match premise {
            Premise::Side(index) => {
                let (_, line) = self.decided(index, sides)?;
                Some(line.holds.signed(sides[index]))
            }
            Premise::Slope(low, high) => self.slope(low, high, sides),
        }
    }

    /// A line and its plant, if the line exists and has a side.
    fn decided(&self, index: usize, sides: &[i32]) -> Option<&(usize, Line<R>)> {
        let line = self.lines.get(index)?;
        if sides[index] == UNDECIDED { None } else { Some(line) }
    }

    /// The half-plane that follows if the sides give the real part opposite signs on two lines of one plant.
    ///
    /// Proof: docs/theory/kp-range.md#slopes.
    fn slope(&self, low: usize, high: usize, sides: &[i32]) -> Option<HalfPlane<R>> {
        let (plant, first) = self.decided(low, sides)?;
        let (other_plant, second) = self.decided(high, sides)?;
        if low >= high || plant != other_plant || first.weight == HARD || second.weight == HARD {
            return None;
        }
        let sign_on_first = sides[low] * first.sign;
        let sign_on_second = sides[high] * second.sign;
        if sign_on_first == sign_on_second {
            return None;
        }
        let rule = self.slopes.get(*plant)?;
        rule(first, second, sign_on_first)
    }

    /// Whether an edge lies on the window's border, with the window to its left.
    pub(crate) fn on_window(&self, from: &Vertex, to: &Vertex) -> bool {
        let Some(window) = &self.window else { return false };
        let is_border = |gain: &Decimal, sign: i32| gain.number() == window.number() * Number::Whole(sign);
        let [x, y] = from;
        let [next_x, next_y] = to;
        // Anticlockwise: up the right side, back along the top, down the left side, on along the bottom.
        match (next_x.cmp(x), next_y.cmp(y)) {
            (Ordering::Equal, Ordering::Greater) => is_border(x, 1),
            (Ordering::Less, Ordering::Equal) => is_border(y, 1),
            (Ordering::Equal, Ordering::Less) => is_border(x, -1),
            (Ordering::Greater, Ordering::Equal) => is_border(y, -1),
            _ => false,
        }
    }
}
