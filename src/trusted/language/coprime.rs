//! Proofs that two factors of denominators share nothing.
//!
//! Finding no common divisor is not enough: algebra misses the one of s − √(3 + 2√2) and s − 1 − √2.

use super::checks::has_symbols;
use super::fault::Outcome;
use super::meter::Meter;
use super::sample::Sample;
use super::sylvester::are_coprime;
use crate::trusted::algebra::{Number, Poly, Quasi, Term, enclose_f64};

/// How often the first terms of two factors are eliminated against each other.
const ELIMINATIONS: usize = 8;
/// Elimination multiplies degrees, so it stops at this one.
const HIGHEST_DEGREE: usize = 24;

impl Meter {
    /// Notes a doubt unless the two factors are proved to share nothing.
    ///
    /// Proof: docs/theory/structure.md#different-factors.
    pub(super) fn doubt_unless_coprime(&mut self, a: &Quasi, b: &Quasi) {
        let sample = &self.sample;
        // A symbol without a range is an input, and each of its values is built again by itself.
        if !sample.covers(a) || !sample.covers(b) {
            return;
        }
        let share_nothing = share_no_polynomial(a, b, sample) && share_no_delayed_factor(a, b, sample);
        if !share_nothing {
            self.doubts.push([a.clone(), b.clone()]);
        }
    }
}

/// True only if no polynomial divides both functions. It would divide the polynomial of each term.
fn share_no_polynomial(a: &Quasi, b: &Quasi, sample: &Sample) -> bool {
    let polys: Vec<&Poly> = a.terms().iter().chain(b.terms()).map(|term| &term.poly).collect();
    // Any coprime pair will do. Those with the first or the last are tried.
    let last = polys.len() - 1;
    (1..=last).any(|k| are_coprime(polys[0], polys[k], sample))
        || (1..last).any(|k| are_coprime(polys[k], polys[last], sample))
}

/// True only if no function of several terms divides both.
fn share_no_delayed_factor(a: &Quasi, b: &Quasi, sample: &Sample) -> bool {
    let mut a = a.clone();
    let mut b = b.clone();
    // A proof that is given up costs the spec nothing.
    let mut own_meter = Meter::default();
    for _ in 0..ELIMINATIONS {
        // Several terms do not divide one.
        if a.terms().len() == 1 || b.terms().len() == 1 {
            return is_one_term(&a, sample) || is_one_term(&b, sample);
        }
        let Some(first_a) = first_term(&a, sample) else { return false };
        let Some(first_b) = first_term(&b, sample) else { return false };
        // A factor of a retarded function is retarded, so its first term has a root.
        let one_is_retarded = is_retarded(&a, first_a, sample) || is_retarded(&b, first_b, sample);
        if one_is_retarded && are_coprime(&first_a.poly, &first_b.poly, sample) {
            return true;
        }
        if a.degree() + b.degree() > HIGHEST_DEGREE {
            return false;
        }
        let Ok(rest) = eliminated(&a, first_a, &b, first_b, &mut own_meter) else { return false };
        // What divides a and b divides the rest, so it may replace either.
        if spread_of_delays(&b, sample) > spread_of_delays(&a, sample) {
            b = rest;
        } else {
            a = rest;
        }
    }
    false
}

/// Whether the function is a single term that does not vanish.
fn is_one_term(function: &Quasi, sample: &Sample) -> bool {
    let [only] = function.terms() else { return false };
    only.poly.coefficients().iter().any(|coefficient| sample.has_a_sign(coefficient))
}

/// The term with the shortest delay, if one is definitely the shortest.
fn first_term<'a>(function: &'a Quasi, sample: &Sample) -> Option<&'a Term> {
    for term in function.terms() {
        let delay = sample.enclose(&term.delay);
        if other_terms(function, term).all(|other| delay.is_below(&sample.enclose(&other.delay))) {
            return Some(term);
        }
    }
    None
}

/// Whether the first term has a higher degree than all the others.
fn is_retarded(function: &Quasi, first: &Term, sample: &Sample) -> bool {
    sample.has_a_sign(&first.poly.lead())
        && other_terms(function, first).all(|other| other.poly.degree() < first.poly.degree())
}

fn other_terms<'a>(function: &'a Quasi, term: &Term) -> impl Iterator<Item = &'a Term> {
    function.terms().iter().filter(move |other| other.delay != term.delay)
}

/// b₀·a − a₀·b for the first terms a₀ and b₀, which cancel in it.
fn eliminated(a: &Quasi, first_a: &Term, b: &Quasi, first_b: &Term, meter: &mut Meter) -> Outcome<Quasi> {
    let left = meter.multiply_functions(a, &Quasi::new([first_b.clone()]))?;
    let right = meter.multiply_functions(b, &Quasi::new([first_a.clone()]))?;
    meter.add_functions(&left, &-right)
}

/// A heuristic, for which function to replace: roughly the longest delay less the shortest.
fn spread_of_delays(function: &Quasi, sample: &Sample) -> f64 {
    let enclose = |delay: &Number| {
        if has_symbols(delay) { sample.enclose(delay).to_double() } else { enclose_f64(delay) }
    };
    let delays = function.terms().iter().map(|term| enclose(&term.delay));
    match delays.reduce(|all, delay| all.hull(&delay)) {
        Some(all) => all.width(),
        None => 0.0,
    }
}
