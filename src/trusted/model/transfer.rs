//! Transfer functions with delays.

use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Ring;

/// A quotient of quasi-polynomials, with nothing cancelled.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transfer {
    pub(crate) numerator: Quasi,
    pub(crate) denominator: Quasi,
}

impl Transfer {
    pub(crate) fn one() -> Self {
        Self { numerator: Quasi::whole(1), denominator: Quasi::whole(1) }
    }

    /// Whether its size stays bounded at high frequencies.
    pub(crate) fn is_proper(&self) -> bool {
        self.numerator.degree() <= self.denominator.degree()
    }

    /// The function of s + `by`.
    pub(crate) fn shifted(&self, by: &Number) -> Self {
        Self { numerator: self.numerator.shifted(by), denominator: self.denominator.shifted(by) }
    }

    /// The function with values for some of its symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        Some(Self {
            numerator: self.numerator.substituted(values)?,
            denominator: self.denominator.substituted(values)?,
        })
    }

    /// Whether no number is merely enclosed.
    pub(super) fn is_exact(&self) -> bool {
        self.numerator.numbers().chain(self.denominator.numbers()).all(Number::is_exact)
    }

    /// δ for this loop gain.
    pub(crate) fn closed(&self) -> Quasi {
        &self.denominator + &self.numerator
    }

    /// S = D/(D + N), for this loop gain N/D.
    pub(crate) fn sensitivity(&self) -> Self {
        Self { numerator: self.denominator.clone(), denominator: self.closed() }
    }

    /// T = N/(D + N).
    pub(crate) fn complementary(&self) -> Self {
        Self { numerator: self.numerator.clone(), denominator: self.closed() }
    }

    /// The product with the weight, if there is one.
    pub(crate) fn weighted(self, weight: Option<&Transfer>) -> Self {
        let Some(weight) = weight else { return self };
        Self {
            numerator: self.numerator * &weight.numerator,
            denominator: self.denominator * &weight.denominator,
        }
    }
}
