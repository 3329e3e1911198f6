//! The signature formula for every kp at once.
//!
//! The imaginary part is h = q₁ + kp·q₂, which vanishes where kp = K(ω) = −q₁/q₂. Between two breakpoints
//! K is monotonic, so that branch has one line if the signs at its ends differ, and none otherwise.

use super::arrangement::Frame;
use super::breakpoints::{Breakpoint, ImaginaryPart, breakpoints};
use super::family::Family;
use super::field::Field;
use super::half_plane::HalfPlane;
use super::lines::Line;
use super::moving_lines::MovingLines;
use super::parts::{Parts, unmoved_part};
use super::pencil::wronskian;
use super::per_kp::PerKp;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Part, Wave};
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// Roughly the operations of exact algebra for each pair of coefficients of δ.
const ALGEBRA_COST: usize = 2000;

/// Unstable roots ≥ level − branches with a zero + the weights of the violated lines.
pub(crate) struct Branches<R> {
    /// The first gain is kp.
    pub(crate) family: Family,
    pub(crate) breakpoints: Vec<Breakpoint<R>>,
    q2: Wave,
    lines: MovingLines<R>,
    /// The offset plus the number of branches that have a zero, which does not depend on kp.
    level: i64,
}

/// The two functions that must only turn left beyond the last breakpoint: then every later maximum of
/// K is positive and every later minimum negative.
pub(crate) fn turnings(family: &Family) -> [Wave; 2] {
    // F = P/R and F′ have the arguments of P(s)·R(−s) and (P′R − PR′)(s)·R(−s)².
    let undelayed = Quasi::from(family.base.part(&Number::ZERO));
    let per_kp = family.direction(0);
    let conjugate = per_kp.mirrored();
    let quotient = &undelayed * &conjugate;
    let slope = wronskian(&undelayed, &per_kp) * &conjugate * &conjugate;
    [Wave::turning(&quotient), Wave::turning(&slope)]
}

/// Proves that kp leaves the real part alone, and returns the imaginary one.
fn imaginary_part(family: &Family, parts: &Parts, multiplier: &Quasi) -> Checked<ImaginaryPart> {
    let per_kp = family.direction(0) * multiplier;
    require(Wave::new(&per_kp, parts.moved).is_zero(), "kp moves both parts of δ")?;
    let without_kp = &family.base * multiplier;
    Ok(ImaginaryPart {
        waves: [parts.imaginary.clone(), unmoved_part(&per_kp, parts.moved)],
        slope: Wave::imaginary(&wronskian(&without_kp, &per_kp)),
    })
}

/// With a delay: proves that the fixed gains add nothing to h, so that K = −Re F(jω).
fn fixed_gains_leave_h_alone(family: &Family, multiplier: &Quasi, moved: Part) -> Checked<()> {
    let delayed = &family.base - Quasi::from(family.base.part(&Number::ZERO));
    require(unmoved_part(&(delayed * multiplier), moved).is_zero(), "a fixed gain acts like kp")
}

/// With a delay: proves that the branches beyond the last breakpoint add no less for any kp than for the anchor's.
fn least_tail_at_anchor<R: Real>(
    family: &Family,
    last: &Breakpoint<R>,
    anchor_kp: &Interval<R>,
    work: &mut Work,
) -> Checked<()> {
    let from_zero_to_anchor = anchor_kp.hull(&Interval::whole(0));
    if !last.at.is_positive() || last.sign(&from_zero_to_anchor).is_none() {
        return Err(Failure::Tail);
    }
    for turning in &turnings(family) {
        let turns_left = turning.positive_tail(work);
        turns_left(&last.at.low, work)?;
    }
    Ok(())
}

/// The branches that have a zero, or may have one because the sign of an end is unknown.
fn branches_with_a_zero(signs: &[Option<i32>]) -> i64 {
    signs.windows(2).filter(|ends| ends[0].is_none() || ends[0] != ends[1]).count() as i64
}

fn algebra_cost(family: &Family) -> usize {
    ALGEBRA_COST * (family.base.degree() + 2).pow(2)
}

