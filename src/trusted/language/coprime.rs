//! Proofs that two factors of denominators share nothing. `docs/theory/structure.md` has the reasons.
//!
//! Finding no common divisor is not enough: algebra misses the one of s − √(3 + 2√2) and s − 1 − √2.

use rug::Float;

use super::checks::has_symbols;
use super::fault::Outcome;
use super::work::Work;
use crate::trusted::algebra::{Number, Poly, Quasi, Recipe, Term, enclose_f64, plainly_coprime};
use crate::trusted::arithmetic::{Interval, Ring};

const BITS: u32 = 512;
/// How often the longest delays of two factors are eliminated against each other.
const ELIMINATIONS: usize = 8;
/// Elimination multiplies degrees, so it stops at this one.
const HIGHEST_DEGREE: usize = 24;

/// A value for each symbol, inside the box and at no special place of it.
#[derive(Default)]
pub(super) struct Sample {
    pub(super) names: Vec<String>,
    pub(super) values: Vec<Interval<Float>>,
}

impl Sample {
    fn enclose(&self, number: &Number) -> Interval<Float> {
        Recipe::new(number, &self.names, BITS).at(&self.values)
    }

    /// Whether every symbol of the function has a value here.
    fn covers(&self, function: &Quasi) -> bool {
        let is_missing = |name: &str| !self.names.iter().any(|known| known == name);
        !function.numbers().any(|number| number.mentions(&is_missing))
    }

    /// Whether two polynomials have no common root: Sylvester's matrix is regular.
    fn are_coprime(&self, a: &Poly, b: &Poly) -> bool {
        if plainly_coprime(a, b) {
            return true;
        }
        let is_rational = |poly: &Poly| poly.coefficients().iter().all(|c| c.rational().is_some());
        if is_rational(a) && is_rational(b) && a.degree() + b.degree() > 2 * HIGHEST_DEGREE {
            return false;
        }
        let size = a.degree() + b.degree();
        if size == 0 {
            return [a, b].iter().any(|constant| self.enclose(&constant.lead()).sign().is_some());
        }
        let mut rows = Vec::new();
        for (poly, copies) in [(a, b.degree()), (b, a.degree())] {
            let coefficients: Vec<_> = poly.coefficients().iter().map(|c| self.enclose(c)).collect();
            for shift in 0..copies {
                let mut row = vec![Interval::whole(0); size];
                row[shift..shift + coefficients.len()].clone_from_slice(&coefficients);
                rows.push(row);
            }
        }
        is_regular(rows)
    }

    /// The term with the shortest delay, if the delays are in a definite order.
    fn first_term<'a>(&self, function: &'a Quasi) -> Option<&'a Term> {
        function.terms().iter().find(|term| {
            let delay = self.enclose(&term.delay);
            let mut others = function.terms().iter().filter(|other| other.delay != term.delay);
            others.all(|other| delay.is_below(&self.enclose(&other.delay)))
        })
    }

    /// Whether the first term has a higher degree than all the others.
    fn is_retarded(&self, function: &Quasi, first: &Term) -> bool {
        let mut others = function.terms().iter().filter(|other| other.delay != first.delay);
        self.enclose(&first.poly.lead()).sign().is_some()
            && others.all(|other| other.poly.degree() < first.poly.degree())
    }

    /// Whether no polynomial divides both functions.
    fn share_no_polynomial(&self, a: &Quasi, b: &Quasi) -> bool {
        let polys: Vec<&Poly> = a.terms().iter().chain(b.terms()).map(|term| &term.poly).collect();
        let last = polys.len() - 1;
        (1..=last).any(|k| self.are_coprime(polys[0], polys[k]))
            || (1..last).any(|k| self.are_coprime(polys[k], polys[last]))
    }
}

/// Gaussian elimination, in which each pivot has a sign.
fn is_regular(mut rows: Vec<Vec<Interval<Float>>>) -> bool {
    for column in 0..rows.len() {
        let least_size = |row: &usize| rows[*row][column].abs().low;
        let largest = (0..rows.len()).max_by(|a, b| least_size(a).total_cmp(&least_size(b)));
        let Some(largest) = largest.filter(|row| rows[*row][column].sign().is_some()) else { return false };
        let pivot = rows.swap_remove(largest);
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let ratio = &row[column] / &pivot[column];
            for k in (column + 1..pivot.len()).filter(|k| !pivot[*k].is_zero()) {
                row[k] = &row[k] - &ratio * &pivot[k];
            }
        }
    }
    true
}

impl Work {
    /// Notes a doubt unless the two factors are proved to share nothing.
    pub(super) fn doubt_unless_coprime(&mut self, a: &Quasi, b: &Quasi) {
        // A symbol without a range is an input, and each of its values is built again by itself.
        if !self.sample.covers(a) || !self.sample.covers(b) {
            return;
        }
        if !self.sample.share_no_polynomial(a, b) || !self.share_no_delayed_factor(a, b) {
            self.doubts.push([a.clone(), b.clone()]);
        }
    }

    /// Whether no function with two delays or more divides both.
    fn share_no_delayed_factor(&self, a: &Quasi, b: &Quasi) -> bool {
        let mut pair = [a.clone(), b.clone()];
        // A proof that is given up costs the spec nothing.
        let mut account = Work::default();
        for _ in 0..ELIMINATIONS {
            if pair.iter().any(|function| function.terms().len() == 1) {
                return pair.iter().any(|function| self.is_one_term(function));
            }
            let [Some(first_a), Some(first_b)] = pair.each_ref().map(|it| self.sample.first_term(it)) else {
                return false;
            };
            // A factor of a retarded function is retarded, so its first term has a root.
            let is_retarded =
                self.sample.is_retarded(&pair[0], first_a) || self.sample.is_retarded(&pair[1], first_b);
            if is_retarded && self.sample.are_coprime(&first_a.poly, &first_b.poly) {
                return true;
            }
            if pair[0].degree() + pair[1].degree() > HIGHEST_DEGREE {
                return false;
            }
            let Ok(rest) = account.eliminated([(&pair[0], first_a), (&pair[1], first_b)]) else {
                return false;
            };
            let longer = usize::from(self.span(&pair[1]) > self.span(&pair[0]));
            pair[longer] = rest;
        }
        false
    }

    fn is_one_term(&self, function: &Quasi) -> bool {
        let [only] = function.terms() else { return false };
        only.poly.coefficients().iter().any(|c| self.sample.enclose(c).sign().is_some())
    }

    /// Roughly the longest delay less the shortest. It only chooses which function to replace.
    fn span(&self, function: &Quasi) -> f64 {
        let enclose = |delay: &Number| match has_symbols(delay) {
            true => self.sample.enclose(delay).to_double(),
            false => enclose_f64(delay),
        };
        let delays = function.terms().iter().map(|term| enclose(&term.delay));
        delays.reduce(|all, delay| all.hull(&delay)).map_or(0.0, |all| all.width())
    }

    /// b₀·a − a₀·b for the first terms a₀ and b₀. Those cancel, and what divides a and b divides the rest.
    fn eliminated(&mut self, [(a, first_a), (b, first_b)]: [(&Quasi, &Term); 2]) -> Outcome<Quasi> {
        let left = self.multiply_functions(a, &Quasi::new([first_b.clone()]))?;
        let right = self.multiply_functions(b, &Quasi::new([first_a.clone()]))?;
        self.add_functions(&left, &-right)
    }
}
