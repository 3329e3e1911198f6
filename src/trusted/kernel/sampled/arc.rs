//! Arcs of the upper half of a circle, and second-order enclosures of a function of the angle θ on them.

use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};

/// Where an arc is cut. A round share would land on the zeros that lie at round angles.
const CUT: f64 = 0.47;
/// An arc from 0 is cut at this share, since fast sampling puts all that matters near 0.
const CUT_FROM_ZERO: f64 = 0.13;
/// An arc keeps so many of the bits in hand,
const SPARE_BITS: i32 = 8;
/// and one from 0 is not cut after so many times their number in halvings.
const DEPTH_AT_ZERO: i32 = 4;

/// The angles π·t for t in a range within [0, 1].
#[derive(Clone)]
pub(super) struct Arc<R>(pub(super) Interval<R>);

impl<R: Real> Arc<R> {
    pub(super) fn all(work: &Work) -> Self {
        Self(Interval::new(work.real(0.0), work.real(1.0)))
    }

    /// Arcs that cover the half circle, the lowest last. A longer arc from 0 would seldom settle anything.
    pub(super) fn first_cover(work: &Work) -> Vec<Self> {
        let ends = [1.0, CUT_FROM_ZERO, CUT_FROM_ZERO * CUT_FROM_ZERO, 0.0];
        ends.windows(2).map(|ends| Self(Interval::new(work.real(ends[1]), work.real(ends[0])))).collect()
    }

    pub(super) fn start(&self) -> Self {
        Self(Interval::point(&self.0.low))
    }

    pub(super) fn end(&self) -> Self {
        Self(Interval::point(&self.0.high))
    }

    pub(super) fn middle(&self) -> Self {
        Self(self.0.centre())
    }

    pub(super) fn starts_at_zero(&self) -> bool {
        !self.0.low.is_positive()
    }

    pub(super) fn ends_at_half_a_turn(&self) -> bool {
        self.0.high >= R::exactly(1.0)
    }

    pub(super) fn angles(&self, work: &Work) -> Interval<R> {
        &self.0 * R::pi(work.bits)
    }

    /// Holds θ less the angle at a point.
    pub(super) fn steps_from(&self, point: &Self, work: &Work) -> Interval<R> {
        (&self.0 - &point.0) * R::pi(work.bits)
    }

    /// Two arcs that cover this one, the upper one first. `what` is left undecided if it is too short to cut.
    pub(super) fn halves(&self, what: &'static str, work: &Work) -> Checked<[Self; 2]> {
        let Interval { low, high } = &self.0;
        let bits = work.bits as i32;
        let is_long =
            self.0.width() > high.scaled(SPARE_BITS - bits) && high.exponent() > -DEPTH_AT_ZERO * bits;
        let share = if self.starts_at_zero() { CUT_FROM_ZERO } else { CUT };
        let at = between(low, high, share);
        if !(is_long && *low < at && at < *high) {
            return Err(Failure::Precision(what));
        }
        Ok([Self(Interval::new(at.clone(), high.clone())), Self(Interval::new(low.clone(), at))])
    }
}

/// Roughly low + share·(high − low).
pub(super) fn between<R: Real>(low: &R, high: &R, share: f64) -> R {
    let width = Interval::point(high) - Interval::point(low);
    (Interval::point(low) + width * Interval::exactly(share)).middle()
}

/// A function of θ on an arc.
#[derive(Clone)]
pub(super) struct Local<T> {
    /// The value and the first derivative at the arc's middle.
    pub(super) centre: [T; 2],
    /// The value and two derivatives, throughout the arc.
    pub(super) over: [T; 3],
}

impl<T: Ring> Local<T> {
    pub(super) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Local<U> {
        Local { centre: self.centre.each_ref().map(&convert), over: self.over.each_ref().map(&convert) }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let centre = [0, 1].map(|order| self.centre[order].plus(&other.centre[order]));
        let over = [0, 1, 2].map(|order| self.over[order].plus(&other.over[order]));
        Self { centre, over }
    }

