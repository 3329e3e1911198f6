//! Claims that a measure is no better than a bound, for loops whose numbers are only enclosed.

use super::space::{Blurred, Ranges, Space};
use super::sweep::{Cut, least_cut, sweep};
use crate::trusted::algebra::{Number, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::audit::{Response, limit, margin};
use crate::trusted::kernel::count::{count, winding};
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::{Measure, Transfer};

/// What one try on one cell may spend.
const CELL_BUDGET: u64 = 300_000;

/// The claim that a measure is on the unsafe side of its bound, if the loop is stable at all.
/// A decay rate may also be at the bound.
pub(crate) struct Shortfall {
    pub(crate) measure: Measure,
    pub(crate) bound: Number,
    /// What a peak is weighted by.
    pub(crate) weight: Option<Transfer>,
}

impl Shortfall {
    /// Whether the claim holds for every loop gain that the enclosed numbers allow. A peak is looked for
    /// at the `frequencies` and in the limit.
    pub(crate) fn holds(&self, gain: &Transfer, frequencies: &[Interval<f64>]) -> bool {
        let work = &mut Work::rough(1e-3, CELL_BUDGET);
        let bound = enclose_f64(&self.bound);
        let value = match self.measure {
            Measure::DecayRate => {
                // Where a root lies on the bound's own line, a line to its right can still be counted.
                let rates = [0.0, 2e-3, 0.3, 0.6]
                    .map(|share| Number::Within(&bound - bound.abs() * Interval::exactly(share), 0));
                return rates.iter().any(|rate| is_not_stable(&gain.closed().shifted(&-rate), work));
            }
            Measure::Peak(peak) => {
                let quotient = gain.closed_loop(peak).weighted(self.weight.as_ref());
                let [above, below] =
                    [&quotient.numerator, &quotient.denominator].map(|part| Response::<f64>::new(part, work));
                let reaches = |omega| {
                    (above.on_axis(omega).size() - below.on_axis(omega).size() * &bound).is_positive()
                };
                return frequencies.iter().any(reaches)
                    || limit(&quotient).is_some_and(|limit| enclose_f64(&limit).low > bound.high);
            }
            Measure::Margin(which) => margin::<f64>(gain, which, work),
            Measure::Gain(_) => return false,
        };
        value.is_ok_and(|margin| {
            if self.measure.is_better_large() {
                margin.value.range.high < bound.low
            } else {
                margin.value.range.low > bound.high
            }
        })
    }
}

/// Whether no function that the enclosed numbers allow is stable.
fn is_not_stable(function: &Quasi, work: &mut Work) -> bool {
    if let Ok(counted) = count::<f64>(function, work) {
        return !counted.is_stable();
    }
    // A delay or a gain that reaches 0 leaves the terms without an order or a sign. Winding needs neither.
    let (mut terms, delayed): (Vec<Term>, Vec<Term>) =
        function.terms().iter().cloned().partition(|term| term.delay.is_zero());
    let is_causal = terms.len() == 1 && delayed.iter().all(|term| enclose_f64(&term.delay).low >= 0.0);
    terms.extend(delayed);
    is_causal && winding::<f64>(&Quasi::new(terms), work).is_ok_and(|roots| roots > 0)
}

/// Proves that a test passes on every cell of some subdivision of the box, with no frequency to sweep.
pub(crate) fn cell_by_cell(
    space: &Space,
    cost: usize,
    passes: impl Fn(&Ranges) -> bool + Sync,
    work: &mut Work,
) -> Checked<()> {
    let test = |cell: &Ranges| match least_cut(space, cell, |_| true) {
        _ if passes(cell) => Cut::Done,
        Some(axis) if passes(&cell.iter().map(Interval::centre).collect()) => Cut::Along(axis),
        _ => Cut::Fails,
    };
    sweep(space, &[Vec::new()], cost, test, work)
}

/// A loop gain with symbols, as a function of their ranges.
pub(crate) fn enclosed_gain(
    gain: &Transfer,
    names: &[String],
) -> impl Fn(&[Interval<f64>]) -> Transfer + Sync + use<> {
    let blurred = Blurred::new(&[&gain.numerator, &gain.denominator], names);
    move |ranges| Transfer { numerator: blurred.over(0, ranges), denominator: blurred.over(1, ranges) }
}
