//! The lines of the gains after kp, enclosed over a slab of kp.

use super::breakpoints::{Breakpoint, ImaginaryPart};
use super::family::Family;
use super::half_plane::HalfPlane;
use super::lines::{HARD, Line, PAIR_OF_ROOTS, chain_limits};
use super::parts::Parts;
use super::pencil::Pencil;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{EnclosedWave, Wave, refine};
use crate::trusted::kernel::{Checked, Work, require};

/// Roughly the operations in looking at a branch, whether or not it has a line.
const BRANCH_COST: usize = 20;
/// Roughly the expansions in enclosing the line of a branch.
const EXPANSIONS_PER_LINE: usize = 8;

/// All that it takes to draw the lines between given breakpoints.
pub(super) struct MovingLines<R> {
    parts: Parts,
    pub(super) pencil: Pencil<R>,
    q1: EnclosedWave<R>,
    q2: EnclosedWave<R>,
    /// The higher degree of q₁ and q₂.
    imaginary_degree: usize,
    has_delay: bool,
    /// Each is a constant, then a coefficient for kp and for each other gain.
    chain_limits: Vec<Vec<Number>>,
    /// If K is constant: the lines at positive frequencies, which kp does not move, where breakpoint 0 is positive.
    unmoved: Vec<Line<R>>,
}

/// A branch that has a zero of h.
struct Branch<'a, R> {
    left: &'a Breakpoint<R>,
    right: &'a Breakpoint<R>,
    /// The sign of h below the zero. It has the other one above.
    before: i32,
}

/// With a constant K the imaginary part is (kp − K)·q₂, so its zeros are those of q₂. These are their
/// lines for a kp at which it starts out positive.
fn unmoved_lines<R: Real>(parts: &Parts, q2: &Wave, work: &mut Work) -> Checked<Vec<Line<R>>> {
    require(q2.polynomial().is_some(), "with a delay, kp cannot act alike at every frequency")?;
    // Without a delay, any end gives every zero.
    let end = work.real::<R>(1.0);
    let (all, zeros) = parts.with_imaginary(q2.clone()).crossing_lines(&end, work)?;
    let above_zero = all.iter().filter(|line| line.frequency.as_ref().is_some_and(Interval::is_positive));
    let lines: Vec<_> = above_zero.map(|line| line.signed(zeros.first)).collect();
    require(lines.len() == zeros.list.len(), "a zero of the plant cannot be told from 0")?;
    Ok(lines)
}

impl<R: Real> MovingLines<R> {
    /// For a family that leads with kp, the family of its `others`, and their parts.
    pub(super) fn new(
        family: &Family,
        others: &Family,
        parts: Parts,
        h: &ImaginaryPart,
        work: &mut Work,
    ) -> Checked<Self> {
        let [q1, q2] = &h.waves;
        let chain_limits = chain_limits(family)?;
        let unmoved = if h.slope.is_zero() { unmoved_lines(&parts, q2, work)? } else { Vec::new() };
        Ok(Self {
            pencil: Pencil::new(others, &parts, work),
            parts,
            q1: q1.enclosed(work),
            q2: q2.enclosed(work),
            imaginary_degree: q1.function().degree().max(q2.function().degree()),
            has_delay: !family.delay().is_zero(),
            chain_limits,
            unmoved,
        })
    }

    /// Holds each line for every kp of the slab at which the breakpoints have these signs: one for 0, one for
    /// each branch, the unmoved ones, one for infinity, and the limits of the chain.
    ///
    /// Proof: docs/theory/kp-range.md#lines-over-a-slab.
    pub(super) fn over(
        &self,
        slab: &Interval<R>,
        breakpoints: &[Breakpoint<R>],
        signs: &[Option<i32>],
        work: &mut Work,
    ) -> Checked<Vec<Line<R>>> {
        let first_sign = signs[0];
        let at_zero = first_sign.and_then(|sign| self.parts.line_at_zero(sign, work));
        let mut lines = vec![at_zero.unwrap_or_else(Line::absent)];

        for (index, ends) in signs.windows(2).enumerate() {
            work.spend(BRANCH_COST)?;
            if let [Some(before), Some(after)] = *ends
                && before != after
            {
                let branch = Branch { left: &breakpoints[index], right: &breakpoints[index + 1], before };
                lines.push(self.line_of_branch(&branch, after, slab, work)?);
            } else {
                lines.push(Line::absent());
            }
        }

        let mut last_sign = signs[signs.len() - 1];
        for line in &self.unmoved {
            lines.push(match first_sign {
                Some(sign) => line.signed(sign),
                None => Line::absent(),
            });
            last_sign = first_sign.map(|sign| sign * line.sign);
        }

        lines.push(self.line_at_infinity(last_sign, work).unwrap_or_else(Line::absent));
        for limit in &self.chain_limits {
            lines.push(chain_limit_over(limit, slab, work));
        }
        Ok(lines)
    }

