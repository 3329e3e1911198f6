//! The figures of every response in a tube.
//!
//! Proof: docs/theory/step.md#figures.

use super::Double;
use super::slices::{Slice, Slices, Tube};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::Step;

/// The levels of the rise time, and the band of the settling time, in percent of the final value.
const RISE_FROM: i32 = 10;
const RISE_TO: i32 = 90;
const BAND: i32 = 2;

pub(crate) struct Found {
    pub(crate) value: Double,
    /// A hint for [`at_least_by`]: times that show about the low end of the value.
    pub(crate) times: Option<Double>,
}

fn percent(count: i32) -> Double {
    Interval::whole(count) / Interval::whole(100)
}

fn overshoot(output: &Double) -> Double {
    (output - Interval::whole(1)) * Interval::whole(100)
}

fn undershoot(output: &Double) -> Double {
    -output * Interval::whole(100)
}

fn distance_from_the_final_value(output: &Double) -> Double {
    (output - Interval::whole(1)).abs()
}

/// Holds the figure of each response in the tube.
pub(crate) fn figure(tube: &dyn Tube, which: Step, work: &mut Work) -> Checked<Found> {
    match which {
        Step::Overshoot => supremum(tube, overshoot, work),
        Step::Undershoot => supremum(tube, undershoot, work),
        Step::LoadPeak => supremum(tube, Interval::abs, work),
        Step::SettlingTime => settling_time(tube, work),
        Step::RiseTime => {
            let from = first_reaching(tube, RISE_FROM, work)?;
            let to = first_reaching(tube, RISE_TO, work)?;
            let value = (&to - from).max(&Interval::whole(0));
            Ok(Found { value, times: Some(Interval::new(0.0, to.low)) })
        }
    }
}

/// A lower bound on the figure, from what the response does at one time: it is so high, it is outside the band, or
/// it has yet to reach 90%.
pub(crate) fn at_least_by(tube: &dyn Tube, which: Step, time: &Double, work: &mut Work) -> Checked<f64> {
    require(time.low >= 0.0, "a time is negative")?;
    let output = tube.over(time);
    let least = match which {
        Step::Overshoot => overshoot(&output),
        Step::Undershoot => undershoot(&output),
        Step::LoadPeak => output.abs(),
        Step::SettlingTime => {
            let is_outside = percent(BAND).is_below(&distance_from_the_final_value(&output));
            require(is_outside, "the response may be within its band at the time that is named")?;
            time.clone()
        }
        Step::RiseTime => {
            let is_early = time.is_below(&first_reaching(tube, RISE_TO, work)?);
            require(is_early, "the response may have risen by the time that is named")?;
            time - first_reaching(tube, RISE_FROM, work)?
        }
    };
    Ok(least.low.max(0.0))
}

/// The supremum of a function of the output, or 0 if that is more.
fn supremum(tube: &dyn Tube, height: fn(&Double) -> Double, work: &mut Work) -> Checked<Found> {
    let mut slices = Slices::new(tube);
    loop {
        let mut found = Found { value: Interval::whole(0), times: None };
        for slice in &slices.all {
            let heights = height(&slice.values);
            if heights.low > found.value.low {
                found.times = Some(slice.times.clone());
            }
            found.value = found.value.max(&heights);
        }
        if !slices.cut(|slice| height(&slice.values).high > found.value.low, work)? {
            return Ok(found);
        }
    }
}

/// The first time at which the output is at this percentage or above.
fn first_reaching(tube: &dyn Tube, level: i32, work: &mut Work) -> Checked<Double> {
    let level = percent(level);
    let may_reach = |slice: &Slice| !slice.values.is_below(&level);
    let does_reach = |slice: &Slice| level.is_below(&slice.values);
    let mut slices = Slices::new(tube);
    loop {
        let start_of_the_first = |is_it: &dyn Fn(&Slice) -> bool| {
            slices.all.iter().find(|slice| is_it(slice)).map_or(f64::INFINITY, |slice| slice.times.low)
        };
        let time = Interval::new(start_of_the_first(&may_reach), start_of_the_first(&does_reach));
        if !slices.cut(|slice| may_reach(slice) && slice.times.low < time.high, work)? {
            return if time.is_bounded() { Ok(time) } else { Err(TOO_ROUGH) };
        }
    }
}

const TOO_ROUGH: Failure = Failure::Hypothesis("the response is too roughly known to show that it settles");

/// The supremum of the times at which the output is outside the band, or 0 if there are none.
fn settling_time(tube: &dyn Tube, work: &mut Work) -> Checked<Found> {
    let band = percent(BAND);
    let may_be_outside = |slice: &Slice| !distance_from_the_final_value(&slice.values).is_below(&band);
    let is_outside = |slice: &Slice| band.is_below(&distance_from_the_final_value(&slice.values));
    let mut slices = Slices::new(tube);
    loop {
        let the_last = |is_it: &dyn Fn(&Slice) -> bool| {
            slices.all.iter().rfind(|slice| is_it(slice)).map(|slice| slice.times.clone())
        };
        let times = the_last(&is_outside);
        let earliest = times.as_ref().map_or(0.0, |times| times.high);
        let latest = the_last(&may_be_outside).map_or(0.0, |times| times.high);
        if !slices.cut(|slice| may_be_outside(slice) && slice.times.high > earliest, work)? {
            let value = Interval::new(earliest, latest);
            return if value.is_bounded() { Ok(Found { value, times }) } else { Err(TOO_ROUGH) };
        }
    }
}
