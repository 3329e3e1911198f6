//! The coefficients of a loop.

use std::sync::Arc;

use rug::{Float, Integer, Rational};

use super::formula::{self, Atom, Formula, Monomial};
use super::recipe::Recipe;
use crate::trusted::arithmetic::{Interval, Real, Ring, operators};

/// A polynomial whose coefficients are [`Number`]s, unless another ring is named.
pub(crate) type Poly<T = Number> = crate::trusted::arithmetic::Poly<T>;

/// A real number: exact wherever it can be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    /// Small whole numbers, zero above all, need no allocation.
    Whole(i32),
    Ratio(Rational),
    Formula(Arc<Formula>),
    /// Some number in the interval: what is proved with it holds for each of them.
    ///
    /// A label other than 0 says which number it is, and its negative has the negative label. That is
    /// how a delay less itself comes to exactly zero.
    Within(Interval<f64>, i32),
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        match value.numer().to_i32() {
            Some(whole) if value.is_integer() => Number::Whole(whole),
            _ => Number::Ratio(value),
        }
    }
}

impl From<Formula> for Number {
    fn from(formula: Formula) -> Self {
        formula.rational().map_or_else(|| Number::Formula(Arc::new(formula)), Number::from)
    }
}

impl Number {
    pub(crate) const ZERO: Number = Number::Whole(0);
    pub(crate) const ONE: Number = Number::Whole(1);

    fn of_long(whole: i64) -> Self {
        i32::try_from(whole).map_or_else(|_| Number::Ratio(whole.into()), Number::Whole)
    }

    pub(crate) fn fraction(numerator: i32, denominator: i32) -> Self {
        Rational::from((numerator, denominator)).into()
    }

    /// Some number in the interval, with a label as [`Number::Within`] describes.
    pub(crate) fn within(range: Interval<f64>, label: i32) -> Self {
        if range.is_zero() { Number::ZERO } else { Number::Within(range, label) }
    }

    pub(crate) fn pi() -> Self {
        Formula::atom(Atom::Pi, 1).into()
    }

    pub(crate) fn symbol(name: &str) -> Self {
        Formula::atom(Atom::Symbol(name.into()), 1).into()
    }

    pub(crate) fn rational(&self) -> Option<Rational> {
        match self {
            Number::Whole(whole) => Some(Rational::from(*whole)),
            Number::Ratio(ratio) => Some(ratio.clone()),
            Number::Formula(_) | Number::Within(..) => None,
        }
    }

