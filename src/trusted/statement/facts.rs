//! The fields of each result in the JSON report. `docs/objectives.md` says what each claims.

use super::audit_facts::{margins, measurement, requirement, unstable, unstable_roots};
use super::checked::Statement;
use super::design_facts::{mid, optimum, placement, sensitivity, tunings};
use super::fact::{Fact, Fields};
use super::region_facts::region;
use super::robust_facts::{robust_requirement, robust_stability};
use super::set_facts::set;
use super::status::Status;
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::objective::Interlacing;
use crate::trusted::model::{Derivation, Objective, Problem};
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::{axis_parts, quasi};

/// The version of reports and certificates, which docs/certificates.md describes.
pub(crate) const FORMAT: u64 = 1;

impl Problem {
    /// What a reader of the results needs to know about the spec.
    pub(crate) fn facts(&self) -> Fields {
        let mut fields = Fields::new();
        if let Some(title) = &self.title {
            fields.push(("title", Fact::plain(title.as_str())));
        }
        if let Some(unit) = self.time_unit {
            fields.push(("time_unit", Fact::plain(unit)));
        }
        if let Some(sampled) = self.system.as_sampled() {
            fields.push(("sample_time", (&sampled.period).into()));
        }
        if self.approximated {
            fields.push(("pade", Fact::plain(true)));
        }
        fields
    }
}

/// The fields that every result starts with.
pub(crate) fn opening(objective: &Objective, status: Status) -> Fields {
    vec![
        ("objective", Fact::plain(objective.name)),
        ("line", Fact::plain(objective.line)),
        ("status", Fact::plain(status.word())),
    ]
}

/// The field that marks a result about the nominal plant alone, in a spec with a box.
pub(crate) fn scope(objective: &Objective, problem: &Problem) -> Option<(&'static str, Fact)> {
    if problem.is_only_nominal(&objective.goal) { Some(("nominal", Fact::plain(true))) } else { None }
}

impl Statement<'_> {
    /// Every field of the result. `run` writes these, and `verify` accepts no claim beyond them.
    ///
    /// Step 4 of docs/certificates.md#what-a-checker-does.
    pub(crate) fn facts(self, problem: &Problem) -> Fields {
        let mut fields = opening(self.objective, self.status());
        fields.extend(of_answer(self.answer));
        fields.extend(scope(self.objective, problem));
        fields
    }
}

fn of_answer(answer: &Answer) -> Fields {
    match answer {
        Answer::Stable(count) => vec![unstable_roots(*count)],
        Answer::Derivation(found) => derivation(found),
        Answer::Interlacing(found) => interlacing(found),
        Answer::Set(found) => set(found),
        Answer::Requirement(judgement) => requirement(judgement),
        Answer::Margins(Ok(found)) => margins(found),
        Answer::Margins(Err(found)) | Answer::Unstable(found) => unstable(found),
        Answer::Measure(_, found) => measurement(found),
        Answer::Region(found) => region(found),
        Answer::StableDelays { up_to, spans } => {
            vec![("intervals", Fact::list(spans)), ("up_to", up_to.into())]
        }
        Answer::Roots { right_of, roots } => {
            vec![("roots", Fact::list(roots)), ("right_of", right_of.into())]
        }
        Answer::RootsOutside { radius, roots } => {
            vec![("roots", Fact::list(roots)), ("outside", radius.into())]
        }
        Answer::DecayRate(value) => vec![("value", value.into())],
        Answer::RobustStable(found) => robust_stability(found),
        Answer::RobustRequirement(found) => robust_requirement(found),
        Answer::Placement(found) => placement(found),
        Answer::Mid(Some(found)) => mid(found),
        Answer::RealRoots(spans) => vec![("intervals", Fact::list(spans))],
        Answer::Sensitivity(found) => sensitivity(found),
        Answer::Tunings(found) => tunings(found),
        Answer::Optimum(Some(found)) => optimum(found),
        // The status says all: there is no such design.
        Answer::Mid(None) | Answer::Optimum(None) => Fields::new(),
        Answer::Tuned(gains, answer) => {
            let mut fields = of_answer(answer);
            fields.push(("gains", gains.into()));
            fields
        }
    }
}

fn derivation(found: &Derivation) -> Fields {
    let mut fields = formulas(found, Notation::Infix);
    fields.push(("latex", Fact::Object(formulas(found, Notation::Latex))));
    fields
}

fn formulas(derivation: &Derivation, notation: Notation) -> Fields {
    let (real, imaginary) = axis_parts(&derivation.product, notation);
    let characteristic = quasi(&derivation.characteristic, notation);
    vec![
        ("characteristic", Fact::plain(characteristic)),
        ("real", Fact::plain(real)),
        ("imaginary", Fact::plain(imaginary)),
    ]
}

fn interlacing(found: &Interlacing) -> Fields {
    let [real, imaginary] = &found.zeros;
    let mut fields = vec![
        ("real_zeros", Fact::list(real.iter().map(|(zero, _)| zero))),
        ("imaginary_zeros", Fact::list(imaginary.iter().map(|(zero, _)| zero))),
        ("interlaced", Fact::plain(found.interlaced)),
    ];
    if let Some([left, _on_axis, right]) = found.roots {
        fields.push(("signature", Fact::plain(left - right)));
    }
    if let Some(end) = &found.up_to {
        fields.push(("up_to", end.into()));
    }
    fields
}
