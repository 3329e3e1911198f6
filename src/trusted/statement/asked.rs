//! The parts of a goal that a statement repeats, since the answer does not hold them.

use crate::trusted::algebra::Number;
use crate::trusted::model::{Goal, RegionGoal, Requirement, SetGoal, Target};

/// Statements read a goal through this, so a new goal must say here what its answer is shown beside.
#[derive(Clone, Copy)]
pub(super) enum Asked<'a> {
    Requirement(&'a Requirement),
    Set(&'a SetGoal),
    Region(&'a RegionGoal),
    Placement {
        decay: &'a Number,
        frequency: &'a Number,
    },
    Sensitivity {
        to: &'a str,
    },
    Optimum {
        maximize: bool,
        target: Target,
        is_weighted: bool,
    },
    /// The answer can be stated by itself.
    NothingToRepeat,
}

impl<'a> Asked<'a> {
    pub(super) fn by(goal: &'a Goal) -> Self {
        match goal {
            Goal::Require(requirement) => Asked::Requirement(requirement),
            Goal::StabilizingSet(set) => Asked::Set(set),
            Goal::Region(region) => Asked::Region(region),
            Goal::Placement { decay, frequency } => Asked::Placement { decay, frequency },
            Goal::Sensitivity { to } => Asked::Sensitivity { to },
            Goal::Optimum { maximize, target, weight } => {
                Asked::Optimum { maximize: *maximize, target: *target, is_weighted: weight.is_some() }
            }
            Goal::Stable
            | Goal::Derivation { .. }
            | Goal::Interlacing { .. }
            | Goal::Margins
            | Goal::Measure(_)
            | Goal::StableDelays { .. }
            | Goal::Roots { .. }
            | Goal::RootsOutside { .. }
            | Goal::DecayRate
            | Goal::Mid
            | Goal::RealRoots
            | Goal::StepResponse { .. }
            | Goal::Tunings { .. } => Asked::NothingToRepeat,
        }
    }
}
