//! `find region`: the kind of answer that the unknowns call for, and the recommended gains.

use rug::Rational;
use serde::{Deserialize, Serialize};

use super::gains::Gains;
use crate::trusted::algebra::{Decimal, Number, enclose_f64};
use crate::trusted::kernel::boxes::{Ranges, Space};
use crate::trusted::kernel::regions::{Band, Demand, Exclusion, Question, are_apart, cover};
use crate::trusted::kernel::sets::Polygon;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};
use crate::trusted::model::{Feedback, Gain, Measure, RegionGoal, Requirement, SetGoal, Tunable};

/// What one vertex costs against one cell or one polygon, in exact fractions.
const VERTEX_COST: usize = 100;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RegionProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) outside: Option<Exclusion>,
    /// For one unknown: each interval's outer start, inner start, inner end and outer end.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) ends: Vec<[Decimal; 4]>,
    pub(crate) inner: Vec<Polygon>,
    pub(crate) outer: Vec<Polygon>,
    pub(crate) window: Option<Decimal>,
    /// Where to look for a peak that is required to be high.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) frequencies: Vec<Decimal>,
    /// For three unknowns: a proof for each of some values of the first, which is its `at`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) slices: Vec<RegionProof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) at: Option<Decimal>,
    /// With no unknown: a proof for each gain set free in turn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) alone: Vec<RegionProof>,
    pub(crate) recommended: Option<Gains>,
}

#[derive(Clone, Debug)]
pub(crate) struct Feasible {
    pub(crate) free: Vec<String>,
    pub(crate) extent: Extent,
    /// The size of the gains beyond which nothing is claimed.
    pub(crate) window: Option<Decimal>,
    pub(crate) recommended: Option<Gains>,
}

#[derive(Clone, Debug)]
pub(crate) enum Extent {
    EachGain(Vec<(Gain, Feasible)>),
    Intervals(Vec<Span>),
    Polygons {
        inner: Vec<Polygon>,
        outer: Vec<Polygon>,
    },
    /// With none, the region is empty.
    Slices(Vec<(Decimal, Feasible)>),
}

impl Feasible {
    pub(crate) fn is_empty(&self) -> bool {
        match &self.extent {
            Extent::EachGain(each) => each.iter().all(|(_, found)| found.is_empty()),
            Extent::Intervals(spans) => spans.is_empty(),
            Extent::Polygons { outer, .. } => outer.is_empty(),
            Extent::Slices(slices) => slices.is_empty(),
        }
    }
}

/// The question of the spec's loop, with the gains that the arguments fix.
pub(super) fn question<'a, 'r>(
    space: &'a Space<'a>,
    arguments: &SetGoal,
    requirements: impl Iterator<Item = &'r Requirement>,
) -> Checked<Question<'a>> {
    let with_the_arguments = |feedback: Feedback| feedback.with(arguments.fixing(feedback.controller()));
    let nominal = with_the_arguments(space.context.problem.system.with_a_controller()?);
    let structure = with_the_arguments(space.structure()?.with_a_controller()?);
    let mut requirements: Vec<Requirement> = requirements.cloned().collect();
    if let Some(rate) = &arguments.decay_rate {
        requirements.push(Requirement {
            measure: Measure::DecayRate,
            at_least: true,
            bound: rate.clone(),
            written: String::new(),
        });
    }
    let demands =
        requirements.into_iter().map(|requirement| Demand { requirement, weight: None, is_nominal: false });
    Ok(Question { space, nominal, structure, demands: demands.collect() })
}

pub(crate) fn region_question<'a>(space: &'a Space<'a>, goal: &RegionGoal) -> Checked<Question<'a>> {
    let requirements = space.context.problem.requirements().filter(|_| goal.has_requirements);
    question(space, &goal.arguments, requirements)
}

/// Proof: docs/theory/regions.md#what-a-region-claims.
pub(super) fn feasible(
    space: &Space,
    goal: &RegionGoal,
    proof: &RegionProof,
    work: &mut Work,
) -> Checked<Feasible> {
    let question = region_question(space, goal)?;
    let mut point = None;
    if let Some(gains) = &proof.recommended {
        // A gain that varies over the box has no digits.
        gains.fit(&question.structure)?;
        point = Some(gains.of_unknowns(&question.nominal)?);
    }
    let checker = Checker { question, arguments: &goal.arguments };
    let found = work.in_doubles(|work| checker.extent(proof, point.as_deref(), work))?;
    Ok(Feasible { recommended: proof.recommended.clone(), ..found })
}

