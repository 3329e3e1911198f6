//! A spec with its numbers worked out: the loop, and what to find out about it.

use std::ops::Range;

use rug::Rational;

use super::description::Description;
use super::dynamics::Dynamics;
use super::gain::Gain;
use super::measure::{Measure, Step, Target};
use super::transfer::Transfer;
use super::uncertain::Uncertain;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::error::Warning;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) title: Option<String>,
    /// `usec`, `msec`, `sec`, `min` or `hour`.
    pub(crate) time_unit: Option<&'static str>,
    pub(crate) tolerance: Option<Rational>,
    /// The nominal value of each name that was kept as a symbol, in the order in which they were listed.
    pub(crate) values: Vec<Number>,
    /// The uncertain names that the loop depends on and `--set` did not fix, in the order of their lines.
    pub(crate) uncertain: Vec<Uncertain>,
    /// The nominal loop: the structure with each uncertain name at its middle.
    pub(crate) system: Dynamics,
    /// The loop with its ranging names as symbols, if it has some and can be built so. Every plant of the
    /// box is this with values put in.
    pub(crate) structure: Option<Dynamics>,
    pub(crate) description: Description,
    /// Pairs of denominators' factors that are taken to share nothing, although algebra cannot tell.
    pub(crate) doubts: Vec<[Quasi; 2]>,
    /// What the spec's text may not mean.
    pub(crate) warnings: Vec<Warning>,
    /// The bytes of the controller in the spec, or of the characteristic function.
    pub(crate) subject: Range<usize>,
    /// Whether the loop holds a Padé approximant.
    pub(crate) approximated: bool,
    pub(crate) objectives: Vec<Objective>,
}

#[derive(Clone, Debug)]
pub(crate) struct Objective {
    /// The word after `require` or `find`, in lower case.
    pub(crate) name: &'static str,
    pub(crate) line: usize,
    /// The bytes of the statement in the spec.
    pub(crate) span: Range<usize>,
    pub(crate) goal: Goal,
}

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Stable,
    Require(Requirement),
    Derivation { symbols: Vec<String> },
    Interlacing { up_to: Option<Number> },
    StabilizingSet(SetGoal),
    Region(RegionGoal),
    Margins,
    Measure(Measure),
    StableDelays { up_to: Option<Number> },
    Roots { right_of: Option<Number> },
    RootsOutside { radius: Option<Number> },
    DecayRate,
    Placement { decay: Number, frequency: Number },
    Mid,
    RealRoots,
    Sensitivity { to: String },
    StepResponse { until: Option<Number> },
    Tunings { lambda: Option<Number> },
    Optimum { maximize: bool, target: Target, weight: Option<Transfer> },
}

/// A phase margin is in degrees and a gain margin is a ratio.
#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    pub(crate) measure: Measure,
    pub(crate) at_least: bool,
    pub(crate) bound: Number,
    /// The bound as the spec spells it, such as `6 dB`.
    pub(crate) written: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SetGoal {
    /// Free gains that are fixed for this objective alone.
    pub(crate) fixed: Vec<(Gain, Number)>,
    pub(crate) slices: Option<usize>,
    pub(crate) window: Option<Number>,
    pub(crate) decay_rate: Option<Number>,
}

#[derive(Clone, Debug)]
pub(crate) struct RegionGoal {
    pub(crate) arguments: SetGoal,
    /// Whether the `require` lines bound it. Otherwise it is a stabilizing set that has no exact rule.
    pub(crate) has_requirements: bool,
}

impl Problem {
    pub(crate) fn requirements(&self) -> impl Iterator<Item = &Requirement> {
        self.objectives.iter().filter_map(|objective| {
            if let Goal::Require(requirement) = &objective.goal { Some(requirement) } else { None }
        })
    }

    /// Whether there is a box, and the goal is about its nominal plant alone.
    pub(crate) fn is_only_nominal(&self, goal: &Goal) -> bool {
        !self.uncertain.is_empty() && !goal.is_about_the_box()
    }

    /// The objective whose recommended gains the `require` lines are about: the first `optimum`, or else the
    /// first `region`. There is none if the spec gives every gain.
    pub(crate) fn tuner(&self) -> Option<&Objective> {
        let first = |name: &str| self.objectives.iter().find(|objective| objective.name == name);
        let tuner = first("optimum").or(first("region"))?;
        if self.system.unknowns().is_empty() { None } else { Some(tuner) }
    }
}

impl Goal {
    /// The figure of the step response that it finds or bounds.
    pub(crate) fn step_figure(&self) -> Option<Step> {
        let (Goal::Require(Requirement { measure: Measure::Step(figure), .. })
        | Goal::Measure(Measure::Step(figure))) = self
        else {
            return None;
        };
        Some(*figure)
    }

    /// Whether it is about one tuning: the spec's own, or the one that its [tuner](Problem::tuner) recommends.
    pub(crate) fn needs_fixed_gains(&self) -> bool {
        match self {
            Goal::Stable
            | Goal::Require(_)
            | Goal::Interlacing { .. }
            | Goal::Margins
            | Goal::Measure(_)
            | Goal::StableDelays { .. }
            | Goal::Roots { .. }
            | Goal::RootsOutside { .. }
            | Goal::DecayRate
            | Goal::Sensitivity { .. }
            | Goal::StepResponse { .. } => true,
            Goal::Derivation { .. }
            | Goal::StabilizingSet(_)
            | Goal::Region(_)
            | Goal::Placement { .. }
            | Goal::Mid
            | Goal::RealRoots
            | Goal::Tunings { .. }
            | Goal::Optimum { .. } => false,
        }
    }

    /// Whether it must hold for every plant in the box. The other objectives use the nominal plant.
    pub(crate) fn is_about_the_box(&self) -> bool {
        match self {
            Goal::Stable
            | Goal::Require(_)
            | Goal::StabilizingSet(_)
            | Goal::Region(_)
            | Goal::Optimum { .. } => true,
            Goal::Derivation { .. }
            | Goal::Interlacing { .. }
            | Goal::Margins
            | Goal::Measure(_)
            | Goal::StableDelays { .. }
            | Goal::Roots { .. }
            | Goal::RootsOutside { .. }
            | Goal::DecayRate
            | Goal::Placement { .. }
            | Goal::Mid
            | Goal::RealRoots
            | Goal::Sensitivity { .. }
            | Goal::StepResponse { .. }
            | Goal::Tunings { .. } => false,
        }
    }
}
