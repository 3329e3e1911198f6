//! The functions of frequency that a loop's pictures show.

use super::sweep::Quotient;
use crate::numeric::in_z::{self, Functions};
use crate::trusted::kernel::effort::Allowance;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Loop, Measure, Peak, Problem};

pub(super) struct Curves {
    pub(super) gain: Quotient,
    pub(super) complementary: Quotient,
    /// There is none of these two where the plant is not known apart from the controller.
    pub(super) control: Option<Quotient>,
    pub(super) load: Option<Quotient>,
}

/// The nominal continuous loop with these gains, or else with its own if none is free.
pub(super) fn tuned(problem: &Problem, gains: Option<&Gains>) -> Option<Loop> {
    let feedback = problem.system.as_loop()?;
    gains.map_or_else(
        || feedback.unknowns().is_empty().then(|| feedback.clone()),
        |it| it.apply(feedback).ok(),
    )
}

impl Curves {
    /// Those of the nominal loop with these gains, or else with its own if none is free.
    pub(super) fn of(problem: &Problem, gains: Option<&Gains>) -> Option<Self> {
        let Some(feedback) = problem.system.as_sampled() else {
            return Some(Self::continuous(&tuned(problem, gains)?));
        };
        let feedback = in_z::tuned(feedback, gains)?;
        let functions = Allowance::new().spend(problem, |work| Functions::of(&feedback, work)).ok()?;
        Some(Self::sampled(functions))
    }

    fn continuous(feedback: &Loop) -> Self {
        let path = |peak| Some(Quotient::new(&feedback.channel(Measure::Peak(peak))?.quotient()));
        Self {
            gain: Quotient::new(&feedback.gain()),
            complementary: Quotient::new(&feedback.gain().complementary()),
            control: path(Peak::Control),
            load: path(Peak::Load),
        }
    }

    fn sampled(functions: Functions) -> Self {
        let Functions { period, numerator, denominator, characteristic, load, control, .. } = functions;
        let closed = |above| Quotient::InZ { above, below: characteristic.clone(), period };
        Self {
            complementary: closed(numerator.clone()),
            control: control.map(closed),
            load: load.map(closed),
            gain: Quotient::InZ { above: numerator, below: denominator, period },
        }
    }
}
