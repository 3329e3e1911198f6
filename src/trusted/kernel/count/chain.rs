//! Where the roots of large modulus lie.

use std::cmp::Ordering;

use super::Count;
use crate::trusted::algebra::{Number, Quasi, Term, sign_of};
use crate::trusted::kernel::{Checked, Failure};

fn sign(number: &Number) -> Checked<i32> {
    sign_of(number).ok_or(Failure::Precision("the sizes of the delays and the leading coefficients"))
}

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
    let shortest = terms.first().map_or(Number::ZERO, |term| term.delay.clone());
    for (place, term) in terms.iter_mut().enumerate() {
        term.delay = if place == 0 { Number::ZERO } else { &term.delay - &shortest };
    }
    Ok(Quasi::new(terms))
}

/// What the leading terms settle, for a function that is sorted by delay. `None` means that the
/// undelayed one outweighs the rest, so that only finitely many roots are unstable.
pub(crate) fn chain(function: &Quasi) -> Checked<Option<Count>> {
    let Some((principal, delayed)) = function.terms().split_first() else { return Ok(Some(Count::Infinite)) };
    let (mut excess, mut rivals) = (size(&principal.poly.lead())?, 0);
    for Term { poly, .. } in delayed {
        match poly.degree().cmp(&principal.poly.degree()) {
            Ordering::Greater => return sign(&poly.lead()).map(|_| Some(Count::Infinite)),
            Ordering::Equal => (excess, rivals) = (excess - size(&poly.lead())?, rivals + 1),
            Ordering::Less => {}
        }
    }
    Ok(match sign(&excess)? {
        1 => None,
        0 => Some(Count::ChainOnAxis),
        _ if rivals == 1 => Some(Count::Infinite),
        _ => Some(Count::Fragile),
    })
}
