//! What is suspect about a test, and what to do about it.

use super::choice::Chosen;
use super::data::{Data, dot, mean, swing};
use super::model::Model;
use super::noise::Noise;
use super::ranges::short;

/// A response has settled after so many of its slowest time constants.
const SETTLED: f64 = 3.0;
/// Residuals are large beyond this share of the response,
const LARGE: f64 = 0.08;
/// and beyond this share if they are so many times the noise at rest.
const NOTICEABLE: f64 = 0.025;
const TIMES_THE_NOISE: f64 = 3.0;
/// So many readings before the response show the noise, and a drift.
const FEWEST_AT_REST: usize = 8;
/// A drift is plain if it is so many times the scatter about it.
const PLAIN_DRIFT: f64 = 10.0;

pub(super) fn doubts(chosen: &Chosen, data: &Data, time_unit: Option<&str>) -> Vec<String> {
    let response = swing(&chosen.fitted.outputs(data));
    let start = data.moves[0].time + chosen.fitted.shape.delay;
    let at_rest = data.times.partition_point(|time| *time <= start);
    let unit = time_unit.map_or(String::new(), |unit| format!(" {unit}"));
    let mut doubts = Vec::new();
    doubts.extend(stops_too_soon(chosen, data, &unit));
    doubts.extend(starts_in_motion(chosen, data, at_rest, response));
    doubts.extend(leaves_much(chosen, at_rest, response));
    doubts
}

fn stops_too_soon(chosen: &Chosen, data: &Data, unit: &str) -> Option<String> {
    let shape = &chosen.fitted.shape;
    if chosen.hides_a_lag {
        return Some("the output seems to level off, so the plant may be a slow lag and no integrator; record until it has settled".into());
    }
    let needed = shape.delay + SETTLED * shape.slowest();
    (shape.model != Model::Integrating && data.span() < needed).then(|| {
        format!(
            "the test stops before the response settles, so the gain and the lag are uncertain; record for {}{unit} or more after the step",
            short(1.5 * needed)
        )
    })
}

/// Whether the output has a slope before the input can have acted.
fn starts_in_motion(chosen: &Chosen, data: &Data, at_rest: usize, response: f64) -> Option<String> {
    const ADVICE: &str = "start the record while the plant is at rest, well before the step";
    if at_rest < 3 {
        return Some(format!("the data start too late to show that the plant was at rest; {ADVICE}"));
    }
    // Only the first move's own readings are sure to be free of it.
    let count =
        data.times.partition_point(|time| *time <= data.moves[0].time).max(at_rest.min(FEWEST_AT_REST));
    let centre = mean(&data.times[..count]);
    let times: Vec<f64> = data.times[..count].iter().map(|time| time - centre).collect();
    let slope = dot(&times, &data.outputs) / dot(&times, &times);
    let drift: Vec<f64> = times.iter().map(|time| slope * time).collect();

    let level = mean(&data.outputs[..count]);
    let about_the_drift: Vec<f64> =
        data.outputs.iter().zip(&drift).map(|(it, drift)| it - level - drift).collect();
    let scatter =
        (dot(&about_the_drift, &about_the_drift) / count as f64).sqrt().max(chosen.noise.step / 3.0);
    let is_plain = count >= FEWEST_AT_REST && swing(&drift) > PLAIN_DRIFT * scatter;

    // A transient at the start would pass for noise with a long memory, so the later residuals judge a faint one.
    let residuals = &chosen.fitted.residuals;
    let noise = Noise::new(&residuals[residuals.len() / 2..], data);
    let is_more_than_noise = is_plain || noise.significance(&drift) > 3.5;
    (swing(&drift) > NOTICEABLE * response && is_more_than_noise).then(|| {
        format!("the output is already moving before the input does, which biases the model; {ADVICE}")
    })
}

fn leaves_much(chosen: &Chosen, at_rest: usize, response: f64) -> Option<String> {
    let rms = chosen.fitted.rms();
    let early = &chosen.fitted.residuals[..at_rest];
    let level = mean(early);
    let of_the_rest = mean(&early.iter().map(|it| (it - level) * (it - level)).collect::<Vec<_>>()).sqrt();
    let is_more_than_noise =
        at_rest >= FEWEST_AT_REST && rms > TIMES_THE_NOISE * of_the_rest.max(chosen.noise.step / 3.0);
    (rms > LARGE * response || (rms > NOTICEABLE * response && is_more_than_noise)).then(|| {
        format!(
            "the model leaves much unexplained, {}% of the response in rms; look at the page that --html writes for a disturbance, \
             a sticking valve or another shape, and repeat the test",
            short(100.0 * rms / response)
        )
    })
}
