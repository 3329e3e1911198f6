//! Euclid's algorithm modulo a prime.

use rug::{Integer, Rational};

use super::number::Poly;

/// The largest prime below 2³², so that a product of two residues fits a `u64`.
const PRIME: u32 = 4_294_967_291;

/// True only of rational polynomials that are coprime. It settles nearly every such pair at once.
///
/// The prime divides no denominator and neither leading coefficient, so a common factor would stay one, of the
/// same degree, modulo the prime.
///
/// Proof: docs/theory/structure.md#different-factors.
pub(crate) fn plainly_coprime(a: &Poly, b: &Poly) -> bool {
    let Some(mut a) = residues(a) else { return false };
    let Some(mut b) = residues(b) else { return false };
    while !b.is_empty() {
        while a.len() >= b.len() {
            cancel_lead(&mut a, &b);
        }
        std::mem::swap(&mut a, &mut b);
    }
    // The greatest common divisor is a constant.
    a.len() == 1
}

/// The coefficients modulo the prime, if each has a residue and the leading one is not 0.
fn residues(poly: &Poly) -> Option<Vec<u64>> {
    let mut residues = Vec::with_capacity(poly.coefficients().len());
    for coefficient in poly.coefficients() {
        residues.push(residue(&coefficient.rational()?)?);
    }
    let lead = *residues.last()?;
    if lead == 0 { None } else { Some(residues) }
}

/// The fraction modulo the prime, unless the prime divides its denominator.
fn residue(value: &Rational) -> Option<u64> {
    let inverse = value.denom().clone().invert(&Integer::from(PRIME)).ok()?;
    let product = inverse * value.numer();
    Some(u64::from(product.mod_u(PRIME)))
}

/// Replaces a by lead(b)·a − lead(a)·xᵒᶠᶠˢᵉᵗ·b, which is shorter. b is not zero, and no longer than a.
fn cancel_lead(a: &mut Vec<u64>, b: &[u64]) {
    let prime = u64::from(PRIME);
    let lead_a = a[a.len() - 1];
    let lead_b = b[b.len() - 1];
    let offset = a.len() - b.len();
    for (k, c) in a.iter_mut().enumerate() {
        let kept = *c * lead_b % prime;
        let taken = if k >= offset { b[k - offset] * lead_a % prime } else { 0 };
        *c = (kept + prime - taken) % prime;
    }
    while a.last() == Some(&0) {
        a.pop();
    }
}
