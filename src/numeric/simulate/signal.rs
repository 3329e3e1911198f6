//! One response to a unit step, followed until nothing more happens in it.
//!
//! No root says when that is: a slow one may carry no weight, and a repeated one lasts longer than its
//! rate suggests. The response has ended when it stays at its final value, and has used up the area
//! between the two, which is the slope of the transfer function at 0.

use num_complex::Complex64;

use super::care::Care;
use super::slow::approximated;
use super::steps::{Stepper, shortest_quarter, size_of_response};
use crate::numeric::plain::Plain;
use crate::trusted::algebra::Quasi;
use crate::trusted::kernel::count::by_delay;

/// Each stretch that is simulated ends this much later than the last.
const GROWTH: f64 = 1.4;
const MOST_STRETCHES: usize = 600;

/// Times and values, close enough together for straight lines.
pub(crate) type Samples = Vec<(f64, f64)>;

#[derive(Clone, Debug)]
pub(crate) struct Signal {
    /// As far as it was simulated.
    pub(super) samples: Samples,
    pub(crate) final_value: f64,
    /// What takes less time than this is a jump.
    pub(super) instant: f64,
    /// What a deviation from the final value is compared with.
    pub(super) size: f64,
    /// Whether it stays at its final value after the last sample.
    pub(super) has_ended: bool,
    pub(super) sampling: Option<Sampling>,
}

/// The clock of a sampled loop.
#[derive(Clone, Debug)]
pub(super) struct Sampling {
    pub(super) period: f64,
    /// The shares of a sample at which the output can have a corner or a jump.
    pub(super) corners: Vec<f64>,
}

impl Sampling {
    pub(super) fn is_a_corner(&self, time: f64) -> bool {
        self.corners.iter().any(|corner| {
            let samples = time / self.period - corner;
            (samples - samples.round()).abs() <= 1e-12 * (1.0 + samples.abs())
        })
    }
}

/// The integrals of a signal less a level, and of the size of that.
pub(super) fn areas(samples: &[(f64, f64)], level: f64) -> [f64; 2] {
    let mut signed = 0.0;
    let mut unsigned = 0.0;
    for pair in samples.windows(2) {
        let half_width = (pair[1].0 - pair[0].0) / 2.0;
        let (a, b) = (pair[0].1 - level, pair[1].1 - level);
        signed += half_width * (a + b);
        unsigned += half_width * if a * b >= 0.0 { (a + b).abs() } else { (a * a + b * b) / (a - b).abs() };
    }
    [signed, unsigned]
}

impl Signal {
    /// The response of a stable `above`/`delta`, at least up to the time `until`. It takes its work from the budget.
    pub(super) fn of(
        above: &Quasi,
        delta: &Quasi,
        until: Option<f64>,
        care: Care,
        budget: &mut u64,
    ) -> Option<Self> {
        let vanishes = above.at_zero() == crate::trusted::algebra::Number::ZERO;
        let above = Plain::new(above);
        let delta = Plain::new(&by_delay(delta).ok()?);
        let (top, top_slope) = above.with_slope(Complex64::ZERO);
        let (bottom, bottom_slope) = delta.with_slope(Complex64::ZERO);
        let final_value = if vanishes { 0.0 } else { top.re / bottom.re };
        let mut signal = Self {
            samples: vec![(0.0, 0.0)],
            final_value,
            instant: 20.0 * shortest_quarter(&delta, until),
            size: size_of_response(&above, &delta),
            has_ended: above.0.is_empty(),
            sampling: None,
        };
        if !signal.has_ended {
            let area = (top_slope.re - final_value * bottom_slope.re) / bottom.re;
            let mut stepper = Stepper::new(&above, &delta, until, care, *budget)?;
            signal.follow(&mut stepper, [&above, &delta], area, until, care);
            *budget = stepper.budget;
        }
        let reaches_the_end = until.is_some_and(|until| signal.end() >= until);
        (signal.has_ended || reaches_the_end).then_some(signal)
    }

