//! Numbers that the hold can be worked out in: intervals, and intervals with their slopes over a cell of plants.

use crate::trusted::algebra::{Number, Recipe};
use crate::trusted::arithmetic::{Interval, Real, Ring, operators};
use crate::trusted::kernel::boxes::is_defined;

pub(super) trait Scalar: Ring {
    type Real: Real;

    fn known(value: Interval<Self::Real>) -> Self;

    /// Its high end bounds a norm under which a product is no larger than that of its factors.
    fn norm(&self) -> Interval<Self::Real>;

    fn slope_count(&self) -> usize;

    /// Holds every number with so many slopes whose norm is within the bound.
    fn error(bound: &Interval<Self::Real>, slopes: usize) -> Self;
}

impl<R: Real> Scalar for Interval<R> {
    type Real = R;

    fn known(value: Self) -> Self {
        value
    }

    fn norm(&self) -> Self {
        self.abs()
    }

    fn slope_count(&self) -> usize {
        0
    }

    fn error(bound: &Self, _: usize) -> Self {
        bound.either_sign()
    }
}

/// A function of the box's names, throughout a cell.
#[derive(Clone)]
pub(super) struct Dual {
    pub(super) value: Interval<f64>,
    /// Each partial derivative, times the cell's half-width along its name. Those that are missing are zero.
    slopes: Vec<Interval<f64>>,
}

impl Dual {
    pub(super) fn slope(&self, axis: usize) -> Interval<f64> {
        self.slopes.get(axis).cloned().unwrap_or_else(|| Interval::whole(0))
    }
}

impl Ring for Dual {
    fn whole(value: i32) -> Self {
        Self::known(Interval::whole(value))
    }

    fn is_zero(&self) -> bool {
        self.value.is_zero() && self.slopes.iter().all(Interval::is_zero)
    }

    fn plus(&self, other: &Self) -> Self {
        let axes = 0..self.slopes.len().max(other.slopes.len());
        Self {
            value: &self.value + &other.value,
            slopes: axes.map(|axis| self.slope(axis) + other.slope(axis)).collect(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        let axes = 0..self.slopes.len().max(other.slopes.len());
        let slopes = axes.map(|axis| self.slope(axis) * &other.value + other.slope(axis) * &self.value);
        Self { value: &self.value * &other.value, slopes: slopes.collect() }
    }

    fn negated(&self) -> Self {
        Self { value: -&self.value, slopes: self.slopes.iter().map(|slope| -slope).collect() }
    }
}

operators!([] Dual);

impl Scalar for Dual {
    type Real = f64;

    fn known(value: Interval<f64>) -> Self {
        Self { value, slopes: Vec::new() }
    }

    fn norm(&self) -> Interval<f64> {
        self.slopes.iter().fold(self.value.abs(), |sum, slope| sum + slope.abs())
    }

    fn slope_count(&self) -> usize {
        self.slopes.len()
    }

    fn error(bound: &Interval<f64>, slopes: usize) -> Self {
        Self { value: bound.either_sign(), slopes: vec![bound.either_sign(); slopes] }
    }
}

/// A number with symbols, made ready to be enclosed over cells.
pub(super) struct Varying {
    value: Recipe<f64>,
    /// There are none if it has no symbol.
    partials: Vec<Recipe<f64>>,
}

impl Varying {
    pub(super) fn new(number: &Number, names: &[String]) -> Self {
        let recipe = |number: &Number| Recipe::new(number, names, f64::MANTISSA_DIGITS);
        let mut partials = Vec::new();
        if number.mentions(&|_| true) {
            partials = names.iter().map(|name| recipe(&number.derivative(name))).collect();
        }
        Self { value: recipe(number), partials }
    }

    pub(super) fn at(&self, point: &[Interval<f64>]) -> Interval<f64> {
        self.value.at(point)
    }

    /// A part of the cell that holds every point at which the number is in the range, unless there is none.
    /// The number must be continuous on the cell.
    pub(super) fn narrowed_to(
        &self,
        cell: &[Interval<f64>],
        allowed: &Interval<f64>,
    ) -> Option<Vec<Interval<f64>>> {
        let mut part = cell.to_vec();
        for (axis, partial) in self.partials.iter().enumerate() {
            let slope = partial.at(&part);
            if slope.sign().is_none() || !slope.is_bounded() {
                continue;
            }
            // By the mean value theorem, x = c + (value − value at c)/slope along this name.
            let mut across = part.clone();
            across[axis] = part[axis].centre();
            let reach = &across[axis] + (allowed - self.value.at(&across)) / slope;
            if !reach.meets(&part[axis]) {
                return None;
            }
            part[axis] = part[axis].narrowed(&reach);
        }
        Some(part)
    }

    /// It is unbounded unless the number is continuous on the cell.
    pub(super) fn over(&self, cell: &[Interval<f64>]) -> Dual {
        let value = if is_defined(&self.value, cell) { self.value.at(cell) } else { Interval::everything() };
        let mut slopes = Vec::new();
        for (partial, range) in self.partials.iter().zip(cell) {
            let half_width = (range - range.centre()).abs().high;
            slopes.push(partial.at(cell) * Interval::exactly(half_width));
        }
        Dual { value, slopes }
    }
}
