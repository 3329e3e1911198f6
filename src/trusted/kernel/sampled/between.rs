//! What the rule for step responses needs of a sampled loop: δ, its norms, and the output between the samples.
//!
//! Proof: docs/theory/step.md#sampled-loops.

use super::arc::Arc;
use super::function::{Function, Stretch};
use super::hold::Normalized;
use super::loop_gain::LoopGain;
use crate::trusted::arithmetic::{Interval, Poly, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::Entry;

type Double = Interval<f64>;

/// The order of the remainder in the series of each phase.
const TAYLOR_ORDER: usize = 6;
const MOST_PHASES: u32 = 1 << 13;

/// A part of a sample. There the output is Σ taylorₘ(y)·v[k]·tᵐ, where t is the time since the part's centre.
#[derive(Clone)]
pub(crate) struct Phase {
    pub(crate) shares: Double,
    pub(crate) taylor: Vec<Poly<Double>>,
}

pub(crate) struct Between {
    pub(crate) period: Double,
    /// No polynomial here has a higher degree.
    pub(crate) order: usize,
    /// Each term's lag, which is not negative, and its polynomial in y.
    pub(crate) delta: Vec<(i64, Poly<Double>)>,
    /// For each i up to the order, a bound on Hᵢ = √((1/π)·∫ |yⁱ/δ|² dθ), over θ from 0 to π.
    pub(crate) norms: Vec<Double>,
    /// The output is their sum. Each has its delay in samples, and phases that cover a sample.
    pub(crate) paths: Vec<(Double, Vec<Phase>)>,
}

fn in_doubles<R: Real>(number: &Interval<R>) -> Double {
    number.to_float().to_double()
}

impl<R: Real> LoopGain<'_, R> {
    pub(crate) fn between_the_samples(&self, entry: Entry, work: &mut Work) -> Checked<Between> {
        let delta = self.characteristic();
        let front = self.up_to_the_hold(entry, work)?;
        let plant = Normalized::new(&self.feedback.plant_in_s, &self.feedback.period)?;
        let plant = plant.map(|number| work.number::<R>(number));

        let degree_of =
            |function: &Function<R>| function.0.iter().map(|(_, poly)| poly.degree()).max().unwrap_or(0);
        let order = degree_of(&delta).max(degree_of(&front) + plant.order());
        // δ and the output are both multiplied by the power of z that makes δ's top power yᵒʳᵈᵉʳ.
        let advance = order as i64 - delta.top();

        let mut paths = Vec::new();
        for (place, path) in plant.paths.iter().enumerate() {
            let phases = phases(&plant, place, work)?;
            for (lag, poly) in &front.0 {
                let poly = poly.map(in_doubles);
                let with_the_front = |phase: &Phase| Phase {
                    shares: phase.shares.clone(),
                    taylor: phase.taylor.iter().map(|term| term * &poly).collect(),
                };
                work.spend(phases.len() * TAYLOR_ORDER * (order + 1).pow(2))?;
                let samples = in_doubles(&path.samples) + Interval::exactly((lag - advance) as f64);
                paths.push((samples, phases.iter().map(with_the_front).collect()));
            }
        }

        let z = Poly::new(vec![Interval::whole(1), Interval::whole(1)]);
        let mut terms = Vec::new();
        for (lag, poly) in &delta.0 {
            // A term that would be early takes the powers of z into its polynomial.
            let early = (advance - lag).max(0);
            terms.push((lag - advance + early, poly.map(in_doubles) * z.power(early as u32)));
        }
        let delta = Function::new(terms);
        let norms = work.in_doubles(|work| norms(&delta, order, work))?;
        Ok(Between { period: in_doubles(&self.period), order, delta: delta.0, norms, paths })
    }
}

/// The numerator of one of the plant's paths without its delay, for an output that is read within a sample.
fn phases<R: Real>(plant: &Normalized<Interval<R>>, path: usize, work: &mut Work) -> Checked<Vec<Phase>> {
    // The rate is count/4, so rate·|t| ≤ 1/8 within a phase.
    let mut count = 1;
    while !plant.is_slower_than(&Interval::exactly(f64::from(count) / 4.0)) {
        count *= 2;
        if count > MOST_PHASES {
            return Err(Failure::Hypothesis("a pole is over a thousand times faster than the sampling"));
        }
    }

    let rate = Interval::exactly(f64::from(count) / 4.0);
    let highest = TAYLOR_ORDER + plant.order();
    let derivatives = plant.derivatives(path, highest);
    let mut phases = Vec::new();
    for place in 0..count {
        // These are exact, since the count is a power of two.
        let shares =
            Interval::new(f64::from(place) / f64::from(count), f64::from(place + 1) / f64::from(count));
        let centre = Interval::point(&work.real::<R>(shares.middle()));
        let (numerators, _) = derivatives.held(&vec![(0, centre); highest + 1], work)?;
        let at_the_centre: Vec<Poly<Double>> =
            numerators.iter().map(|(_, poly)| poly.map(in_doubles)).collect();

        // Lagrange's remainder takes derivative M anywhere in the phase. There it is at most A·e^(rate·|t|) ≤ 2A,
        // where A bounds the sizes of the next derivatives at the centre, each over its power of the rate.
        let mut anywhere = Poly::whole(0);
        for (k, derivative) in at_the_centre[TAYLOR_ORDER..].iter().enumerate() {
            let factor = Interval::whole(2) / rate.power(k as u32);
            anywhere = anywhere + derivative.map(|coefficient| (coefficient * &factor).either_sign());
        }

        let mut taylor = Vec::new();
        let mut factorial = Interval::whole(1);
        for (order, derivative) in at_the_centre[..TAYLOR_ORDER].iter().chain([&anywhere]).enumerate() {
            taylor.push(derivative.map(|coefficient| coefficient / &factorial));
            factorial = factorial * Interval::whole(order as i32 + 1);
        }
        phases.push(Phase { shares, taylor });
    }
    Ok(phases)
}

fn norms(delta: &Function<f64>, order: usize, work: &mut Work) -> Checked<Vec<Double>> {
    let curve = delta.on_unit_circle();
    let mut integrals = vec![Interval::whole(0); order + 1];
    let mut pending = vec![Arc::<f64>::all(work)];
    while let Some(arc) = pending.pop() {
        let local = curve.over(&Stretch::on_unit_circle(&arc, work), work)?;
        let least = local.over[0].squared_size().low;
        // Choosing: the bound is within a factor of two of |δ| at the arc's middle.
        if !(least > 0.0 && 4.0 * least >= local.centre[0].squared_size().low) {
            pending.extend(arc.halves("how far the roots are from the unit circle", work)?);
            continue;
        }
        // |y| = 2·sin(θ/2), and an arc is counted in shares of π.
        let size_of_y = arc.angles(work).min(&Interval::whole(2));
        let mut part = Interval::exactly(arc.0.width()) / Interval::exactly(least);
        for integral in &mut integrals {
            *integral = &*integral + &part;
            part = part * size_of_y.square();
        }
    }
    Ok(integrals.iter().map(|integral| integral.abs().root(2)).collect())
}
