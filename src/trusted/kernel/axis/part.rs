//! The two parts of a function on the imaginary axis.

use crate::trusted::arithmetic::{Complex, Interval};

/// With real coefficients, the real part of f(jω) is even in ω and the imaginary part is odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Real,
    Imaginary,
}

impl Part {
    /// The part in which this power of s = jω shows.
    #[inline]
    pub(crate) fn of_power(power: usize) -> Self {
        if power.is_multiple_of(2) { Self::Real } else { Self::Imaginary }
    }

    #[inline]
    pub(super) fn other(self) -> Self {
        match self {
            Self::Real => Self::Imaginary,
            Self::Imaginary => Self::Real,
        }
    }

    #[inline]
    pub(super) fn of<R>(self, z: &Complex<R>) -> &Interval<R> {
        match self {
            Self::Real => &z.re,
            Self::Imaginary => &z.im,
        }
    }
}
