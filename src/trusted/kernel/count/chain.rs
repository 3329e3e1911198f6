//! Where the roots of large modulus lie.

use std::cmp::Ordering;

use super::outcome::Count;
use crate::trusted::algebra::{Number, Quasi, Term, sign_of};
use crate::trusted::kernel::{Checked, Failure};

fn sign(number: &Number) -> Checked<i32> {
    sign_of(number).ok_or(Failure::Precision("the sizes of the delays and the leading coefficients"))
}

/// The absolute value. It fails unless the number has a sign or is plainly zero.
pub(crate) fn size(number: &Number) -> Checked<Number> {
    Ok(if sign(number)? < 0 { -number } else { number.clone() })
}

/// The function divided by its shortest delay, with its terms in the order of their distinct delays.
pub(crate) fn by_delay(function: &Quasi) -> Checked<Quasi> {
    let mut terms: Vec<Term> = Vec::with_capacity(function.terms().len());
    for term in function.terms() {
        let mut place = 0;
        while place < terms.len() && sign(&(&term.delay - &terms[place].delay))? > 0 {
            place += 1;
        }
        terms.insert(place, term.clone());
    }
    if let Some((shortest, longer)) = terms.split_first_mut() {
        for term in longer {
            term.delay = &term.delay - &shortest.delay;
        }
        // Subtracting an enclosed delay from itself need not give a plain zero.
        shortest.delay = Number::ZERO;
    }
    Ok(Quasi::new(terms))
}

/// What the leading terms settle, for a function that is sorted by delay. `None` means that the
/// undelayed one outweighs the rest, so that only finitely many roots are unstable.
///
/// Proof: docs/theory/counting.md#chains.
pub(crate) fn chain(function: &Quasi) -> Checked<Option<Count>> {
    let Some((principal, delayed)) = function.terms().split_first() else {
        return Ok(Some(Count::Infinite));
    };

    // excess = |lead P| − Σ |lead Qᵢ| over the rivals, the Qᵢ that have the degree of P.
    let mut excess = size(&principal.poly.lead())?;
    let mut rivals = 0;
    for Term { poly, .. } in delayed {
        match poly.degree().cmp(&principal.poly.degree()) {
            Ordering::Greater => {
                // The degree is only higher if the leading coefficient is not zero.
                sign(&poly.lead())?;
                return Ok(Some(Count::Infinite));
            }
            Ordering::Equal => {
                excess = excess - size(&poly.lead())?;
                rivals += 1;
            }
            Ordering::Less => {}
        }
    }
    Ok(match sign(&excess)?.cmp(&0) {
        Ordering::Greater => None,
        Ordering::Equal => Some(Count::ChainOnAxis),
        Ordering::Less if rivals == 1 => Some(Count::Infinite),
        Ordering::Less => Some(Count::Fragile),
    })
}
