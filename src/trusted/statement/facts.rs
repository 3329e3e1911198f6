//! The fields of each result in the JSON report.

use super::audit_facts::{margins, requirement, unstable, unstable_roots};
use super::checked::Statement;
use super::design_facts as design;
use super::fact::{Fact, Fields};
use super::status::Status;
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::boxes::Plant;
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::{
    Gains, Inequality, Interlacing, Region, RobustJudgement, RobustStability, Set, Shape,
};
use crate::trusted::kernel::sets::Polygon;
use crate::trusted::model::{Derivation, Objective, Problem};
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::{axis_parts, poly, quasi};

pub(crate) const FORMAT: u64 = 1;

impl Problem {
    /// What a reader of the results needs to know about the spec.
    pub(crate) fn facts(&self) -> Fields {
        let title = self.title.as_deref().map(|title| ("title", Fact::plain(title)));
        let unit = self.time_unit.map(|unit| ("time_unit", Fact::plain(unit)));
        [title, unit, self.approximated.then(|| ("pade", Fact::plain(true)))].into_iter().flatten().collect()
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
    problem.is_only_nominal(&objective.goal).then(|| ("nominal", Fact::plain(true)))
}

impl Statement<'_> {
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
        Answer::Derivation(found) => {
            let mut fields = formulas(found, Notation::Infix);
            fields.push(("latex", Fact::Object(formulas(found, Notation::Latex))));
            fields
        }
        Answer::Interlacing(found) => interlacing(found),
        Answer::Set(found) => set(found),
        Answer::Requirement(judgement) => requirement(judgement),
        Answer::Margins(Ok(found)) => margins(found),
        Answer::Margins(Err(found)) => unstable(found),
        Answer::StableDelays { up_to, spans } => {
            vec![("intervals", Fact::list(spans)), ("up_to", up_to.into())]
        }
        Answer::Roots { right_of, roots } => {
            vec![("roots", Fact::list(roots)), ("right_of", right_of.into())]
        }
        Answer::RobustStable(found) => robust_stability(found),
        Answer::RobustRequirement(found) => robust_requirement(found),
        Answer::Placement(found) => design::placement(found),
        Answer::Mid(found) => found.as_ref().map(design::mid).unwrap_or_default(),
        Answer::RealRoots(spans) => vec![("intervals", Fact::list(spans))],
        Answer::Sensitivity(found) => design::sensitivity(found),
        Answer::Unstable(found) => unstable(found),
        Answer::Tunings(found) => design::tunings(found),
        Answer::Optimum(found) => found.as_ref().map(design::optimum).unwrap_or_default(),
        Answer::Tuned(gains, answer) => [of_answer(answer), vec![("gains", gains.into())]].concat(),
        Answer::DecayRate(value) => vec![("value", value.into())],
    }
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
    let [real, imaginary] =
        found.zeros.each_ref().map(|zeros| Fact::list(zeros.iter().map(|(zero, _)| zero)));
    let mut fields = vec![
        ("real_zeros", real),
        ("imaginary_zeros", imaginary),
        ("interlaced", Fact::plain(found.interlaced)),
    ];
    fields.extend(found.roots.map(|[left, _, right]| ("signature", Fact::plain(left - right))));
    fields.extend(found.up_to.as_ref().map(|end| ("up_to", end.into())));
    fields
}

impl From<&Gains> for Fact {
    fn from(gains: &Gains) -> Self {
        Fact::Object(gains.list().into_iter().map(|(gain, value)| (gain.name(), value.into())).collect())
    }
}

impl From<&Inequality> for Fact {
    fn from(inequality: &Inequality) -> Self {
        Fact::Object(vec![
            ("frequency", inequality.frequency.as_ref().into()),
            ("relation", Fact::plain(if inequality.above { ">" } else { "<" })),
            ("bound", (&inequality.bound).into()),
        ])
    }
}

fn polygons(region: &Region) -> Fields {
    let all = |polygons: &[Polygon]| {
        Fact::list(polygons.iter().map(|polygon| Fact::list(polygon.iter().map(Fact::list))))
    };
    let mut fields = vec![
        ("inner", all(&region.inner)),
        ("outer", all(&region.outer)),
        ("frequencies", Fact::list(&region.frequencies)),
        ("inequalities", Fact::list(&region.inequalities)),
        ("clipped", Fact::plain(region.window.is_some())),
    ];
    fields.extend(region.window.as_ref().map(|window| ("window", window.into())));
    fields
}

fn shape(found: &Set) -> Fields {
    let mut fields = match &found.shape {
        Shape::Intervals(spans) => vec![("intervals", Fact::list(spans))],
        Shape::Polygons(region) => polygons(region),
        Shape::Range { kp, slices } => {
            let slices = slices
                .iter()
                .map(|(kp, slice)| Fact::Object([vec![("kp", kp.into())], shape(slice)].concat()));
            vec![("kp_range", Fact::list(kp)), ("slices", Fact::list(slices))]
        }
        Shape::Tuning { count, each_gain, region } => {
            let ranges = Fact::Object(
                each_gain.iter().map(|(gain, spans)| (gain.name(), Fact::list(spans))).collect(),
            );
            let fields = vec![("stable", Fact::plain(count.is_stable())), ("ranges", ranges)];
            return fields.into_iter().chain(region.iter().flat_map(polygons)).collect();
        }
    };
    fields.push(("recommended", found.recommended.as_ref().into()));
    fields
}

fn set(found: &Set) -> Fields {
    [vec![("free", Fact::list(found.free.iter().map(|gain| Fact::plain(gain.name()))))], shape(found)]
        .concat()
}

fn plant(plant: &Plant) -> Fact {
    Fact::Named(plant.iter().map(|(name, value)| (name.clone(), value.into())).collect())
}

fn robust_stability(found: &RobustStability) -> Fields {
    let mut fields = match &found.counterexample {
        Some((failing, _)) => {
            vec![("unstable_roots", None::<Fact>.into()), ("counterexample", plant(failing))]
        }
        None => vec![("unstable_roots", Fact::plain(0))],
    };
    let corner = |(corner, count, _): &(_, Count, _)| {
        Fact::Object(vec![
            ("polynomial", Fact::plain(poly(corner, "s", Notation::Infix))),
            ("stable", Fact::plain(count.is_stable())),
        ])
    };
    fields.extend(
        (!found.kharitonov.is_empty())
            .then(|| ("kharitonov", Fact::list(found.kharitonov.iter().map(corner)))),
    );
    fields
}

fn robust_requirement(found: &RobustJudgement) -> Fields {
    let mut fields = requirement(&found.nominal);
    fields.extend(found.worst.as_ref().map(|worst| ("worst", worst.into())));
    fields.push((if found.at_plant.holds { "worst_near" } else { "counterexample" }, plant(&found.plant)));
    fields
}
