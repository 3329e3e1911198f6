//! Time responses, in floating point and without a proof.

mod flow;
mod steps;
#[cfg(test)]
mod tests;
mod trace;

use crate::kernel::Work;
use crate::kernel::count::by_delay;
use crate::model::{Loop, Measure, Quasi, Ring, Target};
use crate::search::estimate::Estimator;
use crate::search::plain::Plain;

/// Times and values, close enough together for straight lines.
pub(crate) type Samples = Vec<(f64, f64)>;

/// How much care a simulation gets.
#[derive(Clone, Copy)]
pub(crate) enum Care {
    /// For figures that are reported.
    Full,
    /// For the many tries of a search.
    Rough,
}

#[derive(Clone, Debug)]
pub(crate) struct StepResponse {
    pub(crate) until: f64,
    pub(crate) setpoint: Setpoint,
    pub(crate) disturbance: Samples,
}

#[derive(Clone, Debug)]
pub(crate) struct Setpoint {
    pub(crate) samples: Samples,
    pub(crate) final_value: f64,
    /// What takes less time than this is a jump.
    instant: f64,
}

fn respond(above: &Quasi, feedback: &Loop, until: f64, care: Care) -> Option<(Samples, f64)> {
    let vanishes = above.at_zero().is_zero();
    let (above, delta) = (Plain::new(above), Plain::new(&by_delay(&feedback.gain().closed()).ok()?));
    let (accuracy, most_steps) = match care {
        Care::Full => (3e-8, 2_000_000),
        Care::Rough => (3e-6, 6000),
    };
    let trace = steps::respond(&above, &delta, until, accuracy, most_steps)?;
    Some((trace.samples(until), if vanishes { 0.0 } else { above.on_axis(0.0).re / delta.on_axis(0.0).re }))
}

/// The integral of the size of a signal less a level.
pub(crate) fn integral_of_size(samples: &Samples, level: f64) -> f64 {
    let area = |pair: &[(f64, f64)]| {
        let (a, b) = (pair[0].1 - level, pair[1].1 - level);
        (pair[1].0 - pair[0].0) / 2.0
            * if a * b >= 0.0 { (a + b).abs() } else { (a * a + b * b) / (a - b).abs() }
    };
    samples.windows(2).map(area).sum()
}

impl Setpoint {
    /// The response of a stable loop to a unit step of the setpoint.
    pub(crate) fn of(feedback: &Loop, until: f64, care: Care) -> Option<Self> {
        let instant = 20.0 * steps::shortest_quarter(&Plain::new(&feedback.gain().closed()), until);
        respond(&feedback.gain().numerator, feedback, until, care).map(|(samples, final_value)| Self {
            samples,
            final_value,
            instant,
        })
    }

    /// A figure, unless the response does not get that far or its final value is zero.
    pub(crate) fn figure(&self, target: Target) -> Option<f64> {
        if target == Target::Iae {
            return Some(integral_of_size(&self.samples, 1.0));
        }
        let shares = || self.samples.iter().map(|(time, value)| (*time, value / self.final_value));
        let pairs = || shares().zip(shares().skip(1));
        let passing =
            |(a, b): ((f64, f64), (f64, f64)), level: f64| a.0 + (b.0 - a.0) * (level - a.1) / (b.1 - a.1);
        let reaching = |level: f64| pairs().find(|(_, b)| b.1 >= level).map(|pair| passing(pair, level));
        // What is smaller than this is the error of the simulation.
        let percent = |excess: f64| if excess > 3e-7 { 100.0 * excess } else { 0.0 };
        let is_out = |share: f64| (share - 1.0).abs() > 0.02;
        match target {
            _ if self.final_value == 0.0 => None,
            Target::Overshoot => Some(percent(shares().map(|(_, share)| share - 1.0).fold(0.0, f64::max))),
            Target::Undershoot => Some(percent(shares().map(|(_, share)| -share).fold(0.0, f64::max))),
            Target::RiseTime => {
                Some(reaching(0.9)? - reaching(0.1)?).map(|time| if time < self.instant { 0.0 } else { time })
            }
            _ if is_out(shares().next_back()?.1) => None,
            _ => pairs()
                .rfind(|(a, _)| is_out(a.1))
                .map(|pair| passing(pair, 1.0 + 0.02f64.copysign(pair.0.1 - 1.0))),
        }
    }
}

impl StepResponse {
    pub(crate) fn of(feedback: &Loop, until: f64) -> Option<Self> {
        let load = &feedback.plant.numerator * feedback.controller.transfer().denominator;
        // Long after a response has died out, simulating it would only add up rounding errors.
        let mut work = Work::rough(1e-4, u64::MAX);
        let rate = Estimator::new(feedback.gain(), &mut work).measure(Measure::DecayRate, None);
        let end =
            rate.filter(|rate| *rate > 0.0).map_or(until, |rate| until.min(6.0 * horizon(feedback, rate)));
        let (mut setpoint, (mut disturbance, level)) =
            (Setpoint::of(feedback, end, Care::Full)?, respond(&load, feedback, end, Care::Full)?);
        if end < until {
            setpoint.samples.extend([end, until].map(|time| (time, setpoint.final_value)));
            disturbance.extend([end, until].map(|time| (time, level)));
        }
        Some(Self { until, setpoint, disturbance })
    }

    pub(crate) fn disturbance_peak(&self) -> f64 {
        self.disturbance.iter().map(|(_, value)| value.abs()).fold(0.0, f64::max)
    }
}

/// A round time by which the slowest mode has fallen to a thousandth.
pub(crate) fn horizon(feedback: &Loop, decay_rate: f64) -> f64 {
    let longest = Plain::new(&feedback.gain().closed()).longest_delay();
    let time = 2.0 * longest + 9.0 / decay_rate;
    format!("{:.1e}", if time > 0.0 { time } else { 1.0 }).parse().unwrap_or(time)
}

/// An estimate with the digits that it deserves.
pub(crate) fn rounded(estimate: f64) -> f64 {
    format!("{estimate:.4e}").parse().unwrap_or(estimate)
}
