//! One point of the box, at which factors with symbols are told apart.

use rug::Float;

use crate::trusted::algebra::{Number, Quasi, Recipe, enclose};
use crate::trusted::arithmetic::Interval;

/// Factors that agree to about so many bits are left in doubt.
const BITS: u32 = 512;

/// A value for each symbol, inside the box and at no special place of it.
#[derive(Default)]
pub(super) struct Sample {
    names: Vec<String>,
    values: Vec<Interval<Float>>,
}

impl Sample {
    /// Gives a symbol its value, unless that has no bounded enclosure.
    pub(super) fn insert(&mut self, name: &str, value: &Number) {
        let value: Interval<Float> = enclose(value, BITS);
        if value.is_bounded() {
            self.names.push(name.to_owned());
            self.values.push(value);
        }
    }

    pub(super) fn enclose(&self, number: &Number) -> Interval<Float> {
        Recipe::new(number, &self.names, BITS).at(&self.values)
    }

    pub(super) fn has_a_sign(&self, number: &Number) -> bool {
        self.enclose(number).sign().is_some()
    }

    /// Whether every symbol of the function has a value here.
    pub(super) fn covers(&self, function: &Quasi) -> bool {
        let is_missing = |name: &str| !self.names.iter().any(|known| known == name);
        !function.numbers().any(|number| number.mentions(&is_missing))
    }
}
