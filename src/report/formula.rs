//! Exact numbers and functions of s as text.

pub(crate) mod mathml;

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::kernel::near;
use crate::model::{Atom, Formula, Number, Poly, Quasi, Ring, Term, Transfer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// For SymPy, and for Python once `^` is `**`.
    Infix,
    Latex,
    /// For people at a terminal.
    Pretty,
}

use Notation::{Infix, Latex, Pretty};

const GREEK: &str =
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega";
const GREEK_LETTERS: &str = "αβγδεζηθκλμνξρστφχψω";

/// One term of a sum: a rational times the factors above, over those below.
struct Summand {
    factor: Rational,
    above: Vec<String>,
    below: Vec<String>,
}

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
        let by_size = near(&a.delay).high.total_cmp(&near(&b.delay).high);
        b.delay
            .is_zero()
            .cmp(&a.delay.is_zero())
            .then(by_size)
            .then_with(|| a.delay.formula().cmp(&b.delay.formula()))
    });
    terms
}

impl Notation {
    fn pick<T>(self, infix: T, latex: T, pretty: T) -> T {
        match self {
            Infix => infix,
            Latex => latex,
            Pretty => pretty,
        }
    }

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
            || Formula::constant(Rational::from_f64(near(value).middle()).unwrap_or_default()).into();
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

    fn sum(self, summands: &[Summand]) -> String {
        let minus = self.pick("-", "-", "−");
        let mut text = String::new();
        for summand in summands {
            match (text.is_empty(), summand.factor < 0) {
                (true, false) => {}
                (true, true) => text += minus,
                (false, negative) => text += &format!(" {} ", if negative { minus } else { "+" }),
            }
            text += &self.unsigned(summand);
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn unsigned(self, Summand { factor, above, below }: &Summand) -> String {
        let size = factor.clone().abs();
        let (top, bottom) = match self.decimal(&size) {
            Some(decimal) => (decimal, "1".into()),
            None => (size.numer().to_string(), size.denom().to_string()),
        };
        let several_below = below.len() + usize::from(bottom != "1") > 1;
        let (top, bottom) = (self.product(top, above), self.product(bottom, below));
        match self {
            _ if bottom == "1" => top,
            Latex => format!("\\frac{{{top}}}{{{bottom}}}"),
            _ if several_below => format!("{top}/({bottom})"),
            _ => format!("{top}/{bottom}"),
        }
    }

    fn product(self, numeral: String, factors: &[String]) -> String {
        let mut text = if numeral == "1" && !factors.is_empty() { String::new() } else { numeral };
        for (place, factor) in factors.iter().enumerate() {
            let hugs = factor.starts_with(['s', 'ω', 'π', '('])
                && !factor.chars().nth(1).is_some_and(|c| c.is_ascii_alphabetic());
            text += match self {
                _ if text.is_empty() => "",
                Infix => "*",
                Latex if factor.starts_with(|c: char| c.is_ascii_digit()) => " \\cdot ",
                Latex => " ",
                Pretty if hugs && place == 0 && !text.contains('×') => "",
                Pretty if hugs && text.ends_with(')') && factors[place - 1].starts_with('(') => "",
                Pretty => "·",
            };
            text += factor;
        }
        text
    }

    /// All the digits of a positive number, if they end. A long run of zeros becomes an exponent.
    fn decimal(self, size: &Rational) -> Option<String> {
        let (odd, twos) = size.denom().clone().remove_factor(&Integer::from(2));
        let (rest, fives) = odd.remove_factor(&Integer::from(5));
        if rest != 1 {
            return None;
        }
        let places = twos.max(fives) as usize;
        let digits = (Integer::from(10).pow(twos.max(fives)) * size.numer() / size.denom()).to_string();
        let significant = digits.trim_end_matches('0');
        let exponent = digits.len() as i64 - 1 - places as i64;
        if exponent < -6 || digits.len() - significant.len() > 9 {
            let (first, others) = significant.split_at(1);
            let mantissa = if others.is_empty() { first.into() } else { format!("{first}.{others}") };
            return Some(match self {
                Infix => format!("{mantissa}e{exponent}"),
                _ => format!("{mantissa}{}{}", self.pick("", " \\cdot ", "×"), self.raised("10", exponent)),
            });
        }
        let padded = format!("{}{digits}", "0".repeat((places + 1).saturating_sub(digits.len())));
        let (whole, decimals) = padded.split_at(padded.len() - places);
        Some(if decimals.is_empty() { whole.into() } else { format!("{whole}.{decimals}") })
    }

    fn raised(self, base: &str, power: i64) -> String {
        let lifted = |c: char| {
            c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
        };
        match self {
            _ if power == 1 => base.into(),
            Infix => format!("{base}^{power}"),
            Latex => format!("{base}^{{{power}}}"),
            Pretty => base.chars().chain(power.to_string().chars().map(lifted)).collect(),
        }
    }

    fn exponential(self, exponent: &str) -> String {
        let (open, close) = self.pick(("exp(", ")"), ("e^{", "}"), ("e^(", ")"));
        format!("{open}{exponent}{close}")
    }

    fn applied(self, function: &str, argument: &str) -> String {
        format!("{}{function}{}", self.pick("", "\\", ""), self.bracket(argument))
    }

    fn bracket(self, text: &str) -> String {
        if self == Latex { format!("\\left({text}\\right)") } else { format!("({text})") }
    }
}

/// `tau`, `T1`, `kp` and `K_m` as a textbook sets them.
fn latex_name(name: &str) -> String {
    let word = |word: &str| {
        let mut greek = GREEK.split(' ').zip(GREEK_LETTERS.chars());
        match greek.find(|(spelled, letter)| word == *spelled || word.chars().eq([*letter])) {
            Some((spelled, _)) => format!("\\{spelled}"),
            None if word.chars().count() == 1 && word != "_" || word.bytes().all(|c| c.is_ascii_digit()) => {
                word.into()
            }
            None => format!("\\mathrm{{{}}}", word.replace('_', "\\_")),
        }
    };
    let (stem, index) = match name {
        "kp" | "ki" | "kd" | "kc" => name.split_at(1),
        _ => name
            .split_once('_')
            .unwrap_or_else(|| name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())),
    };
    if stem.is_empty() || index.is_empty() {
        word(name)
    } else {
        format!("{}_{{{}}}", word(stem), word(index))
    }
}

#[cfg(test)]
mod tests;
