//! Exact irrational and symbolic numbers: sums of rational multiples of products of atoms.

use std::collections::BTreeMap;
use std::sync::Arc;

use rug::Rational;

/// A real number that algebra does not take apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Pi,
    Symbol(Arc<str>),
    /// The positive n-th root. With n = 1 it is a bracket, which lets a sum take a negative power.
    Root(Arc<Formula>, u32),
    Exp(Arc<Formula>),
    Cos(Arc<Formula>),
    Sin(Arc<Formula>),
}

/// Atoms with their powers, none of which is zero.
pub(crate) type Monomial = BTreeMap<Atom, i32>;

/// Monomials with their factors, none of which is zero.
///
/// A formula without terms is zero. The converse fails, so only an enclosure shows that one is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Formula(BTreeMap<Monomial, Rational>);

impl Formula {
    pub(crate) fn constant(value: Rational) -> Self {
        Self::term(Monomial::new(), value)
    }

    pub(crate) fn atom(atom: Atom, power: i32) -> Self {
        Self::term(Monomial::from([(atom, power)]), Rational::from(1))
    }

    /// One term, with each whole power of a root multiplied out so that √2·√2 is 2.
    pub(super) fn term(mut monomial: Monomial, factor: Rational) -> Self {
        let mut radicands = Vec::new();
        for (atom, power) in &mut monomial {
            if let Atom::Root(base, index) = atom {
                while *power >= *index as i32 {
                    *power -= *index as i32;
                    radicands.push(Formula::clone(base));
                }
                while *power < 0 && base.0.len() == 1 {
                    *power += *index as i32;
                    radicands.push(base.inverse());
                }
            }
        }
        monomial.retain(|_, power| *power != 0);
        let mut term = Self::default();
        term.accumulate(monomial, factor);
        radicands.iter().fold(term, |product, radicand| product.times(radicand))
    }

    fn accumulate(&mut self, monomial: Monomial, factor: Rational) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + factor;
        if sum != 0 {
            self.0.insert(monomial, sum);
        }
    }

    fn absorb(&mut self, other: Self) {
        other.0.into_iter().for_each(|(monomial, factor)| self.accumulate(monomial, factor));
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    pub(crate) fn rational(&self) -> Option<Rational> {
        match self.0.last_key_value() {
            None => Some(Rational::new()),
            Some((monomial, factor)) => monomial.is_empty().then(|| factor.clone()),
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.absorb(other.clone());
        sum
    }

    pub(crate) fn negated(&self) -> Self {
        Self(self.0.iter().map(|(monomial, factor)| (monomial.clone(), -factor.clone())).collect())
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut monomial = left.clone();
                for (atom, power) in right {
                    *monomial.entry(atom.clone()).or_default() += power;
                }
                product.absorb(Self::term(monomial, Rational::from(a * b)));
            }
        }
        product
    }

    /// The reciprocal, for a formula that is not zero.
    pub(crate) fn inverse(&self) -> Self {
        match self.0.first_key_value() {
            Some((monomial, factor)) if self.0.len() == 1 => {
                let powers = monomial.iter().map(|(atom, power)| (atom.clone(), -power));
                Self::term(powers.collect(), factor.clone().recip())
            }
            _ => Self::atom(Atom::Root(Arc::new(self.clone()), 1), -1),
        }
    }

    /// e to this power. Opposite exponents share an atom, so that their product is 1.
    pub(crate) fn exp(&self) -> Self {
        match self.0.first_key_value() {
            None => Self::constant(Rational::from(1)),
            Some((_, factor)) if *factor < 0 => Self::atom(Atom::Exp(Arc::new(self.negated())), -1),
            Some(_) => Self::atom(Atom::Exp(Arc::new(self.clone())), 1),
        }
    }

    pub(crate) fn derivative(&self, symbol: &str) -> Self {
        let mut sum = Self::default();
        for (monomial, factor) in &self.0 {
            for (atom, power) in monomial {
                let mut rest = monomial.clone();
                rest.insert(atom.clone(), power - 1);
                sum.absorb(Self::term(rest, Rational::from(factor * power)).times(&atom.derivative(symbol)));
            }
        }
        sum
    }

    pub(crate) fn mentions(&self, wanted: &impl Fn(&str) -> bool) -> bool {
        self.0.keys().flat_map(Monomial::keys).any(|atom| atom.mentions(wanted))
    }

    /// Roughly the bits that it takes to write the formula down, or to work through it.
    pub(crate) fn size(&self) -> u64 {
        let atom = |(atom, power): (&Atom, &i32)| {
            64 + u64::from(power.unsigned_abs()) + atom.argument().map_or(0, Formula::size)
        };
        self.0.iter().map(|(monomial, factor)| bits(factor) + monomial.iter().map(atom).sum::<u64>()).sum()
    }
}

pub(super) fn bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

impl Atom {
    pub(crate) fn mentions(&self, wanted: &impl Fn(&str) -> bool) -> bool {
        if let Atom::Symbol(name) = self {
            return wanted(name);
        }
        self.argument().is_some_and(|inner| inner.mentions(wanted))
    }

    fn argument(&self) -> Option<&Formula> {
        match self {
            Atom::Pi | Atom::Symbol(_) => None,
            Atom::Root(inner, _) | Atom::Exp(inner) | Atom::Cos(inner) | Atom::Sin(inner) => Some(inner),
        }
    }

    fn derivative(&self, symbol: &str) -> Formula {
        let (outer, inner) = match self {
            Atom::Pi => return Formula::default(),
            Atom::Symbol(name) => return Formula::constant(Rational::from(u8::from(**name == *symbol))),
            Atom::Root(inner, index) => {
                let lowered = Formula::atom(self.clone(), 1 - *index as i32);
                (lowered.times(&Formula::constant(Rational::from((1, *index)))), inner)
            }
            Atom::Exp(inner) => (Formula::atom(self.clone(), 1), inner),
            Atom::Cos(inner) => (Formula::atom(Atom::Sin(inner.clone()), 1).negated(), inner),
            Atom::Sin(inner) => (Formula::atom(Atom::Cos(inner.clone()), 1), inner),
        };
        outer.times(&inner.derivative(symbol))
    }
}
