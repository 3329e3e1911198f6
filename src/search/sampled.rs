//! Proofs for sampled loops. Most of their rules need none.

use num_complex::Complex64;

use super::design::optimum;
use super::regions::region;
use super::requirement::requirement_proof;
use super::rough::{digits, rational, within};
use crate::numeric::plain::turn;
use crate::trusted::algebra::{Decimal, Number, Rounding, enclose_f64};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::audit::{Disc, RootsProof};
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::objective::{Aim, Gains, SetProof};
use crate::trusted::kernel::sampled::{Function, LoopGain, crossovers, stabilizing_spans};
use crate::trusted::kernel::{Checked, Failure, Proof, Work};
use crate::trusted::model::{Goal, SampledLoop};

/// With more roots, the search for all of them at once takes too long.
const MOST_ROOTS: i64 = 2000;
const MOST_SWEEPS: usize = 400;
/// Without a radius, so many roots are listed, if they stand apart from the rest.
const ROOTS_THAT_MATTER: usize = 6;
/// Smaller roots are not listed unless the spec asks for them.
const LEAST_RADIUS: f64 = 1e-3;

pub(super) fn proof<R: Real>(
    space: &Space,
    feedback: &SampledLoop,
    goal: &Goal,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Proof> {
    match goal {
        Goal::Stable | Goal::Require(_) => requirement_proof::<R>(space, None, goal, hints, work),
        Goal::StableDelays { up_to: None } => Ok(Proof::Range { end: range_of_delays::<R>(feedback, work)? }),
        Goal::RootsOutside { radius } => {
            let delta = LoopGain::<R>::new(feedback, work)?.characteristic();
            roots(&delta, radius.as_ref(), work).map(Proof::Roots)
        }
        Goal::StabilizingSet(goal) => {
            let recommended = middle_gains::<R>(&goal.apply_to_sampled(feedback), work)?;
            Ok(Proof::Set(Box::new(SetProof { recommended, ..SetProof::default() })))
        }
        Goal::Region(goal) => Ok(Proof::Region(Box::new(region(space, goal, hints, work)?))),
        Goal::Optimum { maximize, target, weight } => {
            let aim = Aim { maximize: *maximize, target: *target, weight: weight.as_ref() };
            Ok(Proof::Optimum(Box::new(optimum::<R>(space, aim, hints, work)?)))
        }
        _ => Ok(Proof::Direct),
    }
}

/// Well past the plant's own delay and its margin.
fn range_of_delays<R: Real>(feedback: &SampledLoop, work: &mut Work) -> Checked<Decimal> {
    let delays = feedback.plant_in_s.numerator.terms().iter().map(|term| enclose_f64(&term.delay).middle());
    let crossovers = crossovers(&LoopGain::<R>::new(feedback, work)?, work).unwrap_or_default();
    let margins = crossovers.iter().map(|crossover| crossover.delay_margin(work).middle().roughly());
    let margin = margins.reduce(f64::min).unwrap_or(10.0 * enclose_f64(&feedback.period).middle());
    digits(&Interval::<f64>::exactly(2.0 * (delays.sum::<f64>() + margin)), 2)
}

/// Short digits near the middle of the longest stabilizing interval that has two ends.
fn middle_gains<R: Real>(feedback: &SampledLoop, work: &mut Work) -> Checked<Option<Gains>> {
    let spans = stabilizing_spans::<R>(feedback, work)?;
    let ranges =
        spans.iter().map(|span| Interval::new(span.from.range.high.to_f64(), span.to.range.low.to_f64()));
    let longest = ranges.filter(Interval::is_bounded).max_by(|a, b| a.width().total_cmp(&b.width()));
    let Some(longest) = longest else { return Ok(None) };
    let value = within(&longest.centre(), &Interval::exactly(longest.width() / 20.0))?;
    let digits_of = |(gain, fixed): &(_, Option<Number>)| match fixed {
        Some(fixed) => Some((*gain, Gains::digits_of(fixed)?)),
        None => Some((*gain, value.clone())),
    };
    Ok(Some(feedback.controller.gains.iter().filter_map(digits_of).collect()))
}

/// f′/f at z = 1 + y, for the polynomial f = z^longest·δ.
fn relative_slope(terms: &[(i64, Vec<f64>)], longest: i64, y: Complex64) -> Complex64 {
    let z = y + 1.0;
    let size = libm::log(z.norm());
    // The largest power is divided out, so that none overflows.
    let largest = terms.iter().map(|(lag, _)| (longest - lag) as f64 * size).fold(f64::MIN, f64::max);
    let mut sum = Complex64::ZERO;
    let mut slope_sum = Complex64::ZERO;
    for (lag, coefficients) in terms {
        let mut value = Complex64::ZERO;
        let mut slope = Complex64::ZERO;
        for coefficient in coefficients.iter().rev() {
            slope = slope * y + value;
            value = value * y + coefficient;
        }
        let power = (longest - lag) as f64;
        let factor = turn(power * libm::atan2(z.im, z.re)) * libm::exp(power * size - largest);
        sum += value * factor;
        slope_sum += (slope + value * power / z) * factor;
    }
    slope_sum / sum
}

/// Guesses at z − 1 for every root, by Aberth's iteration.
pub(crate) fn guesses<R: Real>(delta: &Function<R>, work: &mut Work) -> Checked<Vec<Complex64>> {
    let longest = delta.longest_lag();
    let degree = delta.top().saturating_add(longest);
    if !(0..=MOST_ROOTS).contains(&degree) {
        return Err(Failure::Hypothesis("δ has too many roots to list; find decay_rate gives the largest"));
    }
    let plain = |poly: &[Interval<R>]| poly.iter().map(|c| c.middle().roughly()).collect();
    let terms: Vec<(i64, Vec<f64>)> =
        delta.0.iter().map(|(lag, poly)| (*lag, plain(poly.coefficients()))).collect();
    let count = degree as usize;
    let start = |k: usize| turn((k as f64 + 0.37) * std::f64::consts::TAU / count as f64) - 1.0;
    let mut roots: Vec<Complex64> = (0..count).map(start).collect();
    let mut is_settled = vec![false; count];
    for _ in 0..MOST_SWEEPS {
        for k in 0..count {
            if is_settled[k] {
                continue;
            }
            work.charge(count as u64 + 100);
            let others = roots.iter().enumerate().filter(|(other, _)| *other != k);
            let repulsion: Complex64 = others.map(|(_, other)| (roots[k] - other).inv()).sum();
            let step = (relative_slope(&terms, longest, roots[k]) - repulsion).inv();
            if step.is_finite() {
                roots[k] -= step;
            }
            is_settled[k] = !step.is_finite() || step.norm() < 1e-14 * roots[k].norm();
        }
    }
    roots.sort_by(|a, b| (b + 1.0).norm().total_cmp(&(a + 1.0).norm()));
    Ok(roots)
}

/// A short radius between the roots that matter and the rest.
fn radius_that_matters(sizes: &[f64]) -> Checked<Decimal> {
    let listed = sizes.iter().take_while(|size| **size > 2.0 * LEAST_RADIUS).count();
    let is_a_gap =
        |place: &usize| sizes[place - 1] - sizes[*place] > 1e-3 * (1.0 - sizes[*place]).abs() + 1e-12;
    let Some(place) = (ROOTS_THAT_MATTER..listed).find(is_a_gap) else {
        let smallest = sizes[..listed].last().map_or(LEAST_RADIUS, |size| (size / 2.0).min(0.5));
        return Ok(Decimal::significant(&rational(&smallest.max(LEAST_RADIUS))?, 1, Rounding::Up));
    };
    let gap = Interval::new(sizes[place], sizes[place - 1]);
    within(&gap.centre(), &Interval::exactly(gap.width() / 4.0))
}

fn roots<R: Real>(delta: &Function<R>, asked: Option<&Number>, work: &mut Work) -> Checked<RootsProof> {
    let guesses = guesses(delta, work)?;
    let sizes: Vec<f64> = guesses.iter().map(|y| (y + 1.0).norm()).collect();
    let line = if asked.is_none() { Some(radius_that_matters(&sizes)?) } else { None };
    let radius =
        line.as_ref().map(Decimal::number).or(asked.cloned()).map_or(0.0, |it| enclose_f64(&it).middle());
    let slope = delta.derivative();
    let mut discs = Vec::new();
    for (guess, _) in guesses.iter().zip(sizes).filter(|(_, size)| *size > radius) {
        let is_real = guess.im.abs() < 1e-9 * guess.norm();
        if !is_real && guess.im < 0.0 {
            continue;
        }
        let part = |value: f64| Interval::point(&work.real::<R>(value));
        let mut y = Complex::new(part(guess.re), part(if is_real { 0.0 } else { guess.im }));
        for _ in 0..work.bits.ilog2() {
            y = (&y - delta.at(&y) / slope.at(&y)).centre();
        }
        let re = &y.re + Interval::whole(1);
        // Each part is given to the tolerance, and so is the root's distance from 1.
        let mut scale = re.middle().roughly().abs().min(guess.norm());
        if scale < 1e-13 {
            scale = 1e-3;
        }
        if !is_real {
            scale = scale.min(guess.im);
        }
        let reach = Interval::<R>::exactly(0.1 * work.tolerance * scale);
        let slack = &reach * Interval::exactly(0.05);
        let im = if is_real { Decimal::of_units(0, 0) } else { within(&y.im, &slack)? };
        discs.push(Disc { re: within(&re, &slack)?, im, radius: digits(&reach, 2)?, multiplicity: 1 });
    }
    Ok(RootsProof { line, discs })
}
