//! Rectangles in the complex plane.

use super::interval::Interval;
use super::real::Real;
use super::ring::{Ring, operator, operators};

/// The numbers re + j·im. Each operation holds its result for every choice from its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Complex<R> {
    pub(crate) re: Interval<R>,
    pub(crate) im: Interval<R>,
}

impl<R: Real> Complex<R> {
    #[inline(always)]
    pub(crate) fn new(re: Interval<R>, im: Interval<R>) -> Self {
        Self { re, im }
    }

    /// e^(j·angle).
    pub(crate) fn turn(angle: &Interval<R>) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new(cos, sin)
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self::new(self.re.clone(), -&self.im)
    }

    pub(crate) fn centre(&self) -> Self {
        Self::new(self.re.centre(), self.im.centre())
    }

    #[inline]
    pub(crate) fn scaled(&self, factor: &Interval<R>) -> Self {
        Self::new(&self.re * factor, &self.im * factor)
    }

    /// The real part of the product with the conjugate of `other`.
    #[inline]
    pub(crate) fn along(&self, other: &Self) -> Interval<R> {
        &self.re * &other.re + &self.im * &other.im
    }

    pub(crate) fn squared_size(&self) -> Interval<R> {
        self.re.square() + self.im.square()
    }

    pub(crate) fn size(&self) -> Interval<R> {
        self.squared_size().abs().root(2)
    }

    /// z/w = z·conj(w)/|w|².
    fn over(&self, divisor: &Self) -> Self {
        let numerator = self * divisor.conjugate();
        let scale = Interval::whole(1) / divisor.squared_size();
        numerator.scaled(&scale)
    }

    /// The argument between −π and π, if the rectangle avoids zero and the negative real axis.
    ///
    /// Proof: docs/theory/arithmetic.md#elementary-functions.
    pub(crate) fn argument(&self) -> Option<Interval<R>> {
        // Where both formulas hold, the second test chooses the one with the smaller quotient.
        if self.re.is_positive() && self.im.abs().low <= self.re.low {
            // arg z = atan(im/re)
            let slope = &self.im / &self.re;
            return Some(slope.atan());
        }
        // arg z = ±π/2 − atan(re/im), where im has the sign ±
        let sign = self.im.sign()?;
        let bits = self.re.low.bits().max(self.im.low.bits());
        let right_angle = R::pi(bits) * Interval::exactly(0.5);
        let inverse_slope = &self.re / &self.im;
        Some(right_angle.signed(sign) - inverse_slope.atan())
    }
}

impl<R: Real> Ring for Complex<R> {
    #[inline]
    fn whole(value: i32) -> Self {
        Self::new(Interval::whole(value), Interval::whole(0))
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self::new(&self.re + &other.re, &self.im + &other.im)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let re = &self.re * &other.re - &self.im * &other.im;
        let im = &self.re * &other.im + &self.im * &other.re;
        Self::new(re, im)
    }

    #[inline]
    fn negated(&self) -> Self {
        Self::new(-&self.re, -&self.im)
    }
}

operators!([R: Real] Complex<R>);
operator!([R: Real] Complex<R>, Div, div, over);
