//! Numbers that are linear in one uncertain name, and so are least and greatest at the ends of its range.

use crate::trusted::algebra::{Number, sign_of};

/// constant + slope·name, with no symbol in either.
pub(super) struct Linear {
    constant: Number,
    slope: Number,
    /// Whether the slope is positive.
    pub(super) rises: bool,
}

/// The constant and the slope, if the number is constant + slope·name with that name in neither.
pub(super) fn split(number: &Number, name: &str) -> Option<[Number; 2]> {
    let slope = number.derivative(name);
    let constant = number - &slope * Number::symbol(name);
    let has_the_name = |part: &Number| part.mentions(&|other| other == name);
    if has_the_name(&constant) || has_the_name(&slope) { None } else { Some([constant, slope]) }
}

impl Linear {
    /// The number in that form, if it has it and the sign of its slope is known.
    pub(super) fn in_name(number: &Number, name: &str) -> Option<Self> {
        let [constant, slope] = split(number, name)?;
        let rises = sign_of(&slope)? > 0;
        if constant.mentions(&|_| true) {
            return None;
        }
        Some(Self { constant, slope, rises })
    }

    pub(super) fn at(&self, value: &Number) -> Number {
        &self.constant + &self.slope * value
    }
}
