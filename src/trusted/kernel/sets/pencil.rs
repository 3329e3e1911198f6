//! The lines that the real part of δ sweeps out over a range of frequencies.

use super::family::Family;
use super::lines::{HalfPlane, Parts};
use crate::trusted::algebra::{Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::{EnclosedWave, Wave};

/// The coefficients of an affine function of the gains, as waves.
pub(super) struct Coefficients<R> {
    plain: Vec<EnclosedWave<R>>,
    /// Their first derivatives that do not all vanish at 0.
    near_zero: Vec<EnclosedWave<R>>,
    /// Without a delay: each over the highest power of ω in the first two, as a polynomial in 1/ω²
    /// times a power of ω².
    near_infinity: Option<Vec<(Poly<Interval<R>>, u32)>>,
}

impl<R: Real> Coefficients<R> {
    pub(super) fn new(waves: &[Wave], work: &Work) -> Self {
        let enclosed = |waves: &[Wave]| waves.iter().map(|wave| wave.enclosed(work)).collect();
        let near_infinity = waves.iter().map(Wave::polynomial).collect::<Option<Vec<_>>>().map(|polys| {
            let degree = polys.iter().take(2).map(Poly::degree).max().unwrap_or(0);
            let excess = |poly: &Poly| poly.degree().saturating_sub(degree);
            polys
                .iter()
                .map(|poly| (work.poly(&poly.reversed(degree + excess(poly))), excess(poly) as u32))
                .collect()
        });
        Self { plain: enclosed(waves), near_zero: enclosed(&Wave::deflated(waves)), near_infinity }
    }

    /// If the function has a sign for some gains at a positive frequency in the range, then so has one
    /// of the functions enclosed here.
    pub(super) fn over(&self, range: &Interval<R>) -> HalfPlane<R> {
        match (range.is_positive(), range.is_bounded(), &self.near_infinity) {
            (true, true, _) => HalfPlane::new(self.plain.iter().map(|wave| wave.over(range))),
            (false, true, _) => HalfPlane::new(self.near_zero.iter().map(|wave| wave.over(range))),
            (true, false, Some(polys)) => {
                let inverse =
                    Interval::whole(0).hull(&(Interval::whole(1) / Interval::point(&range.low).square()));
                HalfPlane::new(
                    polys.iter().map(|(poly, power)| poly.at(&inverse) * range.square().power(*power)),
                )
            }
            _ => HalfPlane::unknown(),
        }
    }
}

impl<R: Real> HalfPlane<R> {
    pub(crate) fn unknown() -> Self {
        Self(std::array::from_fn(|_| Interval::everything()))
    }
}

/// The numerator of the derivative of a quotient.
pub(super) fn wronskian(numerator: &Quasi, denominator: &Quasi) -> Quasi {
    numerator.derivative() * denominator - numerator * denominator.derivative()
}

/// The real part p, and the slope of p/b times b², where b is the coefficient of the first gain.
pub(super) struct Pencil<R> {
    real: Coefficients<R>,
    first_gain: Coefficients<R>,
    slope: Coefficients<R>,
}

impl<R: Real> Pencil<R> {
    pub(super) fn new(family: &Family, parts: &Parts, work: &Work) -> Self {
        let (multiplier, directions) = (family.multiplier().0, family.directions());
        let first = &directions[0] * &multiplier;
        let slope = |f: &Quasi| Wave::new(&wronskian(&(f * &multiplier), &first), true);
        let slopes = [&family.base].into_iter().chain(&directions).map(slope);
        let slopes: Vec<_> = slopes.map(|wave| if parts.odd { wave } else { wave.negated() }).collect();
        let [real, first_gain, slope] =
            [&parts.real[..], &parts.real[1..2], &slopes].map(|waves| Coefficients::new(waves, work));
        Self { real, first_gain, slope }
    }

    /// Holds a positive multiple of the real part at each positive frequency in the range.
    pub(super) fn real(&self, range: &Interval<R>) -> HalfPlane<R> {
        let plain = self.real.over(range);
        let Some(sign) = plain.0[1].sign().filter(|_| range.is_positive() && range.is_bounded()) else {
            return plain;
        };
        // The mean value theorem for p/b leaves out what p and b have in common.
        let (middle, slope) = (range.centre(), self.slope.over(range));
        let centre = HalfPlane::new(self.real.plain.iter().map(|wave| wave.value(&middle)));
        let step = (range - middle) / plain.0[1].square();
        HalfPlane::new(
            centre.0.iter().zip(&slope.0).map(|(value, slope)| value / &centre.0[1] + slope * &step),
        )
        .signed(sign)
    }

    /// Where the gains are if the real part has this sign low in the range and the other one higher up.
    pub(super) fn falling(&self, range: &Interval<R>, sign: i32) -> Option<HalfPlane<R>> {
        let divisor = self.first_gain.over(range).0[0].sign()?;
        Some(self.slope.over(range).signed(-sign * divisor))
    }
}
