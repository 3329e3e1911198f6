//! Tests that rule out every value of the one free gain in a cell.

use std::slice;

use crate::trusted::algebra::{Decimal, Number, Recipe, enclose_f64};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::{Shortfall, enclosed_channel};
use crate::trusted::kernel::design::{Integrating, RollingOff};
use crate::trusted::model::{Channel, Loop, Measure};

/// The symbol for the free gain. No name in a spec can be spelled so.
const FREE_GAIN: &str = "#gain";

/// Where a measure lies, strictly, against a bound.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Below,
    Above,
}

/// A test that a measure is on one side of its bound, for each gain in a cell that is stabilizing at all.
pub(super) enum CellTest {
    /// The measure is a gain of the controller, which exceeds the bound by `excess`.
    Gain { excess: Recipe<f64>, side: Side },
    /// The measure is a margin or a peak, and the side is its unsafe one.
    Unsafe(Box<UnsafeTest>),
}

/// Encloses the measure's channel, given the range of each symbol.
type LoopGain = Box<dyn Fn(&[Interval<f64>]) -> Channel>;

pub(super) struct UnsafeTest {
    claim: Shortfall,
    frequencies: Vec<Interval<f64>>,
    loop_gain: LoopGain,
    /// A crossover nearer to −1 than this shows the claim.
    least_distance: Option<Interval<f64>>,
    /// For cells that reach 0.
    small_gains: Option<Integrating>,
    /// For cells that have no end.
    large_gains: Option<RollingOff>,
}

impl CellTest {
    /// The test that the claim's measure is on this side of its bound, if there is one.
    pub(super) fn new(
        feedback: &Loop,
        claim: Shortfall,
        side: Side,
        frequencies: &[Decimal],
    ) -> Option<Self> {
        let names = [FREE_GAIN.to_owned()];
        let free = *feedback.controller.free().first()?;
        let symbolic = feedback.with(feedback.controller.with(free, Some(Number::symbol(FREE_GAIN))));
        match claim.measure {
            Measure::Gain(gain) => {
                let excess = symbolic.controller.parallel().value(gain)? - &claim.bound;
                Some(CellTest::Gain { excess: Recipe::new(&excess, &names, f64::MANTISSA_DIGITS), side })
            }
            // Gains that decay too slowly are not among the candidates to begin with.
            Measure::DecayRate | Measure::Step(_) => None,
            Measure::Margin(_) | Measure::Peak(_) | Measure::DiskMargin | Measure::Frequency(_) => {
                let unsafe_side = if claim.measure.is_better_large() { Side::Below } else { Side::Above };
                if side != unsafe_side {
                    return None;
                }
                Some(CellTest::Unsafe(Box::new(UnsafeTest {
                    frequencies: frequencies.iter().map(|omega| enclose_f64(&omega.number())).collect(),
                    loop_gain: Box::new(enclosed_channel(&symbolic.channel(claim.measure)?, &names)),
                    least_distance: claim.least_distance(),
                    small_gains: Integrating::of(feedback),
                    large_gains: RollingOff::of(feedback),
                    claim,
                })))
            }
        }
    }

    /// True only if each gain in the cell is not stabilizing or puts the measure on the test's side.
    ///
    /// Proof: docs/theory/design.md#optima.
    pub(super) fn rules_out(&self, cell: &Interval<f64>) -> bool {
        match self {
            CellTest::Gain { excess, side } => {
                let sign = excess.at(slice::from_ref(cell)).sign();
                match side {
                    Side::Below => sign == Some(-1),
                    Side::Above => sign == Some(1),
                }
            }
            CellTest::Unsafe(test) => test.rules_out(cell),
        }
    }
}

impl UnsafeTest {
    /// Any one of four rules is enough. Only the first can take a cell that has no end.
    fn rules_out(&self, cell: &Interval<f64>) -> bool {
        if self.holds_for_large_gains(cell) {
            return true;
        }
        if !cell.is_bounded() {
            return false;
        }
        let channel = (self.loop_gain)(slice::from_ref(cell));
        self.claim.holds(&channel, &self.frequencies)
            || self.claim.holds_at_the_edge(&channel.gain, &self.frequencies)
            || self.holds_for_small_gains(cell)
    }

    fn holds_for_large_gains(&self, cell: &Interval<f64>) -> bool {
        let (Some(rule), Some(distance)) = (&self.large_gains, &self.least_distance) else { return false };
        rule.crosses_within(cell, distance, &self.frequencies)
    }

    fn holds_for_small_gains(&self, cell: &Interval<f64>) -> bool {
        let (Some(rule), Some(distance)) = (&self.small_gains, &self.least_distance) else { return false };
        rule.crosses_within(cell, distance, &self.frequencies)
    }
}