    /// A product that is linear in each factor, by Leibniz's rule.
    pub(super) fn product<U: Ring>(&self, other: &Self, times: impl Fn(&T, &T) -> U) -> Local<U> {
        let [f, df] = &self.centre;
        let [g, dg] = &other.centre;
        let centre = [times(f, g), times(df, g).plus(&times(f, dg))];

        // (fg)″ = f″g + 2f′g′ + fg″
        let [f, df, ddf] = &self.over;
        let [g, dg, ddg] = &other.over;
        let mixed = times(df, dg);
        let bend = times(ddf, g).plus(&mixed).plus(&mixed).plus(&times(f, ddg));
        Local { centre, over: [times(f, g), times(df, g).plus(&times(f, dg)), bend] }
    }
}

impl<R: Real> Local<Interval<R>> {
    /// Narrows the enclosures by Taylor's theorem. `step` holds θ less the arc's middle.
    ///
    /// Proof: docs/theory/sampled.md#arcs.
    pub(super) fn narrowed(self, step: &Interval<R>) -> Self {
        let [value, slope] = &self.centre;
        let [values, slopes, bends] = self.over;
        // With |Δ| ≤ reach, x·Δ lies within ±|x|·reach.
        let reach = step.abs().high;
        let times_step = |factor: &Interval<R>| {
            let most = factor.abs().high.mul_up(&reach);
            Interval::new(most.negated(), most)
        };
        let half_square = Interval::new(R::exactly(0.0), reach.mul_up(&reach).mul_up(&R::exactly(0.5)));

        // f′ ∈ f′(c) + f″·Δ
        let slopes = slopes.narrowed(&(slope + times_step(&bends)));
        // f ∈ f(c) + f′(c)·Δ + f″·Δ²/2, and f ∈ f(c) + f′·Δ
        let change = (times_step(slope) + &bends * half_square).narrowed(&times_step(&slopes));
        let values = values.narrowed(&(value + change));
        Self { centre: self.centre, over: [values, slopes, bends] }
    }

    /// Whether the function is concave, and negative throughout by its parabola about the centre. That may be any
    /// point of the arc, and `step` holds θ less the angle there.
    ///
    /// Proof: docs/theory/sampled.md#peaks.
    pub(super) fn has_a_negative_top(&self, step: &Interval<R>) -> bool {
        let [value, slope] = &self.centre;
        let bends = &self.over[2];
        // f′·Δ + f″·Δ²/2 is at most f′·Δ, and at most f′²/(2·|f″|).
        let by_the_tangent = slope * step;
        let by_the_vertex = slope.square() / (bends * Interval::whole(-2));
        bends.is_negative() && (value + by_the_tangent.min(&by_the_vertex)).is_negative()
    }

    /// self − factor·other.
    pub(super) fn less(&self, factor: &Interval<R>, other: &Self) -> Self {
        self.plus(&other.map(|part| -(part * factor)))
    }
}

impl<R: Real> Local<Complex<R>> {
    pub(super) fn narrowed(self, step: &Interval<R>) -> Self {
        let re = self.map(|it| it.re.clone()).narrowed(step);
        let im = self.map(|it| it.im.clone()).narrowed(step);
        let over = [0, 1, 2].map(|order| Complex::new(re.over[order].clone(), im.over[order].clone()));
        Self { centre: self.centre, over }
    }

    /// |f|².
    pub(super) fn squared_size(&self) -> Local<Interval<R>> {
        let two = Interval::whole(2);
        let [f, df] = &self.centre;
        let centre = [f.squared_size(), f.along(df) * &two];
        let [f, df, ddf] = &self.over;
        Local {
            centre,
            over: [f.squared_size(), f.along(df) * &two, (df.squared_size() + f.along(ddf)) * &two],
        }
    }
}