    /// Adds samples until the response has ended or the budget has.
    fn follow(
        &mut self,
        stepper: &mut Stepper,
        [above, delta]: [&Plain; 2],
        area: f64,
        until: Option<f64>,
        care: Care,
    ) {
        let fastest = delta.scales().into_iter().fold(0.0, f64::max);
        let longest = above.longest_delay().max(delta.longest_delay());
        let mut slow = None;
        let mut has_tried_slow = false;
        let mut area_left = area;
        let mut unsigned_area = 0.0;
        let mut swing = self.final_value.abs();
        let mut end = (2.0 * longest + 1.0 / fastest).min(until.unwrap_or(f64::INFINITY));
        for _ in 0..MOST_STRETCHES {
            let start = self.end();
            if stepper.advance_to(end).is_none() {
                return;
            }
            let first = self.samples.len() - 1;
            self.samples.extend(stepper.trace.samples(start, end));
            let stretch = &self.samples[first..];

            let [signed, unsigned] = areas(stretch, self.final_value);
            area_left -= signed;
            unsigned_area += unsigned;
            swing = stretch.iter().map(|(_, value)| value.abs()).fold(swing, f64::max);
            let deviation =
                stretch.iter().map(|(_, value)| (value - self.final_value).abs()).fold(0.0, f64::max);
            let share = match care {
                Care::Rough => 1e-3,
                Care::Full if until.is_some_and(|until| end < until) => 3e-6,
                Care::Full => 5e-5,
            };
            let is_still = end > 2.0 * longest && deviation <= share * self.size.min(swing);
            let is_noise = deviation <= 1e-13 * swing;
            if is_still && (area_left.abs() <= share.max(5e-5) * unsigned_area || is_noise) {
                self.size = self.size.min(swing);
                self.has_ended = true;
                return;
            }

            if !has_tried_slow && longest > 0.0 && end > 30.0 * longest {
                has_tried_slow = true;
                slow = approximated(above, delta)
                    .and_then(|[above, delta]| Stepper::new(&above, &delta, None, care, u64::MAX));
            }
            if let Some(mut model) = slow.take() {
                match agrees(&mut model, stepper, stretch) {
                    Some(true) => *stepper = model,
                    Some(false) => slow = Some(model),
                    None => {}
                }
            }
            end = until.filter(|until| end < *until).map_or(end * GROWTH, |until| until.min(end * GROWTH));
        }
    }

    /// The time of the last sample.
    pub(super) fn end(&self) -> f64 {
        self.samples[self.samples.len() - 1].0
    }

    /// The samples up to a time.
    pub(crate) fn up_to(&self, until: f64) -> Samples {
        let kept = self.samples.partition_point(|(time, _)| *time <= until);
        let mut samples = self.samples[..kept].to_vec();
        let (time, value) = samples[kept - 1];
        match self.samples.get(kept) {
            Some((later, next)) => {
                samples.push((until, value + (next - value) * (until - time) / (later - time)))
            }
            None if time < until => samples.extend([(time, self.final_value), (until, self.final_value)]),
            None => {}
        }
        samples
    }

    /// The sample time, if the loop has one.
    pub(crate) fn period(&self) -> Option<f64> {
        self.sampling.as_ref().map(|sampling| sampling.period)
    }

    /// The value at a time, after any jump there.
    pub(crate) fn at(&self, time: f64) -> f64 {
        let next = self.samples.partition_point(|(earlier, _)| *earlier <= time);
        let Some((later, after)) = self.samples.get(next) else { return self.final_value };
        let (earlier, before) = self.samples[next - 1];
        before + (after - before) * (time - earlier) / (later - earlier)
    }

    /// The time after which neither the deviation from the final value nor its integral is worth showing.
    pub(crate) fn duration(&self) -> f64 {
        const SHARE: f64 = 2e-4;
        let [_, total] = areas(&self.samples, self.final_value);
        let mut after = 0.0;
        for pair in self.samples.windows(2).rev() {
            after += areas(pair, self.final_value)[1];
            if after > SHARE * total || (pair[0].1 - self.final_value).abs() > SHARE * self.size {
                return pair[1].0;
            }
        }
        0.0
    }
}

/// Whether the model without delays gives this stretch of the response too. Both draw on one budget.
fn agrees(model: &mut Stepper, exact: &mut Stepper, stretch: &[(f64, f64)]) -> Option<bool> {
    model.budget = exact.budget;
    let outcome = model.advance_to(stretch[stretch.len() - 1].0);
    exact.budget = model.budget;
    outcome?;
    Some(stretch.iter().all(|(time, value)| (model.trace.at(*time) - value).abs() <= 10.0 * exact.allowed))
}
