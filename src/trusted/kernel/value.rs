//! Enclosures as results state them.

use rug::Float;

use super::work::{Checked, Failure, PRECISIONS, Work};
use crate::trusted::algebra::{Decimal, Number, enclose};
use crate::trusted::arithmetic::{Interval, Real};

/// The bits to which an exact number of the model is enclosed: more than any tolerance asks for.
const MODEL_BITS: u32 = 512;

/// The size that the tolerance is relative to, for an enclosure that holds 0.
pub(super) const SIZE_AT_ZERO: f64 = 1e-3;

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
        let exact = if number.is_exact() { Some(number.clone()) } else { None };
        Self { range: work.number(number), exact }
    }

    /// A number of the model, enclosed finely enough for any tolerance.
    pub(crate) fn of(number: &Number) -> Self {
        let bits = if number.is_exact() { MODEL_BITS } else { PRECISIONS[0] };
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
        let size =
            if self.range.sign().is_some() { self.range.abs().low } else { Float::exactly(SIZE_AT_ZERO) };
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
