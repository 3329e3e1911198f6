//! That no gains which meet the requirements do better than a bound, or that there are none.

use serde::{Deserialize, Serialize};

use super::loop_of;
use super::optimum::Aim;
use super::robust_set::common;
use super::set::{SetProof, spans};
use crate::trusted::algebra::{Decimal, Number, Recipe, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::boxes::{Plant, Shortfall, Space, enclosed_gain};
use crate::trusted::kernel::design::{Integrating, RollingOff};
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Checked, Failure, Span, Work, require};
use crate::trusted::model::{Loop, Measure, Problem, Target};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Limit {
    /// None if the claim is that no gains meet the requirements.
    pub(crate) bound: Option<Decimal>,
    /// The nominal plant, which has no values, and then plants of the box, each with its stabilizing set.
    pub(crate) plants: Vec<(Option<Plant>, SetProof)>,
    /// Where to look for peaks.
    pub(crate) frequencies: Vec<Decimal>,
}

impl Aim<'_> {
    /// The decay rate that the gains in question must exceed: they are stable, they meet the
    /// requirements, and they beat the bound.
    fn decay_floor(self, problem: &Problem, bound: Option<&Decimal>) -> Number {
        let required = problem.requirements().filter(|it| it.measure == Measure::DecayRate && it.at_least);
        let to_beat = bound
            .filter(|_| self.maximize && self.target == Target::Measure(Measure::DecayRate))
            .map(Decimal::number);
        let floors = required.map(|it| &it.bound * Number::fraction(999_999, 1_000_000)).chain(to_beat);
        floors.fold(
            Number::ZERO,
            |floor, rate| if sign_of(&(&rate - &floor)) == Some(1) { rate } else { floor },
        )
    }

    /// A family that has a stable member for all gains in question.
    pub(crate) fn candidates(self, problem: &Problem, feedback: &Loop, bound: Option<&Decimal>) -> Family {
        let (free, floor) = (feedback.controller.free(), self.decay_floor(problem, bound));
        if free.len() == 1 {
            return Family::of(feedback, Some(&floor));
        }
        // Shifting s mixes the gains, so it would move a fixed one.
        if free.len() < feedback.controller.gains.len() {
            return Family::of(feedback, None);
        }
        // With every gain free the numerator is any polynomial of its degree, whatever the filter.
        let plain = feedback.under(feedback.controller.gains.clone()).controller;
        let shapes: Vec<_> = free.iter().map(|gain| plain.per_gain(*gain)).collect();
        Family::of(feedback, Some(&floor)).with_shapes(&shapes)
    }
}

type CellTest = Box<dyn Fn(&Interval<f64>) -> bool>;

/// A test that every value of the one free gain in a cell puts a measure strictly below `bound`
/// (`below`) or above it, if the loop is stable at all. There is none for the safe side of a margin.
fn past(feedback: &Loop, claim: Shortfall, below: bool, frequencies: &[Decimal]) -> Option<CellTest> {
    let names = ["#gain".to_owned()];
    let tuned = feedback.with(
        feedback.controller.with(*feedback.controller.free().first()?, Some(Number::symbol(&names[0]))),
    );
    if let Measure::Gain(gain) = claim.measure {
        let excess = Recipe::<f64>::new(
            &(tuned.controller.parallel().value(gain)? - &claim.bound),
            &names,
            f64::MANTISSA_DIGITS,
        );
        return Some(Box::new(move |cell| {
            excess.at(std::slice::from_ref(cell)).sign() == Some(if below { -1 } else { 1 })
        }));
    }
    let (over, frequencies): (_, Vec<_>) = (
        enclosed_gain(&tuned.gain(), &names),
        frequencies.iter().map(|omega| enclose_f64(&omega.number())).collect(),
    );
    let applies = below == claim.measure.is_better_large() && claim.measure != Measure::DecayRate;
    let near_zero = Integrating::of(feedback).zip(claim.least_distance());
    let far_out = RollingOff::of(feedback).zip(claim.least_distance());
    applies.then(|| {
        Box::new(move |cell: &Interval<f64>| {
            if far_out.as_ref().is_some_and(|(it, distance)| it.crosses_within(cell, distance, &frequencies))
            {
                return true;
            }
            cell.is_bounded() && {
                let gain = over(std::slice::from_ref(cell));
                claim.holds(&gain, &frequencies)
                    || claim.holds_at_the_edge(&gain, &frequencies)
                    || near_zero
                        .as_ref()
                        .is_some_and(|(it, distance)| it.crosses_within(cell, distance, &frequencies))
            }
        }) as _
    })
}

