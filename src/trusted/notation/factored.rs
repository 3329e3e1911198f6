//! A block of the loop as its spec builds it: factors kept, about six digits, and a few lines at most.

use rug::Float;

use super::spelling::{Notation, Summand};
use super::summands::ordered;
use crate::trusted::algebra::{Decimal, Number, Poly, Quasi, Rounding, Term, enclose};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Block, Domain, Factored};

const DIGITS: u32 = 6;
/// A number that has no more digits than these is left as it is.
const EXACT_DIGITS: u32 = 7;
/// Far more than those digits need.
const BITS: u32 = 128;
/// Three lines of the report.
const MOST_CHARACTERS: usize = 240;
/// The terms that a sum keeps, and the factors that a product keeps. Each is tried until the text fits.
const LENGTHS: [usize; 5] = [usize::MAX, 10, 6, 4, 2];

pub(crate) struct Shown {
    pub(crate) text: String,
    pub(crate) latex: String,
    pub(crate) is_rounded: bool,
    pub(crate) is_shortened: bool,
}

pub(crate) fn block(block: &Block) -> Shown {
    let above = rounded_side(&block.above);
    let below = rounded_side(&block.below);
    let is_rounded = !is_same(&above, &block.above) || !is_same(&below, &block.below);
    let spell =
        |notation, length| Speller { notation, length, domain: block.domain }.quotient(&above, &below);
    let fits = |length: &usize| spell(Notation::Pretty, *length).chars().count() <= MOST_CHARACTERS;
    let length = LENGTHS.into_iter().find(fits).unwrap_or(LENGTHS[LENGTHS.len() - 1]);
    let text = spell(Notation::Pretty, length);
    Shown { is_shortened: text.contains('…'), text, latex: spell(Notation::Latex, length), is_rounded }
}

/// One factor, for a message.
pub(crate) fn rounded_function(function: &Quasi) -> String {
    let speller = Speller { notation: Notation::Pretty, length: LENGTHS[2], domain: Domain::S };
    Notation::Pretty.sum(&speller.terms(&rounded_factor(function)))
}

fn rounded(number: &Number) -> Number {
    let Some(value) = number.rational().or_else(|| middle_of(number)) else { return number.clone() };
    if number.rational().is_some()
        && *Decimal::significant(&value, EXACT_DIGITS, Rounding::Nearest).rational() == value
    {
        return number.clone();
    }
    Decimal::significant(&value, DIGITS, Rounding::Nearest).number()
}

/// A number with symbols has none.
fn middle_of(number: &Number) -> Option<rug::Rational> {
    let range = enclose::<Float>(number, BITS);
    if range.is_bounded() && range.sign().is_some() { range.middle().to_rational() } else { None }
}

fn rounded_factor(function: &Quasi) -> Quasi {
    let round = |term: &Term| Term { delay: rounded(&term.delay), poly: term.poly.map(rounded) };
    let shown = Quasi::new(function.terms().iter().map(round));
    // Two delays that differ must not be shown as one.
    if shown.terms().len() == function.terms().len() { shown } else { function.clone() }
}

fn rounded_side(side: &Factored) -> Factored {
    let factors = side.factors.iter().map(|factor| rounded_factor(factor).into()).collect();
    Factored { scale: rounded(&side.scale), power: side.power, delay: rounded(&side.delay), factors }
}

fn is_same(a: &Factored, b: &Factored) -> bool {
    a.scale == b.scale && a.delay == b.delay && a.factors == b.factors
}

#[derive(Clone, Copy)]
struct Speller {
    notation: Notation,
    /// The most terms of a sum, and the most factors of a product.
    length: usize,
    domain: Domain,
}

impl Speller {
    fn variable(self) -> &'static str {
        match self.domain {
            Domain::S | Domain::Held => "s",
            Domain::Z => "z",
        }
    }

    fn quotient(self, above: &Factored, below: &Factored) -> String {
        let notation = self.notation;
        let numerator = self.side(above);
        let denominator = self.side(below);
        let top = notation.sum(&numerator);
        let bottom = notation.sum(&denominator);
        if bottom == "1" {
            return top;
        }
        if notation == Notation::Latex {
            return format!("\\frac{{{top}}}{{{bottom}}}");
        }
        let top = if numerator.len() > 1 { notation.bracket(&top) } else { top };
        let is_one_factor = matches!(&denominator[..], [only] if only.factor == 1 && only.above.len() == 1);
        let bottom = if is_one_factor { bottom } else { notation.bracket(&bottom) };
        format!("{top} / {bottom}")
    }

    /// The product as one summand or, if it is just one factor, as that factor's terms.
    fn side(self, side: &Factored) -> Vec<Summand> {
        let notation = self.notation;
        let has_only_factors = side.scale == Number::ONE && side.power == 0 && side.delay.is_zero();
        if has_only_factors && let [only] = &side.factors[..] {
            return self.terms(only);
        }
        let mut brackets = Vec::new();
        for repeats in side.factors.chunk_by(|a, b| a == b) {
            let bracket = notation.bracket(&notation.sum(&self.terms(&repeats[0])));
            brackets.push(notation.raised(&bracket, repeats.len() as i64));
        }
        let mut product = notation.powers(&Poly::monomial(side.power).scaled(&side.scale), self.variable());
        for bracket in self.shortened(brackets, "…".to_owned()) {
            product = notation.times(product, bracket);
        }
        self.delayed(product, &side.delay)
    }

    fn terms(self, function: &Quasi) -> Vec<Summand> {
        let dots = || Summand { factor: 1.into(), above: vec!["…".into()], below: Vec::new() };
        let mut by_delay = Vec::new();
        for Term { delay, poly } in ordered(function) {
            let powers = self.shortened(self.notation.powers(poly, self.variable()), dots());
            by_delay.push(self.delayed(powers, delay));
        }
        self.shortened(by_delay, vec![dots()]).into_iter().flatten().collect()
    }

    fn delayed(self, sum: Vec<Summand>, delay: &Number) -> Vec<Summand> {
        if delay.is_zero() {
            return sum;
        }
        let notation = self.notation;
        if self.domain == Domain::Z
            && let Number::Whole(lag) = delay
        {
            return notation.times(sum, notation.raised("z", -i64::from(*lag)));
        }
        let exponent = notation.times(notation.summands(&-delay), "s".into());
        notation.times(sum, notation.exponential(&notation.sum(&exponent)))
    }

    /// The first and the last items, with `dots` for those between.
    fn shortened<T>(self, mut items: Vec<T>, dots: T) -> Vec<T> {
        if items.len() > self.length.saturating_add(1) {
            let kept = self.length / 2;
            items.splice(kept..items.len() - kept, [dots]);
        }
        items
    }
}
