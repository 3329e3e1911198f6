//! The fields of each result in the JSON report.

use super::design_facts as design;
use super::fact::Fact;
use super::formula::{Notation, axis_parts, poly, quasi};
use super::{Finding, Outcome, Report, Status};
use crate::error::Warning;
use crate::kernel::Answer;
use crate::kernel::audit::{Margin, Root};
use crate::kernel::boxes::Plant;
use crate::kernel::count::Count;
use crate::kernel::objective::{
    Gains, Inequality, Interlacing, Judgement, MARGINS, Margins, Region, RobustJudgement, RobustStability,
    Set, Shape, Unstable,
};
use crate::kernel::sets::Polygon;
use crate::model::{Derivation, Problem};

pub(super) type Fields = Vec<(&'static str, Fact)>;

pub(crate) const FORMAT: u64 = 1;

impl Report {
    pub(crate) fn fact(&self) -> Fact {
        let mut fields =
            vec![("format", Fact::plain(FORMAT)), ("verdict", Fact::plain(self.verdict().word()))];
        fields.extend(self.problem.facts());
        if !self.warnings.is_empty() {
            fields.push(("warnings", Fact::list(&self.warnings)));
        }
        fields.push(("results", Fact::list(self.findings.iter().map(|finding| finding.fact(&self.problem)))));
        Fact::Object(fields)
    }
}

impl Problem {
    /// What a reader of the results needs to know about the spec.
    pub(crate) fn facts(&self) -> Fields {
        let title = self.title.as_deref().map(|title| ("title", Fact::plain(title)));
        let unit = self.time_unit.map(|unit| ("time_unit", Fact::plain(unit)));
        [title, unit, self.approximated.then(|| ("pade", Fact::plain(true)))].into_iter().flatten().collect()
    }
}

impl Finding {
    pub(crate) fn fact(&self, problem: &Problem) -> Fact {
        let mut fields = vec![
            ("objective", Fact::plain(self.objective.name)),
            ("line", Fact::plain(self.objective.line)),
            ("status", Fact::plain(self.status().word())),
        ];
        fields.extend(match &self.outcome {
            Outcome::Checked { answer, .. } => of_answer(answer),
            Outcome::Estimated(response) => design::step_response(response),
            Outcome::Undecided { reason, help } => {
                vec![("reason", Fact::plain(reason.as_str())), ("help", Fact::plain(*help))]
            }
        });
        let is_nominal = !problem.uncertain.is_empty() && !self.objective.goal.is_about_the_box();
        fields.extend(
            (is_nominal && self.status() != Status::Undecided).then(|| ("nominal", Fact::plain(true))),
        );
        fields.extend(self.note.map(|note| ("note", Fact::plain(note))));
        Fact::Object(fields)
    }
}

impl From<&Warning> for Fact {
    fn from(warning: &Warning) -> Self {
        Fact::Object(vec![
            ("line", Fact::plain(warning.error.line())),
            ("message", Fact::plain(warning.message())),
        ])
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

fn unstable_roots(count: Count) -> (&'static str, Fact) {
    let roots = match count {
        Count::Right(roots) => Some(Fact::plain(roots)),
        Count::Infinite => Some(Fact::plain("infinite")),
        _ => None,
    };
    ("unstable_roots", roots.into())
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

impl From<&Root> for Fact {
    fn from(root: &Root) -> Self {
        Fact::Object(vec![
            ("re", (&root.re).into()),
            ("im", (&root.im).into()),
            ("multiplicity", Fact::plain(root.multiplicity)),
        ])
    }
}

pub(super) fn unstable(found: &Unstable) -> Fields {
    [Some(unstable_roots(found.count)), found.rightmost.as_ref().map(|root| ("rightmost", root.into()))]
        .into_iter()
        .flatten()
        .collect()
}

fn requirement(judgement: &Judgement) -> Fields {
    match &judgement.measured {
        Ok(Margin { value, frequency }) => [("value", value.into())]
            .into_iter()
            .chain(frequency.as_ref().map(|at| ("frequency", at.into())))
            .collect(),
        Err(found) => unstable(found),
    }
}

pub(super) fn margins(found: &Margins) -> Fields {
    let named = || MARGINS.iter().map(|measure| measure.name()).zip(&found.measures);
    let crossover = |it: &Margin| {
        Fact::Object(vec![("frequency", it.frequency.as_ref().into()), ("phase_margin", (&it.value).into())])
    };
    let mut fields: Fields = named().map(|(name, margin)| (name, (&margin.value).into())).collect();
    fields.push(("crossovers", Fact::list(found.crossovers.iter().map(crossover))));
    fields.push((
        "frequencies",
        Fact::Object(named().map(|(name, margin)| (name, margin.frequency.as_ref().into())).collect()),
    ));
    fields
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
