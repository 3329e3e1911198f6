//! Sums of terms in z, power by power, and the order of a loop of them.

use std::collections::BTreeMap;

use super::sampled::{Lagged, SampledLoop};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;

impl Lagged {
    /// The coefficient of each power of z in the sum of the terms, without those that are plainly zero.
    pub(crate) fn by_power(terms: &[Lagged]) -> BTreeMap<i64, Number> {
        let mut coefficients = BTreeMap::new();
        for Lagged { lag, poly } in terms {
            for (degree, coefficient) in poly.coefficients().iter().enumerate() {
                let power = degree as i64 - i64::from(*lag);
                let sum = coefficients.entry(power).or_insert(Number::ZERO);
                *sum = &*sum + coefficient;
            }
        }
        coefficients.retain(|_, coefficient| !coefficient.is_zero());
        coefficients
    }
}

impl SampledLoop {
    /// The degrees of all its denominators together, without whole samples of delay.
    pub(crate) fn order(&self) -> usize {
        let [_, of_the_form] = self.form();
        let mut order = of_the_form.degree();
        order += self.plant_in_s.denominator.degree();
        order += self.sensor_in_s.denominator.degree();
        for part in [&self.factor, &self.plant_in_z, &self.sensor_in_z] {
            order += part.in_z.denominator.iter().map(|term| term.poly.degree()).max().unwrap_or(0);
            order += part.held.iter().map(|held| held.denominator.degree()).sum::<usize>();
        }
        order
    }
}
