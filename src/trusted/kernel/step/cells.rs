//! A figure of the step response for every plant of a box, from the responses at the corners of its cells.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Double;
use super::equation::Equation;
use super::figures::figure;
use super::residual::Approximation;
use super::response::StepResponse;
use super::slices::Tube;
use super::stray::{Curvature, Stray};
use crate::trusted::algebra::{Decimal, Number, Recipe, enclose_f64};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::boxes::{INVALID_PLANT, Space, is_defined, no_worse_than};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Channel, Entry, Loop, Measure, Step, Transfer};

/// A name's range is counted in so many parts.
pub(crate) const WHOLE_RANGE: i32 = 1 << 24;
/// Roughly the operations in working out the loop at a corner.
const CORNER_COST: usize = 50_000;

/// A cell: for each name, the parts of its range at which the cell starts and ends.
pub(crate) type Shares = Vec<[i32; 2]>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CellsProof {
    /// Every plant's decay rate is higher.
    pub(crate) decay: Decimal,
    /// Each cell before its halves, the lower one first: the place of the name along which it is cut, if it is.
    pub(crate) cuts: Vec<Option<usize>>,
    pub(crate) corners: Vec<Corner>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Corner {
    pub(crate) at: Vec<i32>,
    pub(crate) response: Approximation,
}

/// The lower and the upper half of a cell.
pub(crate) fn halves(cell: &Shares, axis: usize) -> Checked<[Shares; 2]> {
    let Some(&[from, to]) = cell.get(axis) else { return Err(Failure::Hypothesis("a cut has no name")) };
    require(to - from > 1, "a cell is too narrow to cut")?;
    let mut halves = [cell.clone(), cell.clone()];
    halves[0][axis][1] = (from + to) / 2;
    halves[1][axis][0] = (from + to) / 2;
    Ok(halves)
}

/// The responses of a box's loops, each moved back by its dead time, which changes no figure but the settling time.
pub(crate) struct Family<'a> {
    space: &'a Space<'a>,
    which: Step,
    quotient: Transfer,
    dead_time: Recipe<f64>,
    /// The output's function at frequency 0.
    at_zero: Recipe<f64>,
    curvature: Curvature,
    decay: Double,
}

impl<'a> Family<'a> {
    /// Proves that every plant's decay rate is above the one that is given.
    pub(crate) fn new(
        space: &'a Space<'a>,
        structure: &Loop,
        which: Step,
        decay: &Decimal,
        work: &mut Work,
    ) -> Checked<Self> {
        let rate: Double = work.decimal(decay);
        require(rate.is_positive(), "the decay rate is not positive")?;
        no_worse_than(space, &Channel::of_gain(structure.gain()), Measure::DecayRate, &decay.number(), work)?;

        let mut quotient =
            structure.step_response(which.entry()).ok_or(Failure::Hypothesis("the loop has no plant"))?;
        let mut dead_time = Number::ZERO;
        if let [only] = quotient.numerator.terms() {
            dead_time = only.delay.clone();
            quotient.numerator = only.poly.clone().into();
        }

        // After a step of the setpoint, each response is in shares of its final value.
        let at_zero = quotient.numerator.at_zero();
        let mut scaled = quotient.clone();
        let delta_at_zero = quotient.denominator.at_zero();
        if which.entry() == Entry::Setpoint && at_zero != delta_at_zero {
            let factor = delta_at_zero.over(&at_zero).ok_or(Failure::Hypothesis("the final value is 0"))?;
            scaled.numerator = scaled.numerator.scaled(&factor);
        }
        let has_one_final_value = which.entry() == Entry::Setpoint || at_zero.is_zero();
        let curvature = Curvature::new(&scaled, has_one_final_value, &space.names, work)?;
        let [dead_time, at_zero] =
            [dead_time, at_zero].map(|it| Recipe::new(&it, &space.names, f64::MANTISSA_DIGITS));
        Ok(Self { space, which, quotient, dead_time, at_zero, curvature, decay: rate })
    }

    pub(crate) fn whole_box(&self) -> Shares {
        vec![[0, WHOLE_RANGE]; self.space.names.len()]
    }

    pub(crate) fn corners(cell: &Shares) -> Vec<Vec<i32>> {
        let mut corners = vec![Vec::new()];
        for ends in cell {
            corners =
                corners.iter().flat_map(|so_far| ends.map(|end| [&so_far[..], &[end]].concat())).collect();
        }
        corners
    }

    /// The exact value of each name at a corner.
    pub(crate) fn values(&self, corner: &[i32]) -> Vec<(String, Number)> {
        let ranges = self.space.context.problem.uncertain.iter().filter(|range| range.is_ranging());
        let mut values = Vec::new();
        for (range, parts) in ranges.zip(corner) {
            let value = &range.low + (&range.high - &range.low) * Number::fraction(*parts, WHOLE_RANGE);
            values.push((range.name.clone(), value));
        }
        values
    }

