//! Bands that cover the frequencies from 0 to ∞, each with a lower bound on |δ(jω)|.

use super::Double;
use crate::trusted::arithmetic::{Complex, Interval, Poly, Real, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::{Checked, Failure, Work};

const NEAR_A_ROOT: Failure = Failure::Precision("how far the roots are from the axis");
/// Choosing: a band from 0, or up to ∞, is cut this many times further in,
const STRIDE: f64 = 4.0;
/// and none is cut below this share of its frequency.
const NARROWEST: f64 = 1e-12;

/// |δ(jω)| ≥ least·ω^power on the band, and `least` is positive.
pub(super) struct Band {
    pub(super) omega: Double,
    /// It is δ's degree on the band that reaches ∞.
    pub(super) power: usize,
    pub(super) least: Double,
}

/// Holds p(jω)/ω^power. Taking out the power that prevails keeps that sharp on a wide band.
fn value_over(poly: &Poly<Double>, omega: &Double, power: usize) -> Complex<f64> {
    let mut sum = Complex::whole(0);
    for (k, coefficient) in poly.coefficients().iter().enumerate() {
        let size = coefficient * ratio_of_powers(omega, k, power);
        // jᵏ
        match k % 4 {
            0 => sum.re = sum.re + size,
            1 => sum.im = sum.im + size,
            2 => sum.re = sum.re - size,
            _ => sum.im = sum.im - size,
        }
    }
    sum
}

/// Holds ω^above/ω^below.
pub(super) fn ratio_of_powers(omega: &Double, above: usize, below: usize) -> Double {
    let base = if above >= below { omega.clone() } else { Interval::whole(1) / omega };
    base.power(above.abs_diff(below) as u32)
}

/// Holds |f(jω)|/ω^power.
pub(super) fn size_over(function: &Response<f64>, omega: &Double, power: usize) -> Double {
    let mut sum = Complex::whole(0);
    let mut sum_of_sizes = Interval::whole(0);
    // Whatever the delays do, |f| is at least the size of one term less those of the others.
    let mut least = Interval::whole(0);
    for (delay, poly) in &function.0 {
        let value = value_over(poly, omega, power);
        let size = value.size();
        least = (least - &size).max(&(&size - &sum_of_sizes));
        sum_of_sizes = sum_of_sizes + size;
        sum = sum + if delay.is_zero() { value } else { value * Complex::turn(&-(delay * omega)) };
    }
    sum.size().narrowed(&Interval::new(least.low, sum_of_sizes.high))
}

/// The bands in ascending order.
pub(super) struct Bands<'a> {
    delta: &'a Response<f64>,
    /// Choosing: a band is cut until its bound is this share of the one at a single frequency,
    sharpness: f64,
    /// and until its ends have this ratio.
    ratio: f64,
    pending: Vec<Double>,
}

impl<'a> Bands<'a> {
    pub(super) fn new(delta: &'a Response<f64>, sharpness: f64, ratio: f64) -> Self {
        let pending = vec![Interval::new(1.0, f64::INFINITY), Interval::new(0.0, 1.0)];
        Self { delta, sharpness, ratio, pending }
    }

    pub(super) fn next(&mut self, work: &mut Work) -> Checked<Option<Band>> {
        while let Some(omega) = self.pending.pop() {
            let is_inner = omega.is_positive() && omega.is_bounded();
            if is_inner && omega.high > self.ratio * omega.low {
                self.cut(&omega)?;
                continue;
            }
            work.spend(3 * self.delta.cost())?;
            let power = self.prevailing_power(&omega);
            let least = size_over(self.delta, &omega, power).low;

            let probe =
                if omega.is_bounded() { omega.centre() } else { Interval::new(f64::MAX, f64::INFINITY) };
            let attainable = size_over(self.delta, &probe, power).low;
            if least > 0.0 && least >= self.sharpness * attainable {
                return Ok(Some(Band { omega, power, least: Interval::exactly(least) }));
            }
            if attainable <= 0.0 {
                return Err(NEAR_A_ROOT);
            }
            self.cut(&omega)?;
        }
        Ok(None)
    }

    /// Puts a band back as two that cover it.
    pub(super) fn cut(&mut self, omega: &Double) -> Checked<()> {
        let at = if !omega.is_bounded() {
            STRIDE * omega.low
        } else if omega.is_positive() {
            omega.low.sqrt() * omega.high.sqrt()
        } else {
            omega.high / STRIDE
        };
        if !(at.is_normal() && at > (1.0 + NARROWEST) * omega.low && at < omega.high) {
            return Err(NEAR_A_ROOT);
        }
        self.pending.push(Interval::new(at, omega.high));
        self.pending.push(Interval::new(omega.low, at));
        Ok(())
    }

    /// Choosing, but for the band that reaches ∞: the power of ω whose term is the largest.
    fn prevailing_power(&self, omega: &Double) -> usize {
        let polys = self.delta.0.iter().map(|(_, poly)| poly);
        if !omega.is_bounded() {
            return polys.map(Poly::degree).max().unwrap_or(0);
        }
        if !omega.is_positive() {
            return 0;
        }
        let mut largest = (i32::MIN, 0);
        for poly in polys {
            for (power, coefficient) in poly.coefficients().iter().enumerate() {
                let exponent = coefficient.abs().high.exponent() + power as i32 * omega.low.exponent();
                largest = largest.max((exponent, power));
            }
        }
        largest.1
    }
}

/// For each i below δ's degree, a bound on the norm Hᵢ = √((1/π)·∫ |(jω)ⁱ/δ(jω)|² dω), over ω from 0 to ∞.
///
/// Proof: docs/theory/step.md#norms.
pub(super) fn norms(delta: &Response<f64>, degree: usize, work: &mut Work) -> Checked<Vec<Double>> {
    let mut integrals = vec![Interval::whole(0); degree];
    let mut bands = Bands::new(delta, 0.5, 2.0);
    while let Some(Band { omega, power, least }) = bands.next(work)? {
        // From W on, the integrand is at most (W/ω)² times its bound, and that has the integral W.
        let width = Interval::exactly(if omega.is_bounded() { omega.width() } else { omega.low });
        for (i, integral) in integrals.iter_mut().enumerate() {
            let size = ratio_of_powers(&omega, i, power) / &least;
            *integral = &*integral + size.square() * &width;
        }
    }
    Ok(integrals.iter().map(|integral| (integral / f64::pi(0)).abs().root(2)).collect())
}
