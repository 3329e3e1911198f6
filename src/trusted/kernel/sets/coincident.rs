//! Families without a delay that no gains stabilize, and whose lines coincide, which no enclosure could show
//! (`docs/theory/sets.md#families`).

use rug::Rational;

use super::family::Family;
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::axis::polynomial_zeros;
use crate::trusted::kernel::{Checked, Work};

impl Family {
    /// Whether algebra on rational coefficients shows that δ is never Hurwitz.
    pub(crate) fn is_never_hurwitz<R: Real>(&self, work: &mut Work) -> Checked<bool> {
        let directions: Option<Vec<Poly>> = self.directions().iter().map(Quasi::polynomial).collect();
        let Some((base, directions)) = self.base.polynomial().zip(directions) else { return Ok(false) };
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
        let words = pivot.numer().significant_bits() as usize / 64;
        if work.lend(1000, |work| work.spend(table.len() * (50 + words * words))).is_err() {
            return false;
        }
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

    // Elimination by the leading coefficients leaves one polynomial for each degree.
    let mut basis: Vec<Poly> = Vec::new();
    for mut part in parts {
        while let Some(known) = basis.iter().find(|known| !part.is_zero() && known.degree() == part.degree())
        {
            part = part.scaled(&known.lead()) - known.scaled(&part.lead());
        }
        if !part.is_zero() {
            basis.push(part);
        }
        if basis.len() > 2 {
            return Ok(false);
        }
    }
    let [a, b] = &basis[..] else { return Ok(false) };
    let wronskian = a.derivative() * b - a * b.derivative();
    let mut has_a_positive_zero =
        |poly: &Poly| polynomial_zeros::<R>(poly, work).map(|zeros| !zeros.list.is_empty());
    Ok(wronskian.coefficient(0).is_zero()
        || has_a_positive_zero(&wronskian)?
        || has_a_positive_zero(&wronskian.mirrored())?)
}
