//! Gains that make a chosen pair of roots the rightmost.

use super::suitability::leaves_every_gain_free;
use crate::trusted::algebra::{Number, Poly, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::sets::{Arrangement, Family, HalfPlane, Line, stable_intervals, violated};
use crate::trusted::kernel::{Checked, Failure, Span, Work, require};
use crate::trusted::model::{Gain, Loop};

/// The weight of a line that just one pair of roots crosses.
const ONE_PAIR: i64 = 2;

/// The loop seen from the line Re s = −decay, with gains that put roots at ±j·frequency.
pub(crate) struct Placed {
    /// kp and ki at kd = 0.
    pub(crate) gains: [Number; 2],
    /// How they follow kd.
    pub(crate) per_kd: [Number; 2],
    /// The family of the shifted controller's ki, and of kd if there is one.
    pub(crate) family: Family,
    /// The shifted controller's ki at kd = 0.
    shifted_ki: Number,
    frequency: Number,
}

impl Placed {
    /// The gains that put roots at −decay ± j·frequency.
    ///
    /// Proof: docs/theory/design.md#placement.
    pub(crate) fn new(feedback: &Loop, decay: &Number, frequency: &Number) -> Checked<Self> {
        let suits = leaves_every_gain_free(feedback) && feedback.controller.has(Gain::Ki);
        require(suits, "the loop does not suit placement")?;

        // In z = s + σ, δ = P + c·Q·e^(−Lz) with c = kd·z² + kp′·z + ki′.
        let family = Family::of(feedback, Some(decay));
        let delay = family.delay();
        let p = family.base.part(&Number::ZERO);
        let q = family.carrier.part(&delay);

        // At jω, −P/Q = −P·conj Q/|Q|² = x + jω·y.
        let square = frequency * frequency;
        let size = q.squared_size().at(&square);
        require(sign_of(&size) == Some(1), "the plant has a zero where the roots are to be placed")?;
        let (even, odd) = (-(p * q.mirrored())).on_axis();
        let x = even.at(&square).over(&size).unwrap_or(Number::ZERO);
        let y = odd.at(&square).over(&size).unwrap_or(Number::ZERO);

        // With kd = 0, c(jω) = ki′ + jω·kp′ must equal (x + jω·y)·(cos ωL + j·sin ωL).
        let cos = if delay.is_zero() { Number::ONE } else { (frequency * &delay).cos() };
        let sin = if delay.is_zero() { Number::ZERO } else { (frequency * &delay).sin() };
        let shifted_ki = &x * &cos - &y * frequency * &sin;
        let kp = y * cos + (x * sin).over(frequency).ok_or(Failure::Hypothesis("the frequency is zero"))?;

        // Back in s, kp = kp′ + 2σ·kd and ki = ki′ + σ·kp′ + σ²·kd, where ki′ grows by ω²·kd.
        let ki = &shifted_ki + decay * &kp;
        let kp_per_kd = decay * Number::whole(2);
        let ki_per_kd = square + decay * decay;

        let mut shapes = vec![Poly::whole(1)];
        if feedback.controller.has(Gain::Kd) {
            shapes.push(Poly::monomial(2));
        }
        let base = family.at(std::slice::from_ref(&kp));
        Ok(Self {
            family: Family { base, ..family.with_shapes(&shapes) },
            gains: [kp, ki],
            per_kd: [kp_per_kd, ki_per_kd],
            shifted_ki,
            frequency: frequency.clone(),
        })
    }

    /// Without a delay: the family of kd, or of no gain, with the placed pair divided out.
    pub(crate) fn other_roots(&self) -> Option<Family> {
        if !self.family.delay().is_zero() {
            return None;
        }
        // z² + ω².
        let pair = Poly::new(vec![&self.frequency * &self.frequency, Number::ZERO, Number::ONE]);
        Some(Family {
            base: self.family.at(std::slice::from_ref(&self.shifted_ki)).quotient(&pair)?,
            carrier: self.family.carrier.clone(),
            shapes: vec![Poly::whole(1); self.family.shapes.len() - 1],
            degree: self.family.degree.saturating_sub(2),
        })
    }

    /// The lines other than the placed pair's own. Just on the side where that one holds, the pair is
    /// stable and the other roots are as they were, so the formula counts those.
    fn other_lines<R: Real>(&self, slice: &Arrangement<R>, work: &Work) -> Checked<Vec<Line<R>>> {
        let omega = work.number::<R>(&self.frequency);
        let is_own = |line: &Line<R>| line.frequency.as_ref().is_some_and(|at| at.meets(&omega));
        let (own, others): (Vec<_>, Vec<_>) = slice.lines.iter().cloned().partition(is_own);
        match &own[..] {
            [] => Err(Failure::Tail),
            [own] if own.weight == ONE_PAIR => Ok(others),
            _ => Err(Failure::Precision("which line belongs to the placed roots")),
        }
    }

    /// Whether all other roots lie further left, for a controller without kd.
    ///
    /// Proof: docs/theory/design.md#placement.
    pub(crate) fn is_rightmost<R: Real>(&self, slice: &Arrangement<R>, work: &mut Work) -> Checked<bool> {
        let point = [work.number::<R>(&self.shifted_ki)];
        let lines = self.other_lines(slice, work)?;

        // The formula counts the unstable roots from below, and exactly under the inner bound.
        let fewest = slice.offset + violated(&lines, &point)?;
        if fewest > 0 {
            return Ok(false);
        }
        let inner_bound = slice.family.inner_bound(work);
        inner_bound(&point, &slice.tail, work)?;
        Ok(true)
    }

    /// The values of kd for which all other roots lie further left.
    ///
    /// Proof: docs/theory/design.md#placement.
    pub(crate) fn kd_range<R: Real>(&self, slice: &Arrangement<R>, work: &mut Work) -> Checked<Vec<Span>> {
        // The pair stays in place along ki′ = start + ω²·kd.
        let start = &self.shifted_ki;
        let slope = &self.frequency * &self.frequency;
        let others = self.other_lines(slice, work)?;
        let lines = others.into_iter().map(|line| restricted(line, start, &slope, work)).collect();
        let family = slice.family.along(&[start.clone(), Number::ZERO], &[slope, Number::ONE]);
        stable_intervals(&Arrangement { family, lines, offset: slice.offset, tail: slice.tail.clone() }, work)
    }
}

/// A line in ki and kd as one in kd alone, where ki = start + slope·kd:
/// a + b·ki + c·kd = (a + b·start) + (b·slope + c)·kd.
fn restricted<R: Real>(line: Line<R>, start: &Number, slope: &Number, work: &Work) -> Line<R> {
    if let Some([constant, per_ki, per_kd]) = line.exact.as_deref() {
        let coefficients = [constant + per_ki * start, per_ki * slope + per_kd];
        let exact = Line::exact(coefficients, 1, line.weight, work);
        return Line { frequency: line.frequency, ..exact };
    }
    let [constant, per_ki, per_kd]: &[Interval<R>; 3] = &line.holds.0;
    let coefficients = [constant + per_ki * work.number(start), per_ki * work.number(slope) + per_kd];
    Line { holds: HalfPlane::new(coefficients), ..line }
}
