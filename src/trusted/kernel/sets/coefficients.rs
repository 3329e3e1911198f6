//! An affine function of the gains whose coefficients are waves, enclosed over a range of frequencies.

use super::half_plane::HalfPlane;
use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::{EnclosedWave, Wave};

pub(super) struct Coefficients<R> {
    plain: Vec<EnclosedWave<R>>,
    /// Their first derivatives that do not all vanish at 0.
    near_zero: Vec<EnclosedWave<R>>,
    /// Without a delay: each over the highest power of ω in the first two.
    near_infinity: Option<Vec<NearInfinity<R>>>,
}

/// p(x)/xⁿ = reversed(1/x)·x^excess, where x = ω².
struct NearInfinity<R> {
    reversed: Poly<Interval<R>>,
    /// By how much the degree of p exceeds n, if it does.
    excess: u32,
}

fn near_infinity<R: Real>(waves: &[Wave], work: &Work) -> Option<Vec<NearInfinity<R>>> {
    let polys: Vec<_> = waves.iter().map(Wave::polynomial).collect::<Option<_>>()?;
    let degree = polys.iter().take(2).map(Poly::degree).max().unwrap_or(0);
    let divided = |poly: &Poly| {
        let excess = poly.degree().saturating_sub(degree);
        NearInfinity { reversed: work.poly(&poly.reversed(degree + excess)), excess: excess as u32 }
    };
    Some(polys.iter().map(divided).collect())
}

impl<R: Real> Coefficients<R> {
    pub(super) fn new(waves: &[Wave], work: &Work) -> Self {
        let enclosed = |waves: &[Wave]| waves.iter().map(|wave| wave.enclosed(work)).collect();
        Self {
            plain: enclosed(waves),
            near_zero: enclosed(&Wave::deflated(waves)),
            near_infinity: near_infinity(waves, work),
        }
    }

    /// The function itself. It is sharp only for a narrow interval.
    pub(super) fn at(&self, omega: &Interval<R>) -> HalfPlane<R> {
        HalfPlane::new(self.plain.iter().map(|wave| wave.value(omega)))
    }

    /// If the function has a sign for some gains at a positive frequency in the range, then so has one
    /// of the functions enclosed here.
    ///
    /// Proof: docs/theory/kp-range.md#lines-over-a-slab.
    pub(super) fn over(&self, range: &Interval<R>) -> HalfPlane<R> {
        if range.is_bounded() {
            let waves = if range.is_positive() { &self.plain } else { &self.near_zero };
            return HalfPlane::new(waves.iter().map(|wave| wave.over(range)));
        }
        if range.is_positive()
            && let Some(polys) = &self.near_infinity
        {
            let greatest_inverse = Interval::whole(1) / Interval::point(&range.low).square();
            let inverse = Interval::whole(0).hull(&greatest_inverse);
            let value =
                |poly: &NearInfinity<R>| poly.reversed.at(&inverse) * range.square().power(poly.excess);
            return HalfPlane::new(polys.iter().map(value));
        }
        HalfPlane::unknown()
    }
}
