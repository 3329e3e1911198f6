//! Seeded random numbers and plants.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::plant::{Plant, product};

pub struct Random(TestRunner);

impl Random {
    pub fn seeded(seed: u8) -> Self {
        Self(TestRunner::new_with_rng(
            Config::default(),
            TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
        ))
    }

    pub fn draw<S: Strategy>(&mut self, strategy: S) -> S::Value {
        strategy.new_tree(&mut self.0).unwrap().current()
    }

    pub fn one_in(&mut self, cases: u32) -> bool {
        self.draw(0..cases) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.draw(0..items.len())]
    }

    /// A number with two decimals, as people write them.
    pub fn decimal(&mut self, low: f64, high: f64) -> f64 {
        (self.draw(low..high) * 100.0).round() / 100.0
    }

    /// A polynomial with whole coefficients, about one in five of whose factors is unstable.
    fn polynomial(&mut self, degree: usize) -> Vec<f64> {
        let mut polynomial = vec![1.0];
        while polynomial.len() <= degree {
            let sign = if self.one_in(5) { -1 } else { 1 };
            let mut factor = vec![self.draw(1..4), sign * self.draw(1..6)];
            if polynomial.len() < degree && self.one_in(2) {
                factor.push(self.draw(1..10));
            }
            polynomial = product(&polynomial, &factor.into_iter().map(f64::from).collect::<Vec<_>>());
        }
        polynomial
    }

    /// A strictly proper plant with a delay. It may be unstable, integrating or non-minimum-phase.
    pub fn plant(&mut self, highest_order: usize) -> Plant {
        let order = self.draw(1..=highest_order);
        let (zeros, integrators) = (self.draw(0..order), usize::from(self.one_in(6)));
        let mut denominator = self.polynomial(order - integrators);
        denominator.resize(order + 1, 0.0);
        Plant { numerator: self.polynomial(zeros), denominator, delay: self.decimal(0.05, 1.5) }
    }
}
