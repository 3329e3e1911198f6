//! Exact division and common divisors of polynomials.

use rug::{Integer, Rational};

use super::Poly;
use super::number::Number;
use crate::trusted::arithmetic::Ring;

/// Euclid's algorithm gives up on remainders that take more bits than this.
const LARGEST_REMAINDER: u64 = 1 << 21;
/// Formulas multiply far more slowly than rationals.
const LARGEST_SYMBOLIC_REMAINDER: u64 = 1 << 14;
const PRIME: u32 = 4_294_967_291;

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
        self.divided(divisor).filter(|(_, rest)| rest.is_zero()).map(|(quotient, _)| quotient)
    }

    /// A monic common divisor: the greatest, unless the coefficients are inexact, huge or intricate.
    pub(crate) fn common_divisor(&self, other: &Poly) -> Poly {
        let nonzero = [self, other].into_iter().filter(|p| !p.is_zero());
        let power = nonzero.map(Poly::order_at_zero).min().unwrap_or(0);
        let (a, b) = (self.lowered(self.order_at_zero()), other.lowered(other.order_at_zero()));
        let rest = if a.is_exact() && b.is_exact() && !plainly_coprime(&a, &b) { euclid(a, b) } else { None };
        Poly::monomial(power) * rest.unwrap_or_else(|| Poly::whole(1))
    }

    /// The even or odd factor that p(s) shares with p(−s). It holds the roots on the imaginary axis.
    pub(crate) fn mirror_factor(&self) -> Poly {
        let part = |parity: usize| {
            let coefficients = self.coefficients().iter().enumerate();
            Poly::new(
                coefficients.map(|(k, c)| if k % 2 == parity { c.clone() } else { Number::ZERO }).collect(),
            )
        };
        part(0).common_divisor(&part(1))
    }

    /// A polynomial with the same roots, each as few times as [`Poly::common_divisor`] allows.
    pub(crate) fn without_repeats(&self) -> Poly {
        self.quotient(&self.common_divisor(&self.derivative())).unwrap_or_else(|| self.clone())
    }

    fn divided(&self, divisor: &Poly) -> Option<(Poly, Poly)> {
        let (lead, degree) = (divisor.lead(), divisor.degree());
        let inverse = lead.inverse()?;
        let mut rest = self.coefficients().to_vec();
        let mut quotient = vec![Number::ZERO; rest.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            quotient[k] = rest.pop()? * &inverse;
            if quotient[k].size() > largest(&quotient[k]) {
                return None;
            }
            for (c, d) in rest[k..].iter_mut().zip(divisor.coefficients()) {
                *c = &*c - &quotient[k] * d;
            }
        }
        Some((Poly::new(quotient), Poly::new(rest)))
    }

    fn monic(&self) -> Option<Poly> {
        let lead = self.lead();
        // A coefficient that is zero in disguise would make the quotients meaningless.
        if !lead.mentions(&|_| true) && crate::trusted::algebra::sign_of(&lead).is_none() {
            return None;
        }
        let mut coefficients = self.scaled(&lead.inverse()?).coefficients().to_vec();
        *coefficients.last_mut()? = Number::ONE;
        Some(Poly::new(coefficients))
    }
}

fn largest(like: &Number) -> u64 {
    if matches!(like, Number::Formula(_)) { LARGEST_SYMBOLIC_REMAINDER } else { LARGEST_REMAINDER }
}

fn euclid(mut a: Poly, mut b: Poly) -> Option<Poly> {
    let originals = [a.clone(), b.clone()];
    while !b.is_zero() {
        if b.coefficients().iter().any(|c| b.size() > largest(c)) {
            return None;
        }
        b = b.monic()?;
        (a, b) = (b.clone(), a.divided(&b)?.1);
    }
    a.monic().filter(|divisor| originals.iter().all(|p| p.quotient(divisor).is_some()))
}

/// Whether rational polynomials are coprime modulo a prime, which settles nearly every pair at once.
pub(crate) fn plainly_coprime(a: &Poly, b: &Poly) -> bool {
    let prime = u64::from(PRIME);
    let residue = |value: Rational| {
        let inverse = value.denom().clone().invert(&Integer::from(PRIME)).ok()?;
        Some(u64::from((inverse * value.numer()).mod_u(PRIME)))
    };
    let residues = |p: &Poly| {
        let all: Option<Vec<u64>> = p.coefficients().iter().map(|c| c.rational().and_then(residue)).collect();
        all.filter(|all| all.last().is_some_and(|lead| *lead != 0))
    };
    let Some((mut a, mut b)) = residues(a).zip(residues(b)) else { return false };
    while let Some(&lead) = b.last() {
        while a.len() >= b.len() {
            let (top, offset) = (a[a.len() - 1], a.len() - b.len());
            for (k, c) in a.iter_mut().enumerate() {
                let taken = k.checked_sub(offset).map_or(0, |k| b[k] * top % prime);
                *c = (*c * lead % prime + prime - taken) % prime;
            }
            while a.last() == Some(&0) {
                a.pop();
            }
        }
        (a, b) = (b, a);
    }
    a.len() == 1
}
