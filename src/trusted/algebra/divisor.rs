//! Exact division and common divisors of polynomials.

use super::enclosure::sign_of;
use super::modular::plainly_coprime;
use super::number::{Number, Poly};
use crate::trusted::arithmetic::Ring;

/// Euclid's algorithm gives up on remainders that take more bits than this.
const LARGEST_REMAINDER: u64 = 1 << 21;
/// Formulas multiply far more slowly than rationals.
const LARGEST_SYMBOLIC_REMAINDER: u64 = 1 << 14;

/// dividend = quotient·divisor + remainder.
struct Division {
    quotient: Poly,
    remainder: Poly,
}

impl Poly {
    pub(crate) fn is_exact(&self) -> bool {
        self.coefficients().iter().all(Number::is_exact)
    }

    /// Roughly the bits that it takes to write the polynomial down.
    pub(crate) fn size(&self) -> u64 {
        self.coefficients().iter().map(Number::size).sum()
    }

    /// The quotient, if algebra shows that the division leaves nothing over.
    pub(crate) fn quotient(&self, divisor: &Poly) -> Option<Poly> {
        let Division { quotient, remainder } = self.divided(divisor)?;
        if remainder.is_zero() { Some(quotient) } else { None }
    }

    /// A monic common divisor: the greatest, unless the coefficients are inexact, huge or intricate.
    ///
    /// Proof: docs/theory/structure.md#equal-factors.
    pub(crate) fn common_divisor(&self, other: &Poly) -> Poly {
        // A shared power of s is plain even where the other coefficients are inexact. Any power divides zero.
        let nonzero = [self, other].into_iter().filter(|p| !p.is_zero());
        let shared_power = nonzero.map(Poly::order_at_zero).min().unwrap_or(0);

        let a = self.lowered(self.order_at_zero());
        let b = other.lowered(other.order_at_zero());
        let may_share_more = a.is_exact() && b.is_exact() && !plainly_coprime(&a, &b);
        let rest = if may_share_more && let Some(divisor) = euclid(a, b) { divisor } else { Poly::whole(1) };
        Poly::monomial(shared_power) * rest
    }

    /// The even or odd factor that p(s) shares with p(−s). It holds the roots on the imaginary axis.
    ///
    /// Proof: docs/theory/counting.md#mirror-factor.
    pub(crate) fn mirror_factor(&self) -> Poly {
        // p(±s) = even ± odd
        let mut even = vec![Number::ZERO; self.coefficients().len()];
        let mut odd = even.clone();
        for (k, c) in self.coefficients().iter().enumerate() {
            if k.is_multiple_of(2) {
                even[k] = c.clone();
            } else {
                odd[k] = c.clone();
            }
        }
        Poly::new(even).common_divisor(&Poly::new(odd))
    }

    /// A polynomial with the same roots, each as few times as [`Poly::common_divisor`] allows.
    pub(crate) fn without_repeats(&self) -> Poly {
        // A root of p is one of p′ once less often.
        let repeats = self.common_divisor(&self.derivative());
        self.quotient(&repeats).unwrap_or_else(|| self.clone())
    }

    /// Long division, unless the divisor is zero or a coefficient grows too large.
    fn divided(&self, divisor: &Poly) -> Option<Division> {
        let inverse_lead = divisor.lead().inverse()?;
        let mut remainder = self.coefficients().to_vec();
        let mut quotient = vec![Number::ZERO; remainder.len().saturating_sub(divisor.degree())];
        for k in (0..quotient.len()).rev() {
            // The leading coefficient cancels by construction, so it is dropped and not computed.
            let factor = remainder.pop()? * &inverse_lead;
            if factor.size() > size_limit(&factor) {
                return None;
            }
            // remainder −= factor·sᵏ·divisor
            for (c, d) in remainder[k..].iter_mut().zip(divisor.coefficients()) {
                *c = &*c - &factor * d;
            }
            quotient[k] = factor;
        }
        Some(Division { quotient: Poly::new(quotient), remainder: Poly::new(remainder) })
    }

    fn monic(&self) -> Option<Poly> {
        let lead = self.lead();
        // A coefficient that is zero in disguise would make the quotients meaningless.
        if !lead.is_symbolic() && sign_of(&lead).is_none() {
            return None;
        }
        let scaled = self.scaled(&lead.inverse()?);
        let mut coefficients = scaled.coefficients().to_vec();
        // Algebra may not see that lead·(1/lead) is 1.
        *coefficients.last_mut()? = Number::ONE;
        Some(Poly::new(coefficients))
    }
}

/// A choice: the size at which work with this kind of number is given up.
fn size_limit(number: &Number) -> u64 {
    match number {
        Number::Formula(_) => LARGEST_SYMBOLIC_REMAINDER,
        Number::Whole(_) | Number::Ratio(_) | Number::Within(..) => LARGEST_REMAINDER,
    }
}

/// A monic polynomial that divides both. Euclid's algorithm proposes it, and two divisions check it.
fn euclid(a: Poly, b: Poly) -> Option<Poly> {
    let divisor = last_remainder(a.clone(), b.clone())?.monic()?;
    let divides_both = a.quotient(&divisor).is_some() && b.quotient(&divisor).is_some();
    if divides_both { Some(divisor) } else { None }
}

/// The last remainder of Euclid's algorithm that is not zero, unless the work is given up.
fn last_remainder(mut a: Poly, mut b: Poly) -> Option<Poly> {
    while !b.is_zero() {
        let size = b.size();
        if b.coefficients().iter().any(|c| size > size_limit(c)) {
            return None;
        }
        let divisor = b.monic()?;
        b = a.divided(&divisor)?.remainder;
        a = divisor;
    }
    Some(a)
}
