//! How sums, products and powers are spelt in each notation.

use rug::ops::Pow;
use rug::{Integer, Rational};

use Notation::{Infix, Latex, Pretty};

/// A number below 10 to this power is written with an exponent, since nobody counts more zeros by eye.
const LEAST_PLAIN_EXPONENT: i64 = -6;
/// So is a whole number that ends in more zeros than this.
const MOST_TRAILING_ZEROS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// For SymPy, and for Python once `^` is `**`.
    Infix,
    Latex,
    /// For people at a terminal.
    Pretty,
}

/// One term of a sum: a rational times the factors above, over those below.
pub(super) struct Summand {
    pub(super) factor: Rational,
    pub(super) above: Vec<String>,
    pub(super) below: Vec<String>,
}

impl Summand {
    pub(super) fn is_negative(&self) -> bool {
        self.factor < 0
    }
}

impl Notation {
    pub(super) fn pick<T>(self, infix: T, latex: T, pretty: T) -> T {
        match self {
            Infix => infix,
            Latex => latex,
            Pretty => pretty,
        }
    }

    pub(super) fn sum(self, summands: &[Summand]) -> String {
        let minus = self.pick("-", "-", "−");
        let mut text = String::new();
        for summand in summands {
            if !text.is_empty() {
                let operator = if summand.is_negative() { minus } else { "+" };
                text += &format!(" {operator} ");
            } else if summand.is_negative() {
                text += minus;
            }
            text += &self.unsigned(summand);
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn unsigned(self, Summand { factor, above, below }: &Summand) -> String {
        let size = factor.clone().abs();
        let (numerator, denominator) = match self.decimal(&size) {
            Some(decimal) => (decimal, "1".into()),
            None => (size.numer().to_string(), size.denom().to_string()),
        };
        let factors_below = if denominator == "1" { below.len() } else { below.len() + 1 };
        let top = self.product(numerator, above);
        let bottom = self.product(denominator, below);
        if bottom == "1" {
            return top;
        }
        match self {
            Latex => format!("\\frac{{{top}}}{{{bottom}}}"),
            Infix | Pretty if factors_below > 1 => format!("{top}/({bottom})"),
            Infix | Pretty => format!("{top}/{bottom}"),
        }
    }

    fn product(self, numeral: String, factors: &[String]) -> String {
        let mut text = if numeral == "1" && !factors.is_empty() { String::new() } else { numeral };
        let mut previous = None;
        for factor in factors {
            if !text.is_empty() {
                text += self.times_sign(&text, previous, factor);
            }
            text += factor;
            previous = Some(factor.as_str());
        }
        text
    }

    /// What stands between a product and its next factor. There is no `previous` factor after the numeral.
    fn times_sign(self, product: &str, previous: Option<&str>, factor: &str) -> &'static str {
        match self {
            Infix => "*",
            Latex if factor.starts_with(|c: char| c.is_ascii_digit()) => " \\cdot ",
            Latex => " ",
            Pretty => {
                // 2s and (s + 1)(s + 2) need no dot, but 2·sin(ω) and 2×10⁻⁹·s do.
                let is_word = !factor.starts_with('(')
                    && factor.chars().nth(1).is_some_and(|c| c.is_ascii_alphabetic());
                let may_adjoin = factor.starts_with(['s', 'ω', 'π', '(']) && !is_word;
                let may_be_adjoined = match previous {
                    None => !product.contains('×'),
                    Some(previous) => previous.starts_with('(') && product.ends_with(')'),
                };
                if may_adjoin && may_be_adjoined { "" } else { "·" }
            }
        }
    }

    /// All the digits of a positive number, if they end. A long run of zeros becomes an exponent.
    fn decimal(self, size: &Rational) -> Option<String> {
        // The digits end exactly if the denominator is 2^twos · 5^fives.
        let (odd, twos) = size.denom().clone().remove_factor(&Integer::from(2));
        let (rest, fives) = odd.remove_factor(&Integer::from(5));
        if rest != 1 {
            return None;
        }

        // size = digits / 10^places.
        let places = twos.max(fives);
        let digits = (Integer::from(10).pow(places) * size.numer() / size.denom()).to_string();
        let places = places as usize;

        let significant = digits.trim_end_matches('0');
        let trailing_zeros = digits.len() - significant.len();
        let exponent = digits.len() as i64 - 1 - places as i64;
        if exponent < LEAST_PLAIN_EXPONENT || trailing_zeros > MOST_TRAILING_ZEROS {
            return Some(self.scientific(significant, exponent));
        }
        let leading_zeros = "0".repeat((places + 1).saturating_sub(digits.len()));
        let padded = leading_zeros + &digits;
        Some(with_point(&padded, padded.len() - places))
    }

    fn scientific(self, digits: &str, exponent: i64) -> String {
        let mantissa = with_point(digits, 1);
        match self {
            Infix => format!("{mantissa}e{exponent}"),
            Latex => format!("{mantissa} \\cdot {}", self.raised("10", exponent)),
            Pretty => format!("{mantissa}×{}", self.raised("10", exponent)),
        }
    }

    pub(super) fn raised(self, base: &str, power: i64) -> String {
        if power == 1 {
            return base.into();
        }
        match self {
            Infix => format!("{base}^{power}"),
            Latex => format!("{base}^{{{power}}}"),
            Pretty => base.chars().chain(power.to_string().chars().map(superscript)).collect(),
        }
    }

    pub(super) fn exponential(self, exponent: &str) -> String {
        match self {
            Infix => format!("exp({exponent})"),
            Latex => format!("e^{{{exponent}}}"),
            Pretty => format!("e^({exponent})"),
        }
    }

    pub(super) fn square_root(self, radicand: &str) -> String {
        match self {
            Infix => format!("sqrt({radicand})"),
            Latex => format!("\\sqrt{{{radicand}}}"),
            Pretty => format!("√({radicand})"),
        }
    }

    pub(super) fn fractional_power(self, base: String, exponent: &Rational) -> String {
        let is_numeral = base.bytes().all(|c| c.is_ascii_digit());
        let base = if is_numeral { base } else { self.bracket(&base) };
        match self {
            Latex => format!("{base}^{{{exponent}}}"),
            Infix | Pretty => format!("{base}^({exponent})"),
        }
    }

    pub(super) fn applied(self, function: &str, argument: &str) -> String {
        format!("{}{function}{}", self.pick("", "\\", ""), self.bracket(argument))
    }

    pub(super) fn bracket(self, text: &str) -> String {
        match self {
            Latex => format!("\\left({text}\\right)"),
            Infix | Pretty => format!("({text})"),
        }
    }
}

/// The digits with a point after so many of them, unless none would follow it.
fn with_point(digits: &str, before_point: usize) -> String {
    let (whole, decimals) = digits.split_at(before_point);
    if decimals.is_empty() { whole.into() } else { format!("{whole}.{decimals}") }
}

/// A digit or a minus sign, raised.
fn superscript(character: char) -> char {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    match character.to_digit(10) {
        Some(digit) => DIGITS[digit as usize],
        None => '⁻',
    }
}
