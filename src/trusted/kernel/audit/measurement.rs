//! The result of measuring a loop.

use crate::trusted::kernel::{Checked, Value, Work};

/// The value of a measure, and the frequency or the time at which it shows.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) value: Value,
    pub(crate) frequency: Option<Value>,
    pub(crate) time: Option<Value>,
}

impl Measurement {
    pub(crate) fn at(value: Value, frequency: Option<Value>) -> Self {
        Self { value, frequency, time: None }
    }

    /// A margin that nothing limits.
    pub(super) fn unlimited() -> Self {
        Self::at(Value::infinite(1), None)
    }

    pub(super) fn may_be_at_infinity(&self) -> bool {
        self.frequency.as_ref().is_some_and(|frequency| !frequency.range.is_bounded())
    }

    pub(crate) fn tight(self, work: &Work) -> Checked<Self> {
        Ok(Self { value: self.value.tight(work)?, ..self })
    }
}
