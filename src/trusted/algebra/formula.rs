//! Exact irrational and symbolic numbers: sums of rational multiples of products of atoms.

use std::collections::BTreeMap;
use std::sync::Arc;

use rug::Rational;

/// What an atom adds to the size of a formula, besides its power and its argument: a machine word.
const ATOM_SIZE: u64 = 64;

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
        let mut extracted = Vec::new();
        for (atom, power) in &mut monomial {
            let Atom::Root(radicand, index) = atom else { continue };
            let index = *index as i32;
            // (ⁿ√x)ᵖ = x·(ⁿ√x)ᵖ⁻ⁿ
            while *power >= index {
                *power -= index;
                extracted.push(Formula::clone(radicand));
            }
            // (ⁿ√x)ᵖ = x⁻¹·(ⁿ√x)ᵖ⁺ⁿ. The inverse of a sum would be a bracket with a negative power again.
            let is_one_term = radicand.0.len() == 1;
            while *power < 0 && is_one_term {
                *power += index;
                extracted.push(radicand.inverse());
            }
        }
        monomial.retain(|_, power| *power != 0);
        let mut product = Self::default();
        product.accumulate(monomial, factor);
        for part in &extracted {
            product = product.times(part);
        }
        product
    }

    /// Adds factor·monomial.
    fn accumulate(&mut self, monomial: Monomial, factor: Rational) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + factor;
        if sum != 0 {
            self.0.insert(monomial, sum);
        }
    }

    /// Adds the other formula.
    fn absorb(&mut self, other: Self) {
        for (monomial, factor) in other.0 {
            self.accumulate(monomial, factor);
        }
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    pub(crate) fn rational(&self) -> Option<Rational> {
        let Some((monomial, factor)) = self.0.last_key_value() else { return Some(Rational::new()) };
        // The empty monomial sorts first, so if it is the last it is the only one.
        if monomial.is_empty() { Some(factor.clone()) } else { None }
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
        if self.0.len() == 1
            && let Some((monomial, factor)) = self.0.first_key_value()
        {
            let opposite_powers = monomial.iter().map(|(atom, power)| (atom.clone(), -power));
            return Self::term(opposite_powers.collect(), factor.clone().recip());
        }
        let bracket = Atom::Root(Arc::new(self.clone()), 1);
        Self::atom(bracket, -1)
    }

    /// e to this power. Opposite exponents share an atom, so that their product is 1.
    pub(crate) fn exp(&self) -> Self {
        let Some((_, first_factor)) = self.0.first_key_value() else {
            return Self::constant(Rational::from(1));
        };
        if *first_factor < 0 {
            // eˣ = (e⁻ˣ)⁻¹
            Self::atom(Atom::Exp(Arc::new(self.negated())), -1)
        } else {
            Self::atom(Atom::Exp(Arc::new(self.clone())), 1)
        }
    }

    pub(crate) fn derivative(&self, symbol: &str) -> Self {
        let mut sum = Self::default();
        for (monomial, factor) in &self.0 {
            for (atom, power) in monomial {
                // The product rule: each aᵖ in turn gives way to p·aᵖ⁻¹·a′.
                let mut lowered = monomial.clone();
                lowered.insert(atom.clone(), power - 1);
                let outer = Self::term(lowered, Rational::from(factor * power));
                sum.absorb(outer.times(&atom.derivative(symbol)));
            }
        }
        sum
    }

    pub(crate) fn mentions(&self, wanted: &impl Fn(&str) -> bool) -> bool {
        self.0.keys().flat_map(Monomial::keys).any(|atom| atom.mentions(wanted))
    }

    /// Roughly the bits that it takes to write the formula down, or to work through it.
    pub(crate) fn size(&self) -> u64 {
        let mut size = 0;
        for (monomial, factor) in &self.0 {
            size += bits(factor);
            for (atom, power) in monomial {
                size += ATOM_SIZE + u64::from(power.unsigned_abs());
                if let Some(argument) = atom.argument() {
                    size += argument.size();
                }
            }
        }
        size
    }
}

/// The bits of the numerator and the denominator together.
pub(super) fn bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

impl Atom {
    pub(crate) fn mentions(&self, wanted: &impl Fn(&str) -> bool) -> bool {
        match self {
            Atom::Pi => false,
            Atom::Symbol(name) => wanted(name),
            Atom::Root(inner, _) | Atom::Exp(inner) | Atom::Cos(inner) | Atom::Sin(inner) => {
                inner.mentions(wanted)
            }
        }
    }

    /// Whether the atom depends on any symbol.
    pub(super) fn is_symbolic(&self) -> bool {
        self.mentions(&|_| true)
    }

    fn argument(&self) -> Option<&Formula> {
        match self {
            Atom::Pi | Atom::Symbol(_) => None,
            Atom::Root(inner, _) | Atom::Exp(inner) | Atom::Cos(inner) | Atom::Sin(inner) => Some(inner),
        }
    }

    fn derivative(&self, symbol: &str) -> Formula {
        // f(u)′ = f′(u)·u′
        let chain_rule = |outer: Formula, inner: &Formula| outer.times(&inner.derivative(symbol));
        match self {
            Atom::Symbol(name) if **name == *symbol => Formula::constant(Rational::from(1)),
            Atom::Pi | Atom::Symbol(_) => Formula::default(),
            Atom::Root(inner, index) => {
                // The derivative of ⁿ√u by u is (ⁿ√u)¹⁻ⁿ/n.
                let power = Formula::atom(self.clone(), 1 - *index as i32);
                let one_nth = Formula::constant(Rational::from((1, *index)));
                chain_rule(power.times(&one_nth), inner)
            }
            Atom::Exp(inner) => chain_rule(Formula::atom(self.clone(), 1), inner),
            Atom::Cos(inner) => {
                let sin = Formula::atom(Atom::Sin(inner.clone()), 1);
                chain_rule(sin.negated(), inner)
            }
            Atom::Sin(inner) => {
                let cos = Formula::atom(Atom::Cos(inner.clone()), 1);
                chain_rule(cos, inner)
            }
        }
    }
}
