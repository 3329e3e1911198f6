//! Rectangles in the complex plane.

use super::interval::Interval;
use super::real::Real;
use super::ring::{Ring, operator, operators};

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

    fn over(&self, divisor: &Self) -> Self {
        (self * divisor.conjugate()).scaled(&(Interval::whole(1) / divisor.squared_size()))
    }

    /// The argument between −π and π, if the rectangle avoids zero and the negative real axis.
    pub(crate) fn argument(&self) -> Option<Interval<R>> {
        if self.re.is_positive() && self.im.abs().low <= self.re.low {
            return Some((&self.im / &self.re).atan());
        }
        let right_angle = R::pi(self.re.low.bits().max(self.im.low.bits())) * Interval::exactly(0.5);
        Some(right_angle.signed(self.im.sign()?) - (&self.re / &self.im).atan())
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
        Self::new(&self.re * &other.re - &self.im * &other.im, &self.re * &other.im + &self.im * &other.re)
    }

    #[inline]
    fn negated(&self) -> Self {
        Self::new(-&self.re, -&self.im)
    }
}

operators!([R: Real] Complex<R>);
operator!([R: Real] Complex<R>, Div, div, over);
