//! Bounded boxes of coordinates that together reach all values of the unknowns, however large.

use serde::{Deserialize, Serialize};

use super::question::DIVIDES_BY_ZERO;
use crate::trusted::algebra::{Atom, Decimal, Number, Quasi, Recipe};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::boxes::Ranges;
use crate::trusted::kernel::{Checked, Failure, require};
use crate::trusted::model::{Feedback, Gain, Tunable};

/// The symbol for ε, which tends to 0 as the gains grow. No name in a spec can be spelled so.
const SMALL: &str = "#small";
/// No gain needs to grow faster than the order of δ.
const HIGHEST_POWER: u32 = 202;

/// How the free gains grow: gainᵢ = sizeᵢ·yᵢ/ε^powerᵢ, with each |yᵢ| ≤ 1 and 0 < ε ≤ 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scaling {
    pub(crate) sizes: Vec<Decimal>,
    pub(crate) powers: Vec<u32>,
    /// Whether s grows as 1/ε too, which is how the roots of a loop without a delay move.
    pub(crate) is_fast: bool,
}

pub(crate) struct Chart {
    /// One for each free gain, and then the tuned names.
    pub(crate) symbols: Vec<String>,
    pub(crate) cell: Ranges,
    /// The unknowns, as functions of the symbols.
    values: Vec<Number>,
    pub(crate) is_fast: bool,
}

impl Chart {
    /// The unknowns themselves, with each gain up to its size.
    pub(crate) fn near(feedback: &Feedback, sizes: &[Interval<f64>]) -> Self {
        let mut symbols: Vec<String> =
            feedback.controller().free().iter().map(|gain| format!("#{}", gain.name())).collect();
        symbols.extend(feedback.tuned().iter().map(|it| it.name.clone()));
        let mut cell: Ranges = sizes.iter().map(Interval::either_sign).collect();
        cell.extend(feedback.tuned().iter().map(|it| it.enclosure()));
        let values = symbols.iter().map(|name| Number::symbol(name)).collect();
        Self { symbols, cell, values, is_fast: false }
    }

    /// The near chart, and then one for each face yᵢ = ±1. On a face, ε takes the place of that yᵢ.
    ///
    /// Proof: docs/theory/regions.md#charts.
    pub(crate) fn all(feedback: &Feedback, scaling: &Scaling) -> Checked<Vec<Self>> {
        let gains = feedback.controller().free().len();
        let is_complete = scaling.sizes.len() == gains && scaling.powers.len() == gains;
        let grows = scaling.powers.iter().all(|power| (1..=HIGHEST_POWER).contains(power));
        require(
            is_complete && grows && scaling.sizes.iter().all(|size| *size.rational() > 0),
            "the gains do not all grow",
        )?;

        // With ε = 1 the gains fill a parallelepiped, which the near chart must hold.
        let cube = Self::near(feedback, &vec![Interval::whole(1); gains]);
        let at_one = scaling.gains(feedback, &cube.values[..gains], &Number::ONE)?;
        let sizes: Ranges = at_one
            .iter()
            .map(|gain| Recipe::new(gain, &cube.symbols, f64::MANTISSA_DIGITS).at(&cube.cell))
            .collect();
        require(sizes.iter().all(Interval::is_bounded), "the sizes of the gains are out of range")?;
        let mut charts = vec![Self::near(feedback, &sizes)];

        for axis in 0..gains {
            for side in [1, -1] {
                let mut face = Self::near(feedback, &vec![Interval::whole(1); gains]);
                face.symbols[axis] = SMALL.to_owned();
                face.cell[axis] = Interval::new(0.0, 1.0);
                face.values[axis] = Number::whole(side);
                let grown = scaling.gains(feedback, &face.values[..gains], &Number::symbol(SMALL))?;
                face.values.splice(..gains, grown);
                face.is_fast = scaling.is_fast;
                charts.push(face);
            }
        }
        Ok(charts)
    }

    pub(crate) fn is_near(&self) -> bool {
        !self.symbols.iter().any(|symbol| symbol == SMALL)
    }

    /// The loop with the chart's symbols in place of its unknowns.
    pub(super) fn loop_of(&self, feedback: &Feedback) -> Checked<Feedback> {
        feedback.solved(&self.values).ok_or(DIVIDES_BY_ZERO)
    }

    /// The unknowns at a point of the chart.
    pub(crate) fn unknowns_at(&self, point: &[Interval<f64>]) -> Ranges {
        self.values
            .iter()
            .map(|value| Recipe::new(value, &self.symbols, f64::MANTISSA_DIGITS).at(point))
            .collect()
    }

    /// The functions at s/ε if the chart is fast, all times one power of ε that leaves none of them a pole at ε = 0.
    pub(super) fn cleared(&self, mut functions: [Quasi; 2]) -> Checked<[Quasi; 2]> {
        if self.is_fast {
            let speed = Number::symbol(SMALL).inverse().ok_or(DIVIDES_BY_ZERO)?;
            for function in &mut functions {
                let poly = function.polynomial().ok_or(Failure::Hypothesis("a fast chart has a delay"))?;
                *function = poly.stretched(&speed).into();
            }
        }
        let factor = clearing_factor(functions.iter().flat_map(Quasi::numbers));
        Ok(functions.map(|function| function.scaled(&factor)))
    }
}

/// A positive number, namely the power of ε that cancels the lowest one in these numbers.
pub(super) fn clearing_factor<'a>(numbers: impl Iterator<Item = &'a Number>) -> Number {
    let small = Atom::Symbol(SMALL.into());
    let mut lowest = 0;
    for formula in numbers.filter_map(Number::formula) {
        for (monomial, _) in formula.terms() {
            lowest = lowest.min(monomial.get(&small).copied().unwrap_or(0));
        }
    }
    Number::symbol(SMALL).power(lowest.unsigned_abs())
}

impl Scaling {
    /// The free gains for these yᵢ and this ε.
    fn gains(&self, feedback: &Feedback, shares: &[Number], small: &Number) -> Checked<Vec<Number>> {
        let mut gains = Vec::new();
        for ((share, size), power) in shares.iter().zip(&self.sizes).zip(&self.powers) {
            gains.push((share * size.number()).over(&small.power(*power)).ok_or(DIVIDES_BY_ZERO)?);
        }
        // With a filter F the numerator is (kd + F·kp)·s² + (kp + F·ki)·s + ki, and it is those that grow.
        let free = feedback.controller().free();
        if self.is_fast && free.contains(&Gain::Kd) {
            let filter = feedback.controller().filter();
            let place = |wanted: Gain| free.iter().position(|gain| *gain == wanted);
            for (changed, by) in [(Gain::Kp, Gain::Ki), (Gain::Kd, Gain::Kp)] {
                if let (Some(changed), Some(by)) = (place(changed), place(by)) {
                    gains[changed] = &gains[changed] - &filter * &gains[by];
                }
            }
        }
        Ok(gains)
    }
}
