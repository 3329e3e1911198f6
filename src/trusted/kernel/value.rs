//! Enclosures as results state them.

use rug::Float;

use super::{Checked, Failure, Work};
use crate::trusted::algebra::{Decimal, Number, enclose};
use crate::trusted::arithmetic::{Interval, Real};

/// An interval that holds a number, or has both ends at the same infinity.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub(crate) range: Interval<Float>,
    /// The number itself, where algebra gives it.
    pub(crate) exact: Option<Number>,
}

impl Value {
    pub(crate) fn within<R: Real>(range: &Interval<R>) -> Self {
        Self { range: range.to_float(), exact: None }
    }

    pub(crate) fn infinite(sign: i32) -> Self {
        Self::within(&Interval::<f64>::exactly(f64::from(sign) * f64::INFINITY))
    }

    pub(crate) fn exactly(number: &Number, work: &Work) -> Self {
        Self { range: work.number(number), exact: number.is_exact().then(|| number.clone()) }
    }

    /// A number of the model, enclosed finely enough for any tolerance.
    pub(crate) fn of(number: &Number) -> Self {
        let bits = if number.is_exact() { 512 } else { super::PRECISIONS[0] };
        Self { range: enclose(number, bits), exact: Some(number.clone()) }
    }

    pub(crate) fn between(low: &Decimal, high: &Decimal, work: &Work) -> Self {
        if low == high {
            return Self::exactly(&low.number(), work);
        }
        Self::within(&work.decimal::<Float>(low).hull(&work.decimal(high)))
    }

    pub(crate) fn is_infinite(&self) -> bool {
        self.range.low == self.range.high && !self.range.is_bounded()
    }

    /// The value, if it takes at most half the width that the tolerance allows. Rounding needs the rest.
    pub(crate) fn tight(self, work: &Work) -> Checked<Self> {
        let size = if self.range.sign().is_some() { self.range.abs().low } else { Float::exactly(1e-3) };
        if self.is_infinite() || self.range.width() <= size * work.tolerance {
            Ok(self)
        } else {
            Err(Failure::Precision("a result to within the tolerance"))
        }
    }
}

/// An open interval: what is strictly between the ends' enclosures is in it, and what is beyond them is not.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) from: Value,
    pub(crate) to: Value,
}

impl Span {
    pub(crate) fn tight(self, work: &Work) -> Checked<Self> {
        Ok(Self { from: self.from.tight(work)?, to: self.to.tight(work)? })
    }
}
