//! An enclosure of one loop's response to a unit step, for all time.

use super::Double;
use super::equation::{Equation, Output};
use super::residual::{Approximation, error};
use super::signal::{Signal, range_of, ticks};
use super::slices::Tube;
use crate::trusted::arithmetic::{Interval, Poly, Ring};
use crate::trusted::kernel::sampled::Phase;
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::Entry;

/// Choosing: however small the error, no feature below this share of the response is looked for.
const FINEST_GRAIN: f64 = 1e-8;
/// Roughly the operations in enclosing one piece.
const PIECE_COST: usize = 200;

enum Approximate {
    /// In ticks.
    Continuous(Signal),
    /// The sum of these paths, each with its delay.
    Sampled(Vec<(Double, Vec<Phase>)>),
}

/// After a step of the setpoint it is in shares of its final value.
pub(crate) struct StepResponse {
    output: Approximate,
    states: Vec<Signal>,
    tick: Double,
    /// Holds the true output less the approximate one.
    error: Double,
    unit: Double,
    grain: f64,
}

impl StepResponse {
    /// Proof: docs/theory/step.md#the-error.
    pub(crate) fn new(
        equation: &Equation,
        entry: Entry,
        approximation: &Approximation,
        work: &mut Work,
    ) -> Checked<Self> {
        let clock = equation.clock(&approximation.ticks)?;
        let states = approximation.states(equation, work)?;
        let error = error(equation, &clock, &states, work)?;
        let unit = match entry {
            Entry::Setpoint => equation.final_value(),
            Entry::Load => Interval::whole(1),
        };
        require(unit.sign().is_some(), "the final value cannot be told from 0")?;

        let output = match &equation.output {
            Output::Continuous(paths) => {
                let signals = paths.iter().map(|path| Signal::combined(&path.poly, &states));
                let parts: Vec<_> = signals.zip(clock.of_the_paths).collect();
                work.spend(PIECE_COST * parts.len().pow(2) * approximation.lengths.len())?;
                Approximate::Continuous(Signal::sum(&parts))
            }
            Output::Sampled(paths) => Approximate::Sampled(paths.clone()),
        };
        let grain = (&error / &unit).high / 2.0;
        let mut response = Self { output, states, tick: clock.tick, error, unit, grain };
        let size = match entry {
            Entry::Setpoint => 1.0,
            Entry::Load => response.over(&Interval::new(0.0, f64::INFINITY)).abs().high,
        };
        response.grain = grain.max(FINEST_GRAIN * size);
        Ok(response)
    }

    /// A part of a sampled loop's output at these times, which are counted in samples.
    fn over_samples(&self, phases: &[Phase], times: &Double) -> Double {
        let first = times.low.floor();
        let last = times.high.floor();
        // Beyond the last tick every state is constant, so all samples are alike.
        let is_short = last - first <= 1.0 && last <= self.states[0].end() as f64;
        if !is_short {
            return self.over_phases(phases, &Interval::new(first, last), &Interval::new(0.0, 1.0));
        }
        let in_sample = |sample: f64| {
            let sample = Interval::exactly(sample);
            let shares = (times - &sample).narrowed(&Interval::new(0.0, 1.0));
            self.over_phases(phases, &sample, &shares)
        };
        if first == last { in_sample(first) } else { in_sample(first).hull(&in_sample(last)) }
    }

    /// The same, so far into each of these samples. The shares lie between 0 and 1.
    fn over_phases(&self, phases: &[Phase], samples: &Double, shares: &Double) -> Double {
        let states: Vec<Double> = self.states.iter().map(|state| state.over(samples)).collect();
        let mut values: Option<Double> = None;
        for phase in phases.iter().filter(|phase| phase.shares.meets(shares)) {
            let mut in_time = Vec::new();
            for poly in &phase.taylor {
                let mut sum = Interval::whole(0);
                for (coefficient, state) in poly.coefficients().iter().zip(&states) {
                    sum = sum + coefficient * state;
                }
                in_time.push(sum);
            }
            let from_the_centre = phase.shares.narrowed(shares) - phase.shares.centre();
            let range = range_of(&Poly::new(in_time), &from_the_centre);
            values = Some(values.map_or(range.clone(), |others| others.hull(&range)));
        }
        values.unwrap_or_else(Interval::everything)
    }
}

impl Tube for StepResponse {
    fn over(&self, times: &Double) -> Double {
        let mut sum = self.error.clone();
        match &self.output {
            Approximate::Continuous(signal) => sum = sum + signal.over(&(times / &self.tick)),
            Approximate::Sampled(paths) => {
                for (delay, phases) in paths {
                    sum = sum + self.over_samples(phases, &((times - delay) / &self.tick));
                }
            }
        }
        sum / &self.unit
    }

    fn duration(&self) -> f64 {
        (ticks(self.states[0].end()) * &self.tick).high
    }

    fn grain(&self) -> f64 {
        self.grain
    }

    fn cost(&self) -> usize {
        match &self.output {
            Approximate::Continuous(_) => PIECE_COST,
            Approximate::Sampled(paths) => {
                paths.iter().map(|(_, phases)| self.states.len() * (PIECE_COST + 4 * phases.len())).sum()
            }
        }
    }
}