impl<R: Real> Branches<R> {
    /// Proves the formula for a regular family of kp and one or two more gains.
    ///
    /// Proof: docs/theory/kp-range.md#branches.
    pub(crate) fn new(family: Family, frame: &Frame, work: &mut Work) -> Checked<Self> {
        work.spend(algebra_cost(&family))?;
        require(family.leads_with_kp(), "kp is not the first of several gains")?;
        let others = family.without_first_gain();
        let (multiplier, _) = family.multiplier();
        let parts = Parts::of(&others)?;
        let moved = parts.moved;
        let h = imaginary_part(&family, &parts, &multiplier)?;

        let breakpoints = breakpoints::<R>(&h, &frame.tail(work)?, work)?;
        let last = &breakpoints[breakpoints.len() - 1];
        let lines = MovingLines::new(&family, &others, parts, &h, work)?;

        let anchor_kp = frame.anchor.first().ok_or(Failure::Hypothesis("the anchor has no kp"))?;
        let anchor_kp = work.decimal::<R>(anchor_kp);
        if !family.delay().is_zero() {
            fixed_gains_leave_h_alone(&family, &multiplier, moved)?;
            least_tail_at_anchor(&family, last, &anchor_kp, work)?;
        }

        // level = offset + branches with a zero, both at the anchor.
        let signs: Vec<_> = breakpoints.iter().map(|breakpoint| breakpoint.sign(&anchor_kp)).collect();
        if signs.contains(&None) {
            return Err(Failure::Precision("the lines at the anchor"));
        }
        let mut at_anchor = lines.over(&anchor_kp, &breakpoints, &signs, work)?;
        at_anchor.retain(|line| line.weight > 0);
        let offset = frame.offset(&family, &at_anchor, &last.at.low, work)?;
        let level = offset + branches_with_a_zero(&signs);

        let [_, q2] = h.waves;
        Ok(Self { family, breakpoints, q2, lines, level })
    }

    /// With a delay, the frequency up to which lines are drawn.
    pub(crate) fn tail(&self) -> R {
        let last = &self.breakpoints[self.breakpoints.len() - 1];
        last.at.low.clone()
    }

    /// The sign of each breakpoint, where it is the same throughout the slab.
    pub(crate) fn signs(&self, slab: &Interval<R>) -> Vec<Option<i32>> {
        self.breakpoints.iter().map(|breakpoint| breakpoint.sign(slab)).collect()
    }

    /// A lower bound on the offset for every kp at which the breakpoints have these signs.
    pub(crate) fn offset(&self, signs: &[Option<i32>]) -> i64 {
        self.level - branches_with_a_zero(signs)
    }

    /// Adds this plant's lines for the kp of the slab at which the breakpoints have these signs.
    ///
    /// Proof: docs/theory/kp-range.md#lines-over-a-slab.
    pub(super) fn add_to<'a>(
        &'a self,
        field: &mut Field<'a, R>,
        slab: &Interval<R>,
        signs: &[Option<i32>],
        work: &mut Work,
    ) -> Checked<()> {
        let lines = self.lines.over(slab, &self.breakpoints, signs, work)?;
        field.add_plant(&lines, self.offset(signs));
        field.slopes.push(Box::new(|first, second, sign| self.slope_between(first, second, sign)));
        Ok(())
    }

    /// Where the gains are if the real part has this sign on the first line and the other one on the second.
    ///
    /// Proof: docs/theory/kp-range.md#slopes.
    fn slope_between(&self, first: &Line<R>, second: &Line<R>, sign: i32) -> Option<HalfPlane<R>> {
        let lowest = first.frequency.as_ref()?.low.clone();
        if second.weight <= 0 {
            return None;
        }
        // A line with a weight and no frequency is at infinity.
        let highest = match &second.frequency {
            Some(range) => range.high.clone(),
            None => R::exactly(f64::INFINITY),
        };
        self.lines.pencil.falling(&Interval::new(lowest, highest), sign)
    }

    /// Adds this plant's lines in the other gains divided by kp, for the kp of a slab that all have this sign.
    ///
    /// Proof: docs/theory/kp-range.md#slabs-that-end-at-0.
    pub(super) fn add_per_kp_to(
        &self,
        field: &mut Field<R>,
        slab: &Interval<R>,
        sign: i32,
        work: &mut Work,
    ) -> Checked<()> {
        work.spend(algebra_cost(&self.family))?;
        let signs: Vec<_> =
            self.breakpoints.iter().map(|breakpoint| breakpoint.sign_beside_zero(slab, sign)).collect();
        let mut lines = self.lines.over(slab, &self.breakpoints, &signs, work)?;
        let per_kp = PerKp::new(&self.family.without_first_gain(), &self.q2, work)?;
        for line in &mut lines {
            line.holds = per_kp.holds(line, slab, sign);
        }
        field.add_plant(&lines, self.offset(&signs));
        Ok(())
    }
}
