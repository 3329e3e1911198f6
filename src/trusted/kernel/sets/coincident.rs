//! Families without a delay that no gains stabilize, and whose lines coincide, which no enclosure could show.

use rug::Rational;

use super::family::Family;
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::axis::polynomial_zeros;
use crate::trusted::kernel::{Checked, Work};

/// Routh's table is a long shot, so one row may take one part in so many of the budget.
const BUDGET_PARTS: u64 = 1000;
/// Roughly the operations in one entry of the table, if its numbers are short.
const ENTRY_COST: usize = 50;
/// Long numbers cost by the square of their machine words.
const WORD_BITS: usize = 64;

impl Family {
    /// Whether algebra on rational coefficients shows that δ is never Hurwitz.
    ///
    /// Proof: docs/theory/sets.md#families.
    pub(crate) fn is_never_hurwitz<R: Real>(&self, work: &mut Work) -> Checked<bool> {
        let directions: Option<Vec<Poly>> = self.directions().iter().map(Quasi::polynomial).collect();
        let Some(directions) = directions else { return Ok(false) };
        let Some(base) = self.base.polynomial() else { return Ok(false) };
        if stalls_routh(&base, &directions, work) {
            return Ok(true);
        }
        Ok(self.degree >= 2 && never_interlaces::<R>(&base, &directions, work)?)
    }
}

/// Whether Routh's table has a zero in its first column before any gain enters it.
fn stalls_routh(base: &Poly, directions: &[Poly], work: &mut Work) -> bool {
    let moved = directions.iter().map(Poly::degree).max().unwrap_or(0);
    let fixed = base.coefficients().iter().skip(moved + 1).rev();
    let Some(mut table) = fixed.map(Number::rational).collect::<Option<Vec<_>>>() else { return false };

    // From the highest power down. Each step drops the first entry, and an entry that a gain would reach.
    while let [top, pivot, ..] = &table[..] {
        if *pivot == 0 {
            return true;
        }
        let words = pivot.numer().significant_bits() as usize / WORD_BITS;
        let cost = table.len() * (ENTRY_COST + words * words);
        if work.lend(BUDGET_PARTS, |work| work.spend(cost)).is_err() {
            return false;
        }
        // tₖ ← tₖ − (t₀/t₁)·tₖ₊₁ for even k.
        let ratio = Rational::from(top / pivot);
        table.truncate(table.len() / 2 * 2);
        for place in (2..table.len()).step_by(2) {
            let taken = Rational::from(&ratio * &table[place + 1]);
            table[place] -= taken;
        }
        table.remove(0);
    }
    false
}

/// Whether the two parts of δ, as polynomials in ω², are combinations of the same A and B for all gains,
/// and A′B − AB′ has a real zero. Their own such expression is a multiple of that, and interlacing forbids a zero.
fn never_interlaces<R: Real>(base: &Poly, directions: &[Poly], work: &mut Work) -> Checked<bool> {
    let mut parts = Vec::new();
    for poly in [base].into_iter().chain(directions) {
        if poly.coefficients().iter().any(|c| c.rational().is_none()) {
            return Ok(false);
        }
        let (even, odd) = poly.on_axis();
        parts.extend([even, odd]);
    }

    let Some([a, b]) = basis_of_two(parts) else { return Ok(false) };
    let wronskian = a.derivative() * &b - &a * b.derivative();
    has_a_real_zero::<R>(&wronskian, work)
}

/// A basis of the space that the polynomials span, if that has two dimensions.
fn basis_of_two(polys: Vec<Poly>) -> Option<[Poly; 2]> {
    // Elimination by the leading coefficients leaves one polynomial for each degree.
    let mut basis: Vec<Poly> = Vec::new();
    for mut poly in polys {
        while !poly.is_zero() {
            let Some(known) = basis.iter().find(|known| known.degree() == poly.degree()) else {
                basis.push(poly);
                break;
            };
            poly = poly.scaled(&known.lead()) - known.scaled(&poly.lead());
        }
        if basis.len() > 2 {
            return None;
        }
    }
    basis.try_into().ok()
}

fn has_a_real_zero<R: Real>(poly: &Poly, work: &mut Work) -> Checked<bool> {
    if poly.coefficient(0).is_zero() {
        return Ok(true);
    }
    let positive = polynomial_zeros::<R>(poly, work)?;
    if !positive.list.is_empty() {
        return Ok(true);
    }
    let negative = polynomial_zeros::<R>(&poly.mirrored(), work)?;
    Ok(!negative.list.is_empty())
}
