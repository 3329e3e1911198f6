//! Plants in floating point. Polynomials list their highest power first.

use std::fmt;

use super::roots::{Roots, count};

/// kp, ki and kd. The controller has an integrator unless ki is zero.
pub type Gains = [f64; 3];

#[derive(Clone, Debug)]
pub struct Plant {
    pub numerator: Vec<f64>,
    pub denominator: Vec<f64>,
    pub delay: f64,
}

pub fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    product
}

pub fn sum(a: &[f64], b: &[f64]) -> Vec<f64> {
    let of_power = |p: &[f64], power: usize| p.iter().rev().nth(power).copied().unwrap_or(0.0);
    (0..a.len().max(b.len())).rev().map(|power| of_power(a, power) + of_power(b, power)).collect()
}

impl Plant {
    pub fn new(numerator: &[f64], denominator: &[f64], delay: f64) -> Self {
        Self { numerator: numerator.to_vec(), denominator: denominator.to_vec(), delay }
    }

    pub fn spec(&self, controller: &str, objectives: &str) -> String {
        format!("plant {self}\ncontroller {controller}\n{objectives}\n")
    }

    /// P and Q of the characteristic function P + Q·e^(−Ls).
    pub fn closed(&self, [kp, ki, kd]: Gains) -> [Vec<f64>; 2] {
        if ki == 0.0 {
            [self.denominator.clone(), product(&self.numerator, &[kd, kp])]
        } else {
            [product(&self.denominator, &[1.0, 0.0]), product(&self.numerator, &[kd, kp, ki])]
        }
    }

    pub fn unstable_roots(&self, gains: Gains) -> Option<Roots> {
        let [p, q] = self.closed(gains);
        count(&p, &q, self.delay)
    }

    /// `None` where floating point cannot tell.
    pub fn is_stable(&self, gains: Gains) -> Option<bool> {
        self.unstable_roots(gains).map(|roots| roots == Roots::Right(0))
    }
}

impl fmt::Display for Plant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "tf({:?}, {:?})*delay({})", self.numerator, self.denominator, self.delay)
    }
}
