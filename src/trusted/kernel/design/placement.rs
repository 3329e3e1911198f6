//! Gains that make a chosen pair of roots the rightmost.

use crate::trusted::algebra::{Number, Poly, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::sets::{Arrangement, Family, HalfPlane, Line, stable_intervals};
use crate::trusted::kernel::{Checked, Failure, Span, Work, require};
use crate::trusted::model::{Gain, Loop};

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
    pub(crate) fn new(feedback: &Loop, decay: &Number, frequency: &Number) -> Checked<Self> {
        require(
            feedback.leaves_every_gain_free() && feedback.controller.has(Gain::Ki),
            "the loop does not suit placement",
        )?;
        let (family, square) = (Family::of(feedback, Some(decay)), frequency * frequency);
        let delay = family.delay();
        let on_axis = |poly: Poly| <[Poly; 2]>::from(poly.on_axis()).map(|part| part.at(&square));
        let (p, q) = (family.base.part(&Number::ZERO), family.carrier.part(&delay));
        // The controller must equal −P·e^(jωL)/Q at jω.
        let size = q.squared_size().at(&square);
        require(sign_of(&size) == Some(1), "the plant has a zero where the roots are to be placed")?;
        let [re, im_over_omega] =
            on_axis(-(p * q.mirrored())).map(|part| part.over(&size).unwrap_or(Number::ZERO));
        let (cos, sin) = if delay.is_zero() {
            (Number::ONE, Number::ZERO)
        } else {
            ((frequency * &delay).cos(), (frequency * &delay).sin())
        };
        let shifted_ki = &re * &cos - &im_over_omega * frequency * &sin;
        let kp = im_over_omega * cos
            + (re * sin).over(frequency).ok_or(Failure::Hypothesis("the frequency is zero"))?;
        let shapes = [Poly::whole(1), Poly::monomial(2)];
        let base = family.at(std::slice::from_ref(&kp));
        Ok(Self {
            family: Family {
                base,
                ..family.with_shapes(&shapes[..1 + usize::from(feedback.controller.has(Gain::Kd))])
            },
            gains: [kp.clone(), &shifted_ki + decay * kp],
            per_kd: [decay * Number::whole(2), square + decay * decay],
            shifted_ki,
            frequency: frequency.clone(),
        })
    }

    /// Without a delay: the family of kd, or of no gain, with the placed pair divided out.
    pub(crate) fn other_roots(&self) -> Option<Family> {
        if !self.family.delay().is_zero() {
            return None;
        }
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
        let (own, others): (Vec<_>, Vec<_>) = slice
            .lines
            .iter()
            .cloned()
            .partition(|line| line.frequency.as_ref().is_some_and(|at| at.meets(&omega)));
        match &own[..] {
            [] => Err(Failure::Tail),
            [own] if own.weight == 2 => Ok(others),
            _ => Err(Failure::Precision("which line belongs to the placed roots")),
        }
    }

    /// Whether all other roots lie further left, for a controller without kd.
    pub(crate) fn is_rightmost<R: Real>(&self, slice: &Arrangement<R>, work: &mut Work) -> Checked<bool> {
        let point = [work.number::<R>(&self.shifted_ki)];
        let roots =
            slice.offset + crate::trusted::kernel::sets::violated(&self.other_lines(slice, work)?, &point)?;
        if roots <= 0 {
            slice.family.inner_bound(work)(&point, &slice.tail, work)?;
        }
        Ok(roots <= 0)
    }

    /// The values of kd for which all other roots lie further left.
    pub(crate) fn kd_range<R: Real>(&self, slice: &Arrangement<R>, work: &mut Work) -> Checked<Vec<Span>> {
        let (start, slope) = (&self.shifted_ki, &self.frequency * &self.frequency);
        let restricted = |line: Line<R>| {
            if let Some([constant, per_ki, per_kd]) = line.exact.as_deref() {
                let along =
                    Line::exact([constant + per_ki * start, per_ki * &slope + per_kd], 1, line.weight, work);
                return Line { frequency: line.frequency, ..along };
            }
            let [constant, per_ki, per_kd]: &[Interval<R>; 3] = &line.holds.0;
            Line {
                holds: HalfPlane::new([
                    constant + per_ki * work.number(start),
                    per_ki * work.number(&slope) + per_kd,
                ]),
                ..line
            }
        };
        let lines = self.other_lines(slice, work)?.into_iter().map(restricted).collect();
        let family = slice.family.along(&[start.clone(), Number::ZERO], &[slope, Number::ONE]);
        stable_intervals(&Arrangement { family, lines, offset: slice.offset, tail: slice.tail.clone() }, work)
    }
}