const SEVERAL_GAINS: &str = "only one free gain can be bounded";

/// Whether the plants that have one filter F share no value of their first coordinate. That coordinate
/// is kp + F·ki, so the ranges of plants with different filters cannot be compared.
fn some_share_nothing(lists: &[Vec<Span>], filters: &[Number]) -> bool {
    filters.iter().any(|filter| {
        let alike = lists.iter().zip(filters).filter(|(_, other)| *other == filter);
        common(&alike.map(|(list, _)| list.clone()).collect::<Vec<_>>()).is_empty()
    })
}

/// Proves a [`Limit`]: each stabilizing gain breaks a requirement or does no better than the bound.
pub(crate) fn limit<R: Real>(space: &Space, aim: Aim, proof: &Limit, work: &mut Work) -> Checked<()> {
    let (problem, mut lists, mut tests) = (space.context.problem, Vec::new(), Vec::new());
    let has_one_gain = loop_of(&problem.system)?.controller.free().len() == 1;
    require(has_one_gain || proof.bound.is_none(), SEVERAL_GAINS)?;
    let mut filters = Vec::new();
    for (plant, set) in &proof.plants {
        let system =
            plant.as_ref().map_or(Ok(problem.system.clone()), |plant| space.system_at(plant, work))?;
        let (feedback, to_beat) = (loop_of(&system)?, proof.bound.as_ref().filter(|_| plant.is_none()));
        lists.push(spans::<R>(None, &aim.candidates(problem, feedback, to_beat), set, work)?.0);
        filters.push(feedback.controller.filter());
        let broken = problem.requirements().map(|it| {
            (Shortfall { measure: it.measure, bound: it.bound.clone(), weight: None }, it.at_least)
        });
        let beaten = to_beat.and_then(|bound| match aim.target {
            Target::Measure(measure) => Some((
                Shortfall { measure, bound: bound.number(), weight: aim.weight.cloned() },
                aim.maximize,
            )),
            _ => None,
        });
        tests.extend(
            beaten
                .into_iter()
                .chain(broken)
                .filter_map(|(claim, below)| past(feedback, claim, below, &proof.frequencies)),
        );
    }
    require(
        lists.iter().flatten().all(|span| span.from.range.low < span.to.range.high),
        "a single gain is stabilizing",
    )?;
    if !has_one_gain {
        return require(some_share_nothing(&lists, &filters), SEVERAL_GAINS);
    }
    let mut pending: Vec<_> = common(&lists).iter().map(Interval::to_double).collect();
    while let Some(cell) = pending.pop() {
        work.spend((1 + tests.len()) * (20_000 + 200 * proof.frequencies.len()))?;
        if !tests.iter().any(|test| test(&cell)) {
            let cut = match (cell.low.is_finite(), cell.high.is_finite()) {
                (true, false) => cell.low + cell.low.abs() + 1.0,
                (false, true) => cell.high - cell.high.abs() - 1.0,
                _ => cell.middle(),
            };
            if !(cell.low < cut && cut < cell.high && tests.iter().any(|test| test(&Interval::exactly(cut))))
            {
                return Err(Failure::Near(vec![cut]));
            }
            pending.extend([Interval::new(cut, cell.high), Interval::new(cell.low, cut)]);
        }
    }
    Ok(())
}