    /// The number as a formula, unless it is only known to lie in an interval.
    pub(crate) fn formula(&self) -> Option<Arc<Formula>> {
        match self {
            Number::Formula(formula) => Some(formula.clone()),
            _ => self.rational().map(|value| Arc::new(Formula::constant(value))),
        }
    }

    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self, Number::Within(..))
    }

    /// Whether the number depends on a symbol whose name is `wanted`.
    pub(crate) fn mentions(&self, wanted: &impl Fn(&str) -> bool) -> bool {
        matches!(self, Number::Formula(formula) if formula.mentions(wanted))
    }

    /// The number as a sum of products, each of a formula with symbols, or 1, and a factor without any.
    pub(crate) fn by_symbols(&self) -> Vec<(Formula, Number)> {
        let one = || Rational::from(1);
        let Number::Formula(formula) = self else { return vec![(Formula::constant(one()), self.clone())] };
        let product = |(monomial, factor): (&Monomial, &Rational)| {
            let (varying, constant) =
                monomial.clone().into_iter().partition(|(atom, _)| atom.mentions(&|_| true));
            (Formula::term(varying, one()), Formula::term(constant, factor.clone()).into())
        };
        formula.terms().map(product).collect()
    }

    /// Roughly the bits that it takes to write the number down.
    pub(crate) fn size(&self) -> u64 {
        match self {
            Number::Whole(whole) => u64::from(33 - whole.unsigned_abs().leading_zeros()),
            Number::Ratio(ratio) => formula::bits(ratio),
            Number::Formula(formula) => formula.size(),
            Number::Within(..) => 128,
        }
    }

    /// Roughly what one step of arithmetic with the number costs, in operations on `f64` intervals.
    pub(crate) fn cost(&self) -> u64 {
        match self {
            Number::Whole(_) | Number::Within(..) => 2,
            Number::Ratio(_) => 50 + self.size() / 8 + (self.size() / 128).pow(2),
            Number::Formula(_) => 100 + self.size() / 2,
        }
    }

    /// The reciprocal, unless the number is plainly zero.
    pub(crate) fn inverse(&self) -> Option<Self> {
        match self {
            Number::Whole(0) => None,
            Number::Whole(1 | -1) => Some(self.clone()),
            _ => Some(self.unary(Formula::inverse, |x| Interval::whole(1) / x)),
        }
    }

    pub(crate) fn over(&self, divisor: &Self) -> Option<Self> {
        divisor.inverse().map(|inverse| self * inverse)
    }

    pub(crate) fn exp(&self) -> Self {
        self.unary(Formula::exp, Interval::exp)
    }

    pub(crate) fn cos(&self) -> Self {
        self.unary(|x| Formula::atom(Atom::Cos(Arc::new(x.clone())), 1), |x| x.sin_cos().1)
    }

    pub(crate) fn sin(&self) -> Self {
        self.unary(|x| Formula::atom(Atom::Sin(Arc::new(x.clone())), 1), |x| x.sin_cos().0)
    }

    /// The positive root of a number that is not negative.
    pub(crate) fn root(&self, index: u32) -> Self {
        let whole_root = |whole: &Integer| {
            let (root, rest) = whole.clone().root_rem(Integer::new(), index);
            (rest == 0).then_some(root)
        };
        if let Some(value) = self.rational().filter(|value| *value >= 0)
            && let Some(parts) = whole_root(value.numer()).zip(whole_root(value.denom()))
        {
            return Rational::from(parts).into();
        }
        self.unary(|x| Formula::atom(Atom::Root(Arc::new(x.clone()), index), 1), |x| x.root(index))
    }

    pub(crate) fn derivative(&self, symbol: &str) -> Self {
        match self {
            Number::Formula(formula) => formula.derivative(symbol).into(),
            _ => Number::ZERO,
        }
    }

    /// The number with values for some of its symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let Number::Formula(formula) = self else { return Some(self.clone()) };
        let inner = |formula: &Formula| Number::from(formula.clone()).substituted(values);
        let factor = |(atom, power): (&Atom, &i32)| {
            let base = match atom {
                Atom::Pi => Number::pi(),
                Atom::Symbol(name) => values
                    .iter()
                    .find(|(known, _)| **known == **name)
                    .map_or_else(|| Number::symbol(name), |(_, value)| value.clone()),
                Atom::Root(base, 1) => inner(base)?,
                Atom::Root(base, index) => inner(base)?.root(*index),
                Atom::Exp(x) => inner(x)?.exp(),
                Atom::Cos(x) => inner(x)?.cos(),
                Atom::Sin(x) => inner(x)?.sin(),
            };
            Some(if *power < 0 { base.inverse()? } else { base }.power(power.unsigned_abs()))
        };
        formula.terms().try_fold(Number::ZERO, |sum, (monomial, scale)| {
            Some(
                sum + monomial
                    .iter()
                    .try_fold(Number::from(scale.clone()), |product, part| Some(product * factor(part)?))?,
            )
        })
    }

    fn unary(
        &self,
        exact: impl Fn(&Formula) -> Formula,
        enclosed: impl Fn(&Interval<f64>) -> Interval<f64>,
    ) -> Self {
        match self.formula() {
            Some(formula) => exact(&formula).into(),
            None => Number::Within(enclosed(&enclose_f64(self)), 0),
        }
    }

    #[inline(never)]
    fn binary(
        &self,
        other: &Self,
        rational: impl Fn(Rational, Rational) -> Rational,
        exact: impl Fn(&Formula, &Formula) -> Formula,
        enclosed: impl Fn(&Interval<f64>, &Interval<f64>) -> Interval<f64>,
    ) -> Self {
        if self.is_exact() && other.is_exact() {
            if let Some((a, b)) = self.rational().zip(other.rational()) {
                return rational(a, b).into();
            }
            if let Some((a, b)) = self.formula().zip(other.formula()) {
                return exact(&a, &b).into();
            }
        }
        Number::Within(enclosed(&enclose_f64(self), &enclose_f64(other)), 0)
    }
}

