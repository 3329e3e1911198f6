//! Numbers, polynomials and functions of s as sums that are ready to be spelt.

use std::cmp::Ordering;

use rug::Rational;

use super::names::latex_name;
use super::spelling::{Notation, Summand};
use crate::trusted::algebra::{Atom, Formula, Number, Poly, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::Ring;

/// The undelayed term, then the others by their delays.
pub(super) fn ordered(f: &Quasi) -> Vec<&Term> {
    let mut terms: Vec<&Term> = f.terms().iter().collect();
    terms.sort_by(|a, b| compare_delays(&a.delay, &b.delay));
    terms
}

fn compare_delays(a: &Number, b: &Number) -> Ordering {
    let zero_first = b.is_zero().cmp(&a.is_zero());
    let by_size = enclose_f64(a).high.total_cmp(&enclose_f64(b).high);
    // Symbols have no size to go by, and the text must be the same on every run.
    zero_first.then(by_size).then_with(|| a.formula().cmp(&b.formula()))
}

impl Notation {
    /// Σ poly(s)·e^(−delay·s).
    pub(super) fn delayed_terms(self, f: &Quasi) -> Vec<Summand> {
        let mut sum = Vec::new();
        for Term { delay, poly } in ordered(f) {
            let powers = self.powers(poly, "s");
            if delay.is_zero() {
                sum.extend(powers);
            } else {
                let exponent = self.times(self.summands(&-delay), "s".into());
                let exponential = self.exponential(&self.sum(&exponent));
                sum.extend(self.times(powers, exponential));
            }
        }
        sum
    }

    /// Σ coefficient·variable^power, from the highest power down.
    pub(super) fn powers(self, p: &Poly, variable: &str) -> Vec<Summand> {
        let mut sum = Vec::new();
        for (power, coefficient) in p.coefficients().iter().enumerate().rev() {
            let coefficient = self.summands(coefficient);
            if power == 0 {
                sum.extend(coefficient);
            } else {
                sum.extend(self.times(coefficient, self.raised(variable, power as i64)));
            }
        }
        sum
    }

    /// A sum times one more factor, with brackets where it needs them.
    pub(super) fn times(self, mut sum: Vec<Summand>, factor: String) -> Vec<Summand> {
        if sum.len() > 1 {
            sum = vec![self.bracketed(sum)];
        }
        if let Some(only) = sum.first_mut() {
            only.above.push(factor);
        }
        sum
    }

    /// The sum as one summand. −a − b becomes −(a + b).
    fn bracketed(self, mut sum: Vec<Summand>) -> Summand {
        let mut sign = 1;
        if sum.iter().all(Summand::is_negative) {
            sign = -1;
            for summand in &mut sum {
                summand.factor *= -1;
            }
        }
        let bracket = self.bracket(&self.sum(&sum));
        Summand { factor: Rational::from(sign), above: vec![bracket], below: Vec::new() }
    }

    /// A number that is only known to lie in an interval shows as the interval's middle.
    pub(super) fn summands(self, value: &Number) -> Vec<Summand> {
        if let Some(formula) = value.formula() {
            return self.expanded(&formula);
        }
        let middle = Rational::from_f64(enclose_f64(value).middle()).unwrap_or_default();
        self.expanded(&Formula::constant(middle))
    }

    fn expanded(self, formula: &Formula) -> Vec<Summand> {
        let mut sum = Vec::new();
        for (monomial, factor) in formula.terms() {
            let mut summand = Summand { factor: factor.clone(), above: Vec::new(), below: Vec::new() };
            for (atom, power) in monomial {
                match power.cmp(&0) {
                    Ordering::Greater => summand.above.push(self.atom(atom, power.unsigned_abs())),
                    Ordering::Less => summand.below.push(self.atom(atom, power.unsigned_abs())),
                    Ordering::Equal => {}
                }
            }
            sum.push(summand);
        }
        // The constant comes last.
        sum.sort_by_key(|summand| summand.above.is_empty() && summand.below.is_empty());
        sum
    }

    /// atom^power.
    fn atom(self, atom: &Atom, power: u32) -> String {
        let text = |formula: &Formula| self.sum(&self.expanded(formula));
        let base = match atom {
            Atom::Pi => self.pick("pi", "\\pi", "π").into(),
            Atom::Symbol(name) => match self {
                Notation::Latex => latex_name(name),
                Notation::Infix | Notation::Pretty => name.to_string(),
            },
            Atom::Root(inner, 1) => self.bracket(&text(inner)),
            Atom::Root(inner, 2) => self.square_root(&text(inner)),
            Atom::Root(inner, index) => {
                // (x^(1/index))^power = x^(power/index).
                let exponent = Rational::from((power, *index));
                return self.fractional_power(text(inner), &exponent);
            }
            Atom::Exp(inner) => {
                // (e^x)^power = e^(power·x).
                let exponent = inner.times(&Formula::constant(power.into()));
                return self.exponential(&text(&exponent));
            }
            Atom::Cos(inner) => self.applied("cos", &text(inner)),
            Atom::Sin(inner) => self.applied("sin", &text(inner)),
        };
        self.raised(&base, power.into())
    }
}
