//! Finding the proof of a region.

use super::exclude::{Far, MOST_NODES, all_fail, large_gains};
use super::outline::{Cells, Grid, Outline, gaps, hull_of, union};
use super::setting::Setting;
use super::survey::Survey;
use crate::search::boxes::{lattice, plant_at, suspects};
use crate::search::rough::{digits, rational};
use crate::search::sets::complete;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::objective::{Gains, RegionProof, region_question};
use crate::trusted::kernel::regions::{Chart, Question, Scaling};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::{Measure, RegionGoal, Tunable};

/// For three unknowns, unless the spec says.
const SLICES: usize = 9;
/// So many passing points show the range of the slices.
const SAMPLES: usize = 400;
/// After so many plants or places at which the inside could not be proved, the search gives up.
const MOST_HINTS: usize = 8;

const TOO_THIN: Failure = Failure::Hypothesis("the region is too thin or too ragged to enclose");

/// A proof, and values of the unknowns well inside the region.
type Found = (RegionProof, Option<Vec<Decimal>>);

struct Finder<'a> {
    goal: &'a RegionGoal,
    plants: Vec<Plant>,
    hints: &'a [Failure],
}

pub(in crate::search) fn region(
    space: &Space,
    goal: &RegionGoal,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<RegionProof> {
    if hints.len() > MOST_HINTS {
        return Err(TOO_THIN);
    }
    let question = region_question(space, goal)?;
    let corners = lattice(space.names.len(), 16.min(1 << space.names.len())).into_iter().skip(1);
    let mut plants: Vec<Plant> = Vec::new();
    for plant in corners.chain(suspects(space, hints)).map(|place| plant_at(space, &place, 1e-3)) {
        if !space.names.is_empty() && !plants.contains(&plant) {
            plants.push(plant);
        }
    }
    let (mut proof, point) = work.in_doubles(|work| Finder { goal, plants, hints }.find(&question, work))?;
    if let Some(point) = point {
        proof.recommended = Some(complete(&question.structure, point));
    }
    Ok(proof)
}

impl Finder<'_> {
    fn find(&self, question: &Question, work: &mut Work) -> Checked<Found> {
        if question.nominal.unknowns().is_empty() {
            let mut alone = Vec::new();
            for (gain, _) in &question.nominal.controller().gains {
                alone.push(self.find(&question.with(*gain, None), work)?.0);
            }
            return Ok((RegionProof { alone, ..RegionProof::default() }, None));
        }
        let setting = Setting::new(question, self.plants.clone(), work)?;
        let asked = self.goal.arguments.window.as_ref().and_then(Gains::digits_of);
        if let Some(window) = asked.filter(|_| !setting.floors.is_empty()) {
            return self.clipped(&setting, window, work);
        }
        let failure = match work.lend(2, |work| large_gains(&setting, work)) {
            Ok(far) => return self.within(&setting, far, None, work),
            Err(failure) => failure,
        };
        // Large gains pass, or could not be ruled out. The window is the least of a few that holds some of the region.
        let natural = setting.balancing_gains(setting.typical_frequency()).into_iter().fold(0.0, f64::max);
        for factor in [1e1, 1e2, 1e4, 1e6] {
            let found =
                self.clipped(&setting, digits(&Interval::<f64>::exactly(factor * natural), 1)?, work)?;
            if found.1.is_some() {
                return Ok(found);
            }
        }
        Err(if matches!(failure, Failure::Near(_)) { TOO_THIN } else { failure })
    }

    fn clipped(&self, setting: &Setting, window: Decimal, work: &mut Work) -> Checked<Found> {
        let scaling = Scaling::default();
        let near = setting.question.charts(&scaling, Some(&window))?.swap_remove(0);
        self.within(setting, Far { scaling, near, trees: Vec::new() }, Some(window), work)
    }

    /// The region in the near chart.
    fn within(
        &self,
        setting: &Setting,
        far: Far,
        window: Option<Decimal>,
        work: &mut Work,
    ) -> Checked<Found> {
        let question = setting.question;
        let Far { scaling, near, mut trees } = far;
        // Among three unknowns, a tree that expects nothing to pass is the quicker way to an empty region.
        if near.cell.len() > 2
            && let Ok(tree) = work.lend(3, |work| all_fail(setting, &near, MOST_NODES / 2, work))
        {
            trees.insert(0, tree);
            let outside = Some(setting.proof(scaling, trees));
            return Ok((RegionProof { outside, window, ..RegionProof::default() }, None));
        }
        let plant_values = question.space.names.len();
        let near_places = self
            .hints
            .iter()
            .filter_map(|hint| if let Failure::Near(place) = hint { Some(place) } else { None });
        let suspects: Vec<Vec<f64>> = near_places
            .map(|place| place[plant_values.min(place.len())..].to_vec())
            .filter(|it| it.len() == near.cell.len())
            .collect();
        let mut survey = Survey::new(setting, &near, &suspects, work)?;

        let (mut proof, point) = match near.cell.len() {
            1 => self.intervals(&mut survey, &near, question, work)?,
            2 => self.polygons(&mut survey, &near, question, work)?,
            _ => {
                survey.sample(SAMPLES, work)?;
                if let Some(reach) = &survey.reach {
                    return self.slices(question, &reach[0], work);
                }
                Found::default()
            }
        };
        trees.insert(0, survey.tree());
        proof.outside = Some(setting.proof(scaling, trees));
        proof.window = window;
        let wants_a_high_peak = question.demands.iter().map(|it| &it.requirement).any(|it| {
            matches!(it.measure, Measure::Peak(_) | Measure::DiskMargin)
                && it.at_least != it.measure.is_better_large()
        });
        if wants_a_high_peak {
            let denser = setting
                .frequencies
                .iter()
                .flat_map(|omega| [1.0, 1.09, 1.19, 1.3].map(|factor| omega * factor));
            proof.frequencies =
                denser.map(|omega| digits(&Interval::<f64>::exactly(omega), 3)).collect::<Checked<_>>()?;
        }
        Ok((proof, point))
    }

    /// How far the inside keeps from the edge, as a share of the gap that is allowed.
    fn caution(&self, least: f64) -> f64 {
        (least * libm::pow(1.6, self.hints.len() as f64)).min(0.12)
    }

    fn intervals(
        &self,
        survey: &mut Survey,
        near: &Chart,
        question: &Question,
        work: &mut Work,
    ) -> Checked<Found> {
        let gap = if question.space.names.is_empty() { 1e-3 } else { 1e-2 };
        for share in [0.2, 0.02, 2e-3, 2e-4] {
            survey.refine(share * gap, work)?;
            let open = survey.open();
            if open.is_empty() {
                return Ok(Found::default());
            }
            let shortest = hull_of(&survey.inside()).ok_or(TOO_THIN)?[0].width() * share;
            let grid = Grid::across(&vec![Interval::new(0.0, shortest)]);
            let limits = grid.limits(&near.cell[0], 0);
            let stretches = |cells: Vec<&Vec<Interval<f64>>>| {
                cells.iter().map(|cell| grid.around(&cell[0], 0, 0)).collect::<Vec<_>>()
            };
            let inner = gaps(&union(stretches(survey.not_inside()), 0), limits);
            let outer = union(stretches(open), 0);

            let mut ends = Vec::new();
            for [from, to] in &inner {
                let allowed = (0.7 * gap * (to - from) as f64) as i64;
                let margin = 2 + (2.0 * self.caution(0.1) * gap * (to - from) as f64) as i64;
                let near =
                    outer.iter().filter(|[start, end]| *start <= to + allowed && from - allowed <= *end);
                let start = near
                    .clone()
                    .map(|it| it[0])
                    .min()
                    .unwrap_or(*from)
                    .max(from + margin - allowed)
                    .max(limits[0]);
                let end = near.map(|it| it[1]).max().unwrap_or(*to).min(to - margin + allowed).min(limits[1]);
                ends.push([start, from + margin, to - margin, end]);
            }
            let is_covered = |cell: &&Vec<Interval<f64>>| {
                let [from, to] = grid.around(&cell[0], 0, 0);
                ends.iter().any(|ends| ends[0] <= from.max(limits[0]) && to.min(limits[1]) <= ends[3])
            };
            if ends.iter().all(|ends| ends.is_sorted()) && survey.open().iter().all(is_covered) {
                let [_, from, to, _] = *ends.iter().max_by_key(|ends| ends[2] - ends[1]).ok_or(TOO_THIN)?;
                let middle = shortest_near(&grid, 0, from + (to - from) / 2, (to - from) / 50);
                let ends = ends.iter().map(|ends| ends.map(|units| grid.decimal(units, 0))).collect();
                return Ok((RegionProof { ends, ..RegionProof::default() }, Some(vec![middle])));
            }
        }
        Err(TOO_THIN)
    }

    fn polygons(
        &self,
        survey: &mut Survey,
        near: &Chart,
        question: &Question,
        work: &mut Work,
    ) -> Checked<Found> {
        let (gap, margin) = if question.space.names.is_empty() { (0.02, 0.05) } else { (0.1, 0.04) };
        for share in [0.4, 0.25, 0.15, 0.08] {
            survey.refine(share * gap, work)?;
            let cells = Cells {
                root: &near.cell,
                open: survey.open(),
                inside: survey.inside(),
                not_inside: survey.not_inside(),
            };
            if cells.open.is_empty() {
                return Ok(Found::default());
            }
            // A thin region has a long edge for its area.
            let Some(reach) = hull_of(&cells.inside) else { break };
            let area: f64 = cells.inside.iter().map(|cell| cell[0].width() * cell[1].width()).sum();
            let fullness = area / (reach[0].width() * reach[1].width());
            let Some(outline) = Outline::new(&cells, gap, self.caution(margin) * gap * fullness) else {
                continue;
            };
            let (centre, room) = outline.centre().ok_or(TOO_THIN)?;
            let point = [0, 1].map(|axis| shortest_near(&outline.grid, axis, centre[axis], room[axis]));
            let [inner, outer] = [&outline.inner, &outline.outer]
                .map(|pieces| pieces.iter().map(|it| it.polygon(&outline.grid)).collect());
            return Ok((RegionProof { inner, outer, ..RegionProof::default() }, Some(point.into())));
        }
        Err(TOO_THIN)
    }

    fn slices(&self, question: &Question, range: &Interval<f64>, work: &mut Work) -> Checked<Found> {
        let count = self.goal.arguments.slices.unwrap_or(SLICES);
        let step = range.width() / count as f64;
        let mut slices: Vec<RegionProof> = Vec::new();
        let mut points = Vec::new();
        for place in 0..count {
            let middle = range.low + (place as f64 + 0.5) * step;
            let at =
                Decimal::between(&rational(&(middle - 0.15 * step))?, &rational(&(middle + 0.15 * step))?);
            let found = work
                .lend((count - place).min(3) as u64, |work| self.find(&question.slice(&at.number())?, work));
            // A slice through a tip of the region may be too thin, and the others stand without it.
            let Ok((slice, point)) = found else { continue };
            if slices.last().is_none_or(|last| last.at.as_ref() < Some(&at)) {
                points.extend(point.map(|point| [vec![at.clone()], point].concat()));
                slices.push(RegionProof { at: Some(at), ..slice });
            }
        }
        let point = points.get(points.len() / 2).ok_or(TOO_THIN)?;
        Ok((RegionProof { slices, ..RegionProof::default() }, Some(point.clone())))
    }
}

/// The shortest decimal within so many units of a place on the grid.
fn shortest_near(grid: &Grid, axis: usize, units: i64, room: i64) -> Decimal {
    let [low, high] = [units - room, units + room].map(|end| grid.decimal(end, axis));
    Decimal::between(low.rational(), high.rational())
}