impl Ring for Number {
    fn whole(value: i32) -> Self {
        Number::Whole(value)
    }

    fn is_zero(&self) -> bool {
        matches!(self, Number::Whole(0))
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Number::Whole(0), x) | (x, Number::Whole(0)) => x.clone(),
            (Number::Within(_, a), Number::Within(_, b)) if *a != 0 && *a == -b => Number::ZERO,
            (Number::Within(a, _), Number::Within(b, _)) => Number::Within(a + b, 0),
            (Number::Whole(a), Number::Whole(b)) => Number::of_long(i64::from(*a) + i64::from(*b)),
            _ => self.binary(other, |a, b| a + b, Formula::plus, Ring::plus),
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Number::Whole(0), _) | (_, Number::Whole(0)) => Number::ZERO,
            (Number::Within(a, _), Number::Within(b, _)) => Number::Within(a * b, 0),
            (Number::Whole(1), x) | (x, Number::Whole(1)) => x.clone(),
            (Number::Whole(a), Number::Whole(b)) => Number::of_long(i64::from(*a) * i64::from(*b)),
            _ => self.binary(other, |a, b| a * b, Formula::times, Ring::times),
        }
    }

    #[inline]
    fn times_plus(&self, x: &Self, c: &Self) -> Self {
        match (self, x, c) {
            (Number::Within(a, _), Number::Within(x, _), Number::Within(c, _)) => {
                Number::Within(a * x + c, 0)
            }
            (Number::Within(a, _), Number::Within(x, _), Number::Whole(0)) => Number::Within(a * x, 0),
            _ => self.times(x).plus(c),
        }
    }

    #[inline]
    fn negated(&self) -> Self {
        match self {
            Number::Whole(whole) => Number::of_long(-i64::from(*whole)),
            Number::Ratio(ratio) => Rational::from(-ratio).into(),
            Number::Formula(formula) => formula.negated().into(),
            Number::Within(range, label) => Number::Within(-range, -label),
        }
    }
}

operators!([] Number);

impl<R: Real> Recipe<R> {
    /// A symbol that is not listed stands for any real number.
    pub(crate) fn new(number: &Number, symbols: &[String], bits: u32) -> Self {
        match number {
            Number::Formula(formula) => Self::of_formula(formula, symbols, bits),
            _ => Recipe::Known(enclose(number, bits)),
        }
    }
}

/// An interval that holds the number.
#[inline]
pub(crate) fn enclose<R: Real>(number: &Number, bits: u32) -> Interval<R> {
    let carry = |end: f64| R::exactly(end).carrying(bits);
    match number {
        Number::Whole(whole) => Interval::point(&carry(f64::from(*whole))),
        Number::Within(range, _) => Interval::new(carry(range.low), carry(range.high)),
        Number::Ratio(ratio) => R::enclose(ratio, bits),
        Number::Formula(formula) => Recipe::of_formula(formula, &[], bits).at(&[]),
    }
}

#[inline]
pub(crate) fn enclose_f64(number: &Number) -> Interval<f64> {
    enclose(number, f64::MANTISSA_DIGITS)
}

/// 1, −1 or 0, unless the number has symbols or cannot be told from zero.
pub(crate) fn sign_of(number: &Number) -> Option<i32> {
    match number {
        Number::Whole(whole) => Some(whole.signum()),
        Number::Ratio(ratio) => Some(ratio.cmp0() as i32),
        Number::Within(range, _) => range.sign(),
        Number::Formula(_) if number.mentions(&|_| true) => None,
        Number::Formula(_) => enclose_f64(number)
            .sign()
            .or_else(|| [256, 4096].iter().find_map(|bits| enclose::<Float>(number, *bits).sign())),
    }
}