    fn ranges(&self, cell: &Shares) -> Vec<Double> {
        let [lowest, highest] =
            [0, 1].map(|end| self.values(&cell.iter().map(|ends| ends[end]).collect::<Vec<_>>()));
        lowest
            .iter()
            .zip(&highest)
            .map(|((_, low), (_, high))| enclose_f64(low).hull(&enclose_f64(high)))
            .collect()
    }

    pub(crate) fn equation_at(&self, corner: &[i32], work: &mut Work) -> Checked<Equation> {
        work.spend(CORNER_COST)?;
        let quotient =
            self.quotient.substituted(&self.values(corner)).ok_or(Failure::Hypothesis(INVALID_PLANT))?;
        Equation::continuous(&quotient, work)
    }

    pub(crate) fn stray(&self, cell: &Shares, work: &mut Work) -> Checked<Stray> {
        let ranges = self.ranges(cell);
        if self.which.entry() == Entry::Setpoint {
            // The responses are divided by this, which may cancel where it is 0.
            let is_safe = is_defined(&self.at_zero, &ranges) && self.at_zero.at(&ranges).sign().is_some();
            require(is_safe, "the final value may be 0")?;
        }
        self.curvature.stray(&ranges, &self.decay, work)
    }

    /// Holds the figure of each plant of a cell, given its stray and the responses at all its corners.
    ///
    /// Proof: docs/theory/step.md#boxes.
    pub(crate) fn figure(
        &self,
        cell: &Shares,
        stray: &Stray,
        corners: Vec<&StepResponse>,
        work: &mut Work,
    ) -> Checked<Double> {
        let mut fading = Interval::whole(0);
        for part in &stray.fading {
            fading = fading + part;
        }
        let tube = Spread { corners, lasting: stray.lasting.clone(), fading, decay: self.decay.clone() };
        let value = figure(&tube, self.which, work)?.value;
        Ok(match self.which {
            Step::SettlingTime => value + self.dead_time.at(&self.ranges(cell)),
            Step::Overshoot | Step::Undershoot | Step::RiseTime | Step::LoadPeak => value,
        })
    }

    /// Holds the figure of every plant of the box.
    pub(crate) fn figure_throughout(&self, proof: &CellsProof, work: &mut Work) -> Checked<Double> {
        const BROKEN: Failure =
            Failure::Hypothesis("the cells do not cover the box, or a corner has no response");
        let mut responses = BTreeMap::new();
        for Corner { at, response } in &proof.corners {
            let is_in_the_box =
                at.len() == self.space.names.len() && at.iter().all(|it| (0..=WHOLE_RANGE).contains(it));
            require(is_in_the_box, "a corner lies outside the box")?;
            let equation = self.equation_at(at, work)?;
            responses.insert(at, StepResponse::new(&equation, self.which.entry(), response, work)?);
        }

        let mut figures: Option<Double> = None;
        let mut cuts = proof.cuts.iter();
        let mut pending = vec![self.whole_box()];
        while let Some(cell) = pending.pop() {
            if let Some(axis) = cuts.next().ok_or(BROKEN)? {
                let [lower, upper] = halves(&cell, *axis)?;
                pending.extend([upper, lower]);
                continue;
            }
            let mut corners = Vec::new();
            for corner in Self::corners(&cell) {
                corners.push(responses.get(&corner).ok_or(BROKEN)?);
            }
            let value = self.figure(&cell, &self.stray(&cell, work)?, corners, work)?;
            figures = Some(figures.map_or(value.clone(), |others| others.hull(&value)));
        }
        require(cuts.next().is_none(), "a cut belongs to no cell")?;
        figures.ok_or(BROKEN)
    }
}

/// The responses of all plants of a cell. An interpolation lies between the values at the corners.
struct Spread<'a> {
    corners: Vec<&'a StepResponse>,
    lasting: Double,
    fading: Double,
    decay: Double,
}

impl Tube for Spread<'_> {
    fn over(&self, times: &Double) -> Double {
        let mut values = self.corners[0].over(times);
        for corner in &self.corners[1..] {
            values = values.hull(&corner.over(times));
        }
        // The stray falls with time. After 700 of its time constants, that is no longer followed.
        let exponent = (&self.decay * Interval::exactly(times.low)).min(&Interval::whole(700));
        values + (&self.lasting + &self.fading * Interval::exactly(-exponent.low).exp()).either_sign()
    }

    fn duration(&self) -> f64 {
        self.corners[0].duration()
    }

    fn grain(&self) -> f64 {
        self.corners[0].grain()
    }

    fn cost(&self) -> usize {
        self.corners.iter().map(|corner| corner.cost()).sum()
    }
}
