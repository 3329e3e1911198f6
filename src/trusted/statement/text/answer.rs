//! A statement in words, by the kind of its answer.

use super::page::Page;
use crate::trusted::kernel::Answer;
use crate::trusted::model::Objective;
use crate::trusted::statement::checked::Statement;

impl Page<'_> {
    /// Says what the kernel has checked, and nothing that a proof merely claims.
    pub(crate) fn statement(&mut self, statement: Statement) {
        self.answer(statement.answer, statement.objective);
    }

    /// Marks a result about the nominal plant alone, in a spec with a box.
    pub(crate) fn scope(&mut self, objective: &Objective) {
        if self.problem.is_only_nominal(&objective.goal) {
            self.note("This is about the nominal plant, not the whole box.");
        }
    }

    fn answer(&mut self, answer: &Answer, objective: &Objective) {
        let goal = &objective.goal;
        match answer {
            Answer::Stable(count) => self.stability(*count),
            Answer::Derivation(found) => self.derivation(found),
            Answer::Interlacing(found) => self.interlacing(found),
            Answer::Set(found) => self.set(found, goal),
            Answer::Requirement(judgement) => self.requirement(judgement, goal),
            Answer::Margins(Ok(found)) => self.margins(found),
            Answer::Margins(Err(found)) => self.none_as_unstable("margins", found),
            Answer::Measure(measure, Ok(found)) => self.one_measure(*measure, found),
            Answer::Measure(measure, Err(found)) => self.none_as_unstable(measure.label(), found),
            Answer::Region(found) => self.feasible(found, objective),
            Answer::StableDelays { up_to, spans } => self.stable_delays(up_to, spans),
            Answer::Roots { right_of, roots } => self.roots(right_of, roots),
            Answer::RootsOutside { radius, roots } => self.roots_outside(radius, roots),
            Answer::DecayRate(value) => self.decay_rate(value),
            Answer::RobustStable(found) => self.robust_stability(found),
            Answer::RobustRequirement(found) => self.robust_requirement(found, goal),
            Answer::Placement(found) => self.placement(found, goal),
            Answer::Mid(found) => self.mid(found.as_ref()),
            Answer::RealRoots(spans) => self.real_roots(spans),
            Answer::Sensitivity(found) => self.sensitivity(found, goal),
            Answer::Unstable(found) => self.none_as_unstable(&objective.name.replace('_', " "), found),
            Answer::Tunings(found) => self.tunings(found),
            Answer::Optimum(found) => self.optimum(found.as_ref(), goal),
            Answer::Tuned(_, answer) => self.answer(answer, objective),
        }
    }
}