    fn line_at_infinity(&self, last_sign: Option<i32>, work: &Work) -> Option<Line<R>> {
        if self.has_delay {
            return None;
        }
        self.parts.line_at_infinity(self.imaginary_degree, last_sign?, work)
    }

    fn line_of_branch(
        &self,
        branch: &Branch<R>,
        after: i32,
        slab: &Interval<R>,
        work: &mut Work,
    ) -> Checked<Line<R>> {
        work.spend(EXPANSIONS_PER_LINE * self.q1.curve.expansion_cost())?;
        // The zero moves monotonically with kp, so it lies between its places for the ends of the slab.
        let mut range = self.place_of_zero(branch, &slab.low, work)?;
        if slab.low != slab.high {
            range = range.hull(&self.place_of_zero(branch, &slab.high, work)?);
        }
        let holds = self.pencil.real(&range).signed(after);
        Ok(Line { holds, weight: PAIR_OF_ROOTS, frequency: Some(range), sign: after, exact: None })
    }

    /// Holds the branch's zero for this kp, or the breakpoint that the zero has run into.
    fn place_of_zero(&self, branch: &Branch<R>, kp: &R, work: &mut Work) -> Checked<Interval<R>> {
        let Branch { left, right, before } = *branch;
        let gain = Interval::point(kp);
        let between = Interval::new(left.at.high.clone(), right.at.low.clone());
        for end in [left, right] {
            if gain.is_zero() && end.is_at_kp_zero() {
                return Ok(end.at.clone());
            }
        }

        let signs = if kp.is_finite() {
            [left.sign(&gain), right.sign(&gain)]
        } else {
            [self.sign_for_infinite(kp, &between); 2]
        };
        let [Some(left_sign), Some(right_sign)] = signs else {
            return Ok(left.at.hull(&right.at));
        };
        if left_sign == right_sign {
            // The whole branch is below the zero, or above it.
            let end = if left_sign == before { right } else { left };
            return Ok(end.at.clone());
        }
        if left_sign != before {
            return Ok(left.at.hull(&right.at));
        }

        let found = self.zero_between(between, before, &gain, work)?;
        // The sign at a pole holds at the pole alone: a large kp puts the zero inside its enclosure.
        let mut place = found.clone();
        for end in [left, right] {
            if end.at.meets(&found) {
                place = place.hull(&end.at);
            }
        }
        Ok(place)
    }

    /// For an infinite kp, h has the sign of kp·q₂, which is the same all along a branch.
    fn sign_for_infinite(&self, kp: &R, branch: &Interval<R>) -> Option<i32> {
        let inside = if branch.is_bounded() {
            branch.centre()
        } else {
            Interval::point(&branch.low) + Interval::whole(1)
        };
        let sign_of_kp = if kp.is_positive() { 1 } else { -1 };
        self.q2.value(&inside).signed(sign_of_kp).sign()
    }

    /// Narrows a range down to where h changes from the sign `before`.
    fn zero_between(
        &self,
        range: Interval<R>,
        before: i32,
        kp: &Interval<R>,
        work: &mut Work,
    ) -> Checked<Interval<R>> {
        let value_and_slope = |omega: &Interval<R>| {
            let [q1, q1_slope] = self.q1.at(omega);
            let [q2, q2_slope] = self.q2.at(omega);
            [&q1 + &q2 * kp, &q1_slope + &q2_slope * kp]
        };
        let bracket = Interval::new(range.low.carrying(work.bits), range.high);
        refine(value_and_slope, bracket, before, None, 4 * self.q1.curve.cost, work)
    }
}

/// A limit of the chain, with kp's share taken into its constant.
fn chain_limit_over<R: Real>(limit: &[Number], slab: &Interval<R>, work: &Work) -> Line<R> {
    let per_kp = work.number::<R>(&limit[1]);
    let constant = work.number::<R>(&limit[0]) + per_kp * slab;
    let slopes = limit[2..].iter().map(|slope| work.number(slope));
    let holds = HalfPlane::new([constant].into_iter().chain(slopes));
    Line { holds, weight: HARD, ..Line::absent() }
}