struct Checker<'a> {
    question: Question<'a>,
    arguments: &'a SetGoal,
}

impl Checker<'_> {
    /// It also checks that the point, if there is one, passes.
    fn extent(&self, proof: &RegionProof, point: Option<&[Number]>, work: &mut Work) -> Checked<Feasible> {
        let free: Vec<String> = self.question.nominal.unknowns().into_iter().map(String::from).collect();
        let point: Option<Vec<Rational>> =
            point.map(|point| point.iter().filter_map(Number::rational).collect());
        let extent = match (free.len(), point.as_deref()) {
            (0, None) => self.each_gain(proof, work)?,
            (1, point) => self.intervals(proof, point, work)?,
            (2, point) => self.polygons(proof, point, work)?,
            (3, point) => self.slices(proof, point, work)?,
            _ => return Err(Failure::Hypothesis("a region has too few or too many unknowns")),
        };
        let found = Feasible { free, extent, window: proof.window.clone(), recommended: None };

        // A window is the spec's if that names one. Otherwise it must not hide the whole region.
        if let Some(window) = &proof.window {
            let is_allowed = match self.arguments.window.as_ref().and_then(Gains::digits_of) {
                Some(asked) => *window == asked,
                None => !found.is_empty(),
            };
            require(is_allowed, "the window is not the one asked for")?;
        }
        Ok(found)
    }

    fn open_cells(&self, proof: &RegionProof, work: &mut Work) -> Checked<Vec<Ranges>> {
        let outside = proof.outside.as_ref().ok_or(Failure::Hypothesis("the tree is missing"))?;
        self.question.open_cells(outside, proof.window.as_ref(), work)
    }

    /// The exact range of an unknown: its `tune` line's, or the window's.
    fn range(&self, axis: usize, proof: &RegionProof) -> Option<[Number; 2]> {
        let nominal = &self.question.nominal;
        match axis.checked_sub(nominal.controller().free().len()) {
            Some(place) => Some([nominal.tuned()[place].low.clone(), nominal.tuned()[place].high.clone()]),
            None => proof.window.as_ref().map(|window| [-window.number(), window.number()]),
        }
    }

    fn is_in_range(&self, value: &Rational, axis: usize, proof: &RegionProof) -> bool {
        let Some([low, high]) = self.range(axis, proof) else { return true };
        let value = Number::from(value.clone());
        enclose_f64(&(&value - low)).low >= 0.0 && enclose_f64(&(high - &value)).low >= 0.0
    }

    /// A cell's ends along an axis, without what rounding has added beyond the unknown's range.
    fn ends(&self, cell: &Ranges, axis: usize, proof: &RegionProof) -> Checked<[Rational; 2]> {
        const UNBOUNDED: Failure = Failure::Hypothesis("an open cell has no end, or lies outside its range");
        let mut from = Rational::from_f64(cell[axis].low).ok_or(UNBOUNDED)?;
        let mut to = Rational::from_f64(cell[axis].high).ok_or(UNBOUNDED)?;
        if let Some([low, high]) = self.range(axis, proof) {
            from = low.rational().into_iter().fold(from, Rational::max);
            to = high.rational().into_iter().fold(to, Rational::min);
        }
        if from < to { Ok([from, to]) } else { Err(UNBOUNDED) }
    }

    /// The share of an interval's length, or of the inner area, that may be left undecided.
    fn allowed_gap(&self, known: (i32, i32), over_a_box: (i32, i32)) -> Rational {
        Rational::from(if self.question.space.names.is_empty() { known } else { over_a_box })
    }

    fn each_gain(&self, proof: &RegionProof, work: &mut Work) -> Checked<Extent> {
        let gains = &self.question.nominal.controller().gains;
        require(!gains.is_empty() && gains.len() == proof.alone.len(), "a gain is left out")?;
        let mut each = Vec::new();
        for ((gain, _), proof) in gains.iter().zip(&proof.alone) {
            let freed = Checker { question: self.question.with(*gain, None), arguments: self.arguments };
            each.push((*gain, freed.extent(proof, None, work)?));
        }
        Ok(Extent::EachGain(each))
    }

    fn intervals(&self, proof: &RegionProof, point: Option<&[Rational]>, work: &mut Work) -> Checked<Extent> {
        let are_apart = proof.ends.is_sorted_by(|a, b| a[2] < b[1]);
        require(are_apart && proof.ends.iter().all(|ends| ends.is_sorted()), "the ends are out of order")?;
        for cell in self.open_cells(proof, work)? {
            work.spend(VERTEX_COST * proof.ends.len())?;
            let [from, to] = self.ends(&cell, 0, proof)?;
            let is_covered = proof
                .ends
                .iter()
                .any(|[start, _, _, end]| *start.rational() <= from && to <= *end.rational());
            require(is_covered, "an open cell lies outside the intervals")?;
        }
        if let Some([value]) = point {
            let is_inside =
                proof.ends.iter().any(|[_, from, to, _]| from.rational() <= value && value <= to.rational());
            require(is_inside, "the recommended gains lie outside the region")?;
        }

        let mut spans = Vec::new();
        for [start, from, to, end] in &proof.ends {
            let distance = |a: &Decimal, b: &Decimal| Rational::from(b.rational() - a.rational());
            let allowed = distance(from, to) * self.allowed_gap((1, 1000), (1, 100));
            require(
                distance(start, from) <= allowed && distance(to, end) <= allowed,
                "an end is enclosed too widely",
            )?;
            let is_in_range = [from, to].iter().all(|end| self.is_in_range(end.rational(), 0, proof));
            require(is_in_range, "an interval reaches beyond its range")?;
            self.question.passes_between([from, to], &proof.frequencies, work)?;
            spans.push(Span { from: Value::between(start, from, work), to: Value::between(to, end, work) });
        }
        Ok(Extent::Intervals(spans))
    }

    fn polygons(&self, proof: &RegionProof, point: Option<&[Rational]>, work: &mut Work) -> Checked<Extent> {
        let polygons = proof.inner.len() + proof.outer.len();
        let vertices: usize = proof.inner.iter().chain(&proof.outer).map(Vec::len).sum();
        work.spend(10 * VERTEX_COST * vertices.saturating_mul(polygons))?;
        let inner: Vec<Band> = proof.inner.iter().map(Band::of).collect::<Checked<_>>()?;
        let outer: Vec<Band> = proof.outer.iter().map(Band::of).collect::<Checked<_>>()?;
        require(are_apart(&inner) && are_apart(&outer), "two polygons overlap")?;
        let inner_area: Rational = inner.iter().map(Band::area).sum();
        let excess = outer.iter().map(Band::area).sum::<Rational>() - &inner_area;
        let allowed = inner_area * self.allowed_gap((1, 50), (1, 10));
        require(excess <= allowed, "the areas of the inner and outer polygons are too far apart")?;

        for cell in self.open_cells(proof, work)? {
            work.spend(VERTEX_COST * vertices)?;
            let is_covered = cover(&outer, &self.ends(&cell, 0, proof)?, &self.ends(&cell, 1, proof)?);
            require(is_covered, "an open cell lies outside the outer polygons")?;
        }
        if let Some([x, y]) = point {
            let is_inside = inner.iter().any(|band| band.holds(&[x.clone(), y.clone()]));
            require(is_inside, "the recommended gains lie outside the region")?;
        }
        for band in &inner {
            let is_in_range =
                band.vertices().all(|[x, y]| self.is_in_range(x, 0, proof) && self.is_in_range(y, 1, proof));
            require(is_in_range, "an inner polygon reaches beyond its range")?;
            self.question.passes_in(band, &proof.frequencies, work)?;
        }
        Ok(Extent::Polygons { inner: proof.inner.clone(), outer: proof.outer.clone() })
    }

    fn slices(&self, proof: &RegionProof, point: Option<&[Rational]>, work: &mut Work) -> Checked<Extent> {
        if proof.slices.is_empty() {
            require(
                point.is_none() && self.open_cells(proof, work)?.is_empty(),
                "a cell of gains is not ruled out",
            )?;
            return Ok(Extent::Slices(Vec::new()));
        }
        require(proof.window.is_none(), "each slice has its own window")?;
        require(proof.slices.is_sorted_by(|a, b| a.at < b.at), "the slices are out of order")?;
        let mut slices = Vec::new();
        let mut holds_the_point = false;
        for slice in &proof.slices {
            let at = slice.at.as_ref().ok_or(Failure::Hypothesis("a slice has no value"))?;
            let mut rest = None;
            if let Some([first, x, y]) = point
                && first == at.rational()
            {
                rest = Some([Number::from(x.clone()), Number::from(y.clone())]);
                holds_the_point = true;
            }
            let checker = Checker { question: self.question.slice(&at.number())?, arguments: self.arguments };
            slices.push((at.clone(), checker.extent(slice, rest.as_ref().map(|rest| &rest[..]), work)?));
        }
        // Slices alone cannot show that there is nothing.
        require(holds_the_point, "the recommended gains lie in no slice")?;
        Ok(Extent::Slices(slices))
    }
}
