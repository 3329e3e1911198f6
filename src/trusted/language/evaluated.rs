//! The value of an expression, with what is known of how it was written.

use std::sync::Arc;

use super::fraction::Fraction;
use super::in_z::InZ;
use super::product::Product;
use super::tree::List;
use super::unit::Unit;
use crate::trusted::algebra::Number;

#[derive(Clone)]
pub(super) struct Evaluated {
    pub(super) fraction: Fraction,
    /// What the fraction is multiplied by, if z went into it.
    pub(super) sampled: Option<Arc<SampledPart>>,
    /// Whether s or z went into it. Otherwise it is a number.
    pub(super) is_dynamic: bool,
    /// The unit that it was written with, until arithmetic changes it.
    pub(super) unit: Option<Unit>,
    /// The unit of time that it was divided by, as in `0.5/min`.
    pub(super) per: Option<Unit>,
    pub(super) powers: Powers,
    /// What it is, if it is a list. The fraction then means nothing.
    pub(super) list: Option<Arc<Numbers>>,
    /// Whether it is a percentage, or a sum or multiple of percentages.
    pub(super) is_percentage: bool,
    /// Whether it is written as a percentage, or as a sum of such. Only then is there no other reading.
    pub(super) is_plain_percentage: bool,
    pub(super) origin: Origin,
}

impl Evaluated {
    pub(super) fn number(number: Number) -> Self {
        Self { is_dynamic: false, ..Self::function(number.into()) }
    }

    pub(super) fn function(fraction: Fraction) -> Self {
        Self {
            fraction,
            sampled: None,
            is_dynamic: true,
            unit: None,
            per: None,
            powers: Powers::default(),
            list: None,
            is_percentage: false,
            is_plain_percentage: false,
            origin: Origin::default(),
        }
    }

    pub(super) fn list(numbers: Numbers) -> Self {
        Self { list: Some(Arc::new(numbers)), ..Self::function(Number::ONE.into()) }
    }

    /// The number, for a value that is not dynamic.
    pub(super) fn scalar(&self) -> &Number {
        &self.fraction.above.scale
    }

    pub(super) fn negated(self) -> Self {
        Self { fraction: self.fraction.negated(), ..self }
    }

    pub(super) fn negated_if(self, negative: bool) -> Self {
        if negative { self.negated() } else { self }
    }

    /// Whether a percentage went into it in a way that has a second reading.
    pub(super) fn hides_a_percentage(&self) -> bool {
        self.origin.percentage && !self.is_plain_percentage
    }
}

/// The part of a value that goes from samples to samples.
#[derive(Clone)]
pub(super) struct SampledPart {
    pub(super) in_z: InZ,
    /// Functions of s, each behind a hold of its own.
    pub(super) held: Vec<Fraction>,
}

/// The value of a list.
pub(super) enum Numbers {
    Entries(List<Entry>),
    /// The coefficients of this polynomial, which keeps its factors.
    Coefficients(Product),
}

/// re + j·im.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) re: Number,
    pub(super) im: Number,
}

/// How often hertz and π were written above the line of a product, less how often below.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Powers {
    pub(super) hertz: i32,
    pub(super) pi: i32,
}

impl Powers {
    /// Those of the product with the other value, or with its reciprocal for a sign of −1.
    pub(super) fn times(self, other: Self, sign: i32) -> Self {
        let hertz = self.hertz.saturating_add(sign.saturating_mul(other.hertz));
        let pi = self.pi.saturating_add(sign.saturating_mul(other.pi));
        Self { hertz, pi }
    }

    pub(super) fn multiply_hertz_by_pi(self) -> bool {
        self.hertz.signum() * self.pi.signum() > 0
    }
}

/// What went into a value.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// A bit for each name that is declared uncertain, in the order of their lines.
    pub(super) uncertain: u32,
    pub(super) pade: bool,
    pub(super) percentage: bool,
    pub(super) hertz: bool,
    /// The name of a `tune` line that is not set.
    pub(super) tuned: bool,
    /// An input or a `--set` value.
    pub(super) given: bool,
    /// A sum or a quotient whose denominators may share more than was found.
    pub(super) doubt: bool,
}

impl Origin {
    pub(super) fn join(&mut self, other: Self) {
        self.uncertain |= other.uncertain;
        self.pade |= other.pade;
        self.percentage |= other.percentage;
        self.hertz |= other.hertz;
        self.tuned |= other.tuned;
        self.given |= other.given;
        self.doubt |= other.doubt;
    }

    pub(super) fn is_uncertain(self) -> bool {
        self.uncertain != 0
    }
}
