//! Exact numbers and functions of s as text.

use rug::Rational;

use super::spelling::Notation::Latex;
use super::spelling::{Notation, Summand, latex_name};
use crate::trusted::algebra::{Atom, Formula, Number, Poly, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Transfer;

pub(crate) fn number(value: &Number, notation: Notation) -> String {
    notation.sum(&notation.summands(value))
}

/// A polynomial in the variable, from the highest power down.
pub(crate) fn poly(p: &Poly, variable: &str, notation: Notation) -> String {
    notation.sum(&notation.powers(p, variable))
}

/// A function of s, with its undelayed term first.
pub(crate) fn quasi(f: &Quasi, notation: Notation) -> String {
    notation.sum(&notation.delayed_terms(f))
}

pub(crate) fn transfer(g: &Transfer, notation: Notation) -> String {
    let (above, below) = (notation.delayed_terms(&g.numerator), notation.delayed_terms(&g.denominator));
    let (top, bottom) = (notation.sum(&above), notation.sum(&below));
    if bottom == "1" {
        return top;
    }
    if notation == Latex {
        return format!("\\frac{{{top}}}{{{bottom}}}");
    }
    let top = if above.len() > 1 { notation.bracket(&top) } else { top };
    let is_bare = bottom.trim_start_matches('s').chars().all(|c| c.is_numeric() || matches!(c, '^' | '.'));
    let bottom = if is_bare { bottom } else { notation.bracket(&bottom) };
    format!("{top}{}{bottom}", notation.pick("/", "", " / "))
}

/// The real and imaginary parts of f(jw).
pub(crate) fn axis_parts(f: &Quasi, notation: Notation) -> (String, String) {
    let w = notation.pick("w", "\\omega", "ω");
    let (mut real, mut imaginary) = (Vec::new(), Vec::new());
    for Term { delay, poly } in ordered(f) {
        // poly(jw) = even + j·odd.
        let part = |parity: usize| {
            let signed = |(k, c): (usize, &Number)| {
                c * Number::Whole(i32::from(k % 2 == parity) * if k % 4 < 2 { 1 } else { -1 })
            };
            Poly::new(poly.coefficients().iter().enumerate().map(signed).collect())
        };
        let (even, odd) = (part(0), part(1));
        if delay.is_zero() {
            real.extend(notation.powers(&even, w));
            imaginary.extend(notation.powers(&odd, w));
            continue;
        }
        let advance = notation.summands(delay).iter().all(|summand| summand.factor < 0);
        let turn = Number::Whole(if advance { -1 } else { 1 });
        let angle = notation.sum(&notation.times(notation.summands(&(delay * &turn)), w.into()));
        let wave =
            |p: &Poly, name: &str| notation.times(notation.powers(p, w), notation.applied(name, &angle));
        real.extend(wave(&even, "cos").into_iter().chain(wave(&odd.scaled(&turn), "sin")));
        imaginary.extend(wave(&odd, "cos").into_iter().chain(wave(&even.scaled(&-turn), "sin")));
    }
    (notation.sum(&real), notation.sum(&imaginary))
}

/// The undelayed term, then the others by their delays.
fn ordered(f: &Quasi) -> Vec<&Term> {
    let mut terms: Vec<&Term> = f.terms().iter().collect();
    terms.sort_by(|a, b| {
        let by_size = enclose_f64(&a.delay).high.total_cmp(&enclose_f64(&b.delay).high);
        b.delay
            .is_zero()
            .cmp(&a.delay.is_zero())
            .then(by_size)
            .then_with(|| a.delay.formula().cmp(&b.delay.formula()))
    });
    terms
}

impl Notation {
    fn delayed_terms(self, f: &Quasi) -> Vec<Summand> {
        let summands = |Term { delay, poly }: &Term| {
            if delay.is_zero() {
                return self.powers(poly, "s");
            }
            let exponent = self.sum(&self.times(self.summands(&-delay), "s".into()));
            self.times(self.powers(poly, "s"), self.exponential(&exponent))
        };
        ordered(f).into_iter().flat_map(summands).collect()
    }

    fn powers(self, p: &Poly, variable: &str) -> Vec<Summand> {
        let summands = |(power, c): (usize, &Number)| match power {
            0 => self.summands(c),
            _ => self.times(self.summands(c), self.raised(variable, power as i64)),
        };
        p.coefficients().iter().enumerate().rev().flat_map(summands).collect()
    }

    /// A sum times one more factor, with brackets where it needs them.
    fn times(self, mut sum: Vec<Summand>, factor: String) -> Vec<Summand> {
        if sum.len() > 1 {
            let negative = sum.iter().all(|summand| summand.factor < 0);
            if negative {
                sum.iter_mut().for_each(|summand| summand.factor *= -1);
            }
            let above = vec![self.bracket(&self.sum(&sum))];
            sum = vec![Summand {
                factor: Rational::from(if negative { -1 } else { 1 }),
                above,
                below: Vec::new(),
            }];
        }
        if let Some(only) = sum.first_mut() {
            only.above.push(factor);
        }
        sum
    }

    /// A number that is only known to lie in an interval shows as the interval's middle.
    fn summands(self, value: &Number) -> Vec<Summand> {
        let middle =
            || Formula::constant(Rational::from_f64(enclose_f64(value).middle()).unwrap_or_default()).into();
        self.expanded(&value.formula().unwrap_or_else(middle))
    }

    fn expanded(self, formula: &Formula) -> Vec<Summand> {
        let summand = |(monomial, factor): (&std::collections::BTreeMap<Atom, i32>, &Rational)| {
            let side = |sign: i32| {
                let atoms = monomial.iter().filter(|(_, power)| power.signum() == sign);
                atoms.map(|(atom, power)| self.atom(atom, power.unsigned_abs())).collect()
            };
            Summand { factor: factor.clone(), above: side(1), below: side(-1) }
        };
        let mut summands: Vec<Summand> = formula.terms().map(summand).collect();
        summands.sort_by_key(|summand| summand.above.is_empty() && summand.below.is_empty());
        summands
    }

    fn atom(self, atom: &Atom, power: u32) -> String {
        let text = |formula: &Formula| self.sum(&self.expanded(formula));
        let base = match atom {
            Atom::Pi => self.pick("pi", "\\pi", "π").into(),
            Atom::Symbol(name) if self == Latex => latex_name(name),
            Atom::Symbol(name) => name.to_string(),
            Atom::Root(inner, 1) => self.bracket(&text(inner)),
            Atom::Root(inner, 2) if self == Latex => format!("\\sqrt{{{}}}", text(inner)),
            Atom::Root(inner, 2) => format!("{}({})", self.pick("sqrt", "", "√"), text(inner)),
            Atom::Root(inner, index) => {
                let (inner, exponent) = (text(inner), Rational::from((power, *index)));
                let base =
                    if inner.bytes().all(|c| c.is_ascii_digit()) { inner } else { self.bracket(&inner) };
                return if self == Latex {
                    format!("{base}^{{{exponent}}}")
                } else {
                    format!("{base}^({exponent})")
                };
            }
            Atom::Exp(inner) => {
                return self.exponential(&text(&inner.times(&Formula::constant(power.into()))));
            }
            Atom::Cos(inner) => self.applied("cos", &text(inner)),
            Atom::Sin(inner) => self.applied("sin", &text(inner)),
        };
        self.raised(&base, power.into())
    }
}
