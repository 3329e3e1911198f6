//! What an accepted proof shows.

use super::design::{Mid, Placement};
use super::feasible::Feasible;
use super::gains::Gains;
use super::interlacing::Interlacing;
use super::margins::{Margins, Unstable};
use super::requirement::Judgement;
use super::robust::{RobustJudgement, RobustStability};
use super::sensitivity::Sensitivity;
use super::set::Set;
use super::tunings::Tuning;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::kernel::audit::{Measurement, Root};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::{Span, Value};
use crate::trusted::model::{Derivation, Measure};

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a result keeps its one answer in a box")]
pub(crate) enum Answer {
    Stable(Count),
    Derivation(Derivation),
    Interlacing(Interlacing),
    Set(Set),
    Requirement(Judgement),
    Margins(Result<Box<Margins>, Unstable>),
    Measure(Measure, Result<Measurement, Unstable>),
    Region(Feasible),
    StableDelays {
        up_to: Number,
        spans: Vec<Span>,
    },
    Roots {
        right_of: Number,
        roots: Vec<Root>,
    },
    /// The roots in z of a sampled loop with a modulus above the radius, largest first.
    RootsOutside {
        radius: Number,
        roots: Vec<Root>,
    },
    DecayRate(Value),
    RobustStable(RobustStability),
    Placement(Placement),
    Mid(Option<Mid>),
    RealRoots(Vec<Span>),
    Sensitivity(Sensitivity),
    /// What was asked for makes sense only for a stable loop.
    Unstable(Unstable),
    Tunings(Vec<Tuning>),
    Optimum(Option<Optimum>),
    Tuned(Gains, Box<Answer>),
    RobustRequirement(Box<RobustJudgement>),
}

#[derive(Clone, Debug)]
pub(crate) struct Optimum {
    pub(crate) recommended: Gains,
    /// An enclosure, or an estimate.
    pub(crate) value: Result<Value, f64>,
    pub(crate) bound: Option<Decimal>,
    pub(crate) is_proved: bool,
    pub(crate) warning: Option<String>,
}

impl Answer {
    /// Whether the requirement holds, or what was asked for exists.
    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Answer::Stable(count) => count.is_stable(),
            Answer::Requirement(judgement) => judgement.holds,
            Answer::RobustStable(found) => found.counterexample.is_none(),
            Answer::RobustRequirement(found) => found.at_plant.holds,
            Answer::Tuned(_, answer) => answer.is_positive(),
            Answer::Margins(margins) => margins.is_ok(),
            Answer::Measure(_, found) => found.is_ok(),
            Answer::Region(found) => !found.is_empty(),
            Answer::Placement(found) => found.recommended.is_some(),
            Answer::Mid(found) => found.is_some(),
            Answer::Optimum(found) => found.is_some(),
            Answer::Unstable(_) => false,
            // These describe the loop, and an empty set or list is a description too.
            Answer::Derivation(_)
            | Answer::Interlacing(_)
            | Answer::Set(_)
            | Answer::StableDelays { .. }
            | Answer::Roots { .. }
            | Answer::RootsOutside { .. }
            | Answer::DecayRate(_)
            | Answer::RealRoots(_)
            | Answer::Sensitivity(_)
            | Answer::Tunings(_) => true,
        }
    }
}
