//! Step responses, all of which are estimates.

use super::Units;
use crate::kernel::Work;
use crate::kernel::objective::Tuning;
use crate::model::{Loop, Measure};
use crate::report::html::axis::{Axis, extent};
use crate::report::html::plot::{Figure, Plot};
use crate::report::text::design::RULE_NAMES;
use crate::search::estimate::Estimator;
use crate::simulate::{Care, Samples, Setpoint, StepResponse, horizon};

const CAPTION: &str = "Estimated by a simulation in floating point, with no proof.";

/// Each curve has the number of its line style, its name and its samples.
fn responses(curves: &[(usize, String, &Samples)], until: f64, level: f64, units: Units) -> Plot {
    let values = curves.iter().flat_map(|(_, _, samples)| samples.iter().map(|sample| sample.1));
    let y = Axis::around("output per unit step", values.chain([0.0, level]));
    let mut plot = Plot::new(Axis::between(units.time("time"), 0.0, until), y);
    plot.horizontal("guide", "", level);
    for (style, name, samples) in curves {
        plot.graph(&format!("estimated e{style} c{style}"), name, samples.iter().copied());
    }
    plot
}

pub(super) fn both(found: &StepResponse, units: Units) -> Vec<Figure> {
    let one =
        |samples, level| responses(&[(0, "output, estimated".into(), samples)], found.until, level, units);
    vec![
        one(&found.setpoint.samples, 1.0).finish("Setpoint step", CAPTION),
        one(&found.disturbance, 0.0).finish("Load step at the plant's input", CAPTION),
    ]
}

fn time_to_settle(feedback: &Loop) -> Option<f64> {
    let mut work = Work::rough(1e-4, u64::MAX);
    let rate = Estimator::new(feedback.gain(), &mut work).measure(Measure::DecayRate, None)?;
    (rate > 0.0).then(|| horizon(feedback, rate))
}

pub(super) fn recommended(feedback: &Loop, units: Units) -> Option<Figure> {
    let until = time_to_settle(feedback)?;
    let response = Setpoint::of(feedback, until, Care::Rough)?;
    let plot = responses(&[(0, "output, estimated".into(), &response.samples)], until, 1.0, units);
    Some(plot.finish("Setpoint step with the recommended gains", CAPTION))
}

pub(super) fn rules(tunings: &[Tuning], feedback: &Loop, units: Units) -> Option<Figure> {
    let stable = tunings.iter().enumerate().filter_map(|(rule, tuning)| {
        let (gains, _) = tuning.as_ref().ok().filter(|(_, margins)| margins.is_ok())?;
        Some((rule, gains.on_plant_of(feedback)))
    });
    let stable: Vec<_> = stable.collect();
    // One sluggish rule must not squeeze the others against the axis.
    let (until, _) = extent(stable.iter().filter_map(|(_, tuned)| time_to_settle(tuned)))?;
    let simulated: Vec<_> = stable
        .iter()
        .filter_map(|(rule, tuned)| Some((*rule, Setpoint::of(tuned, until, Care::Rough)?)))
        .collect();
    let curves: Vec<_> =
        simulated.iter().map(|(rule, it)| (*rule, RULE_NAMES[*rule].into(), &it.samples)).collect();
    let missing = if curves.len() < tunings.len() {
        " A rule without a stable, simulated loop has no curve."
    } else {
        ""
    };
    Some(
        responses(&curves, until, 1.0, units)
            .finish("Setpoint step for each rule", format!("{CAPTION}{missing}")),
    )
}
