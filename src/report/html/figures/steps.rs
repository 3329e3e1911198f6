//! Step responses, all of which are estimates.

use super::units::Units;
use crate::numeric::simulate::{self, Care, Samples, Signal, StepResponse, round_time};
use crate::report::html::axis::{Axis, extent};
use crate::report::html::path::Marker;
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::kernel::objective::Tuning;
use crate::trusted::model::{Entry, Loop, Step, Target};
use crate::trusted::statement::text::design::RULE_NAMES;

const CAPTION: &str = "Estimated by a simulation in floating point, with no proof.";
/// The marks of more samples than this would run together.
const MOST_MARKS: f64 = 80.0;

/// Each curve has the number of its line style, its name and its samples.
fn responses(curves: &[(usize, String, Samples)], until: f64, level: f64, units: Units) -> Plot {
    let values = curves.iter().flat_map(|(_, _, samples)| samples.iter().map(|sample| sample.1));
    let y = Axis::around("output per unit step", values.chain([0.0, level]));
    let mut plot = Plot::new(Axis::between(units.time("time"), 0.0, until), y);
    plot.horizontal("guide", "", level);
    for (style, name, samples) in curves {
        plot.graph(&format!("estimated e{style} c{style}"), name, samples.iter().copied());
    }
    plot
}

fn alone(signal: &Signal, until: f64, level: f64, units: Units) -> Plot {
    let mut plot = responses(&[(0, "output, estimated".into(), signal.up_to(until))], until, level, units);
    if let Some(period) = signal.period().filter(|period| until <= MOST_MARKS * period) {
        for sample in 0..=(until / period) as u32 {
            let time = f64::from(sample) * period;
            plot.mark(Marker::Sample, "at a sample", (time, signal.at(time)));
        }
    }
    plot
}

pub(super) fn both(found: &StepResponse, units: Units) -> Vec<Figure> {
    let StepResponse { until, setpoint, disturbance } = found;
    let mut figures = vec![alone(setpoint, *until, 1.0, units).finish("Setpoint step", CAPTION)];
    if let Some(disturbance) = disturbance {
        figures
            .push(alone(disturbance, *until, 0.0, units).finish("Load step at the plant's input", CAPTION));
    }
    // A slow tail squeezes the rest against the axis.
    let settling = setpoint.figure(Target::Step(Step::SettlingTime), *until).value();
    if let Some(start) = settling.map(|time| 2.0 * time).filter(|time| *time > 0.0 && 10.0 * time < *until) {
        figures
            .push(alone(setpoint, round_time(start), 1.0, units).finish("Setpoint step, its start", CAPTION));
    }
    figures
}

pub(super) fn simulated(feedback: &Loop, entry: Entry) -> Option<Signal> {
    simulate::response(feedback, entry, Care::Rough, &mut (10 * Care::Rough.budget()))
}

/// Long enough to show the response settle, without a slow tail that stays within the band.
pub(super) fn time_to_show(response: &Signal) -> f64 {
    let settling = response
        .figure(Target::Step(Step::SettlingTime), response.duration())
        .value()
        .filter(|time| *time > 0.0);
    round_time(response.duration().min(settling.map_or(f64::INFINITY, |time| 3.0 * time)))
}

pub(super) fn recommended(feedback: &Loop, units: Units) -> Option<Figure> {
    let response = simulated(feedback, Entry::Setpoint)?;
    let plot = alone(&response, time_to_show(&response), 1.0, units);
    Some(plot.finish("Setpoint step with the recommended gains", CAPTION))
}

pub(super) fn rules(tunings: &[Tuning], feedback: &Loop, entry: Entry, units: Units) -> Option<Figure> {
    let stable = tunings.iter().enumerate().filter_map(|(rule, tuning)| {
        let (gains, _) = tuning.as_ref().ok().filter(|(_, margins)| margins.is_ok())?;
        Some((rule, simulated(&gains.on_plant_of(feedback), entry)?))
    });
    let stable: Vec<_> = stable.collect();
    // One sluggish rule must not squeeze the others against the axis.
    let (soonest, latest) = extent(stable.iter().map(|(_, response)| time_to_show(response)))?;
    let until = latest.min(2.0 * soonest);
    let curves: Vec<_> = stable
        .iter()
        .map(|(rule, response)| (*rule, RULE_NAMES[*rule].into(), response.up_to(until)))
        .collect();
    let missing = if curves.len() < tunings.len() {
        " A rule without a stable, simulated loop has no curve."
    } else {
        ""
    };
    let (title, level) = match entry {
        Entry::Setpoint => ("Setpoint step for each rule", 1.0),
        Entry::Load => ("Load step for each rule", 0.0),
    };
    Some(responses(&curves, until, level, units).finish(title, format!("{CAPTION}{missing}")))
}
