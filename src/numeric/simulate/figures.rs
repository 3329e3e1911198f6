//! The figures of a response.

use super::signal::{Signal, areas};
use crate::trusted::model::{Step, Target};

/// The half-width of the band in which a response has settled, as a share of its final value.
const BAND: f64 = 0.02;
/// An excess of less than this share is the error of the simulation.
const NOISE: f64 = 3e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Figure {
    Is(f64),
    /// It comes after the end time.
    NotReached,
    /// The response has none, however long it is followed.
    DoesNotExist,
}

impl Figure {
    pub(crate) fn value(self) -> Option<f64> {
        if let Figure::Is(value) = self { Some(value) } else { None }
    }
}

type Sample = (f64, f64);

/// When the straight line between two samples is at a level.
fn passing(pair: &[Sample], level: f64) -> f64 {
    let (a, b) = (pair[0], pair[1]);
    a.0 + (b.0 - a.0) * (level - a.1) / (b.1 - a.1)
}

impl Signal {
    /// A figure of the response, from what it does up to a time.
    pub(crate) fn figure(&self, target: Target, until: f64) -> Figure {
        if target == Target::Iae {
            return Figure::Is(self.integral(1.0, until));
        }
        if target == Target::Step(Step::LoadPeak) {
            return Figure::Is(self.largest_size(until));
        }
        if self.final_value == 0.0 {
            return Figure::DoesNotExist;
        }
        let as_shares = |samples: &[Sample]| -> Vec<Sample> {
            samples.iter().map(|(time, value)| (*time, value / self.final_value)).collect()
        };
        let shares = as_shares(&self.up_to(until));
        let percent = |excess: f64| Figure::Is(if excess > NOISE { 100.0 * excess } else { 0.0 });
        let reaching =
            |level: f64| shares.windows(2).find(|pair| pair[1].1 >= level).map(|pair| passing(pair, level));
        match target {
            Target::Step(Step::Overshoot) => {
                percent(shares.iter().map(|(_, share)| share - 1.0).fold(0.0, f64::max))
            }
            Target::Step(Step::Undershoot) => {
                percent(shares.iter().map(|(_, share)| -share).fold(0.0, f64::max))
            }
            Target::Step(Step::RiseTime) => match reaching(0.1).zip(reaching(0.9)) {
                Some((from, to)) => Figure::Is(if to - from < self.instant { 0.0 } else { to - from }),
                None => Figure::NotReached,
            },
            // A response that only passes through the band has not settled, so all of it counts here.
            Target::Step(Step::SettlingTime) => {
                let whole = as_shares(&self.up_to(until.max(self.end())));
                let is_out = |share: f64| (share - 1.0).abs() > BAND;
                let entry = whole
                    .windows(2)
                    .rfind(|pair| is_out(pair[0].1))
                    .filter(|_| !is_out(whole[whole.len() - 1].1));
                let time = entry.map(|pair| passing(pair, 1.0 + BAND.copysign(pair[0].1 - 1.0)));
                let time = time.map(|time| if time < self.instant { 0.0 } else { time });
                time.filter(|time| *time <= until).map_or(Figure::NotReached, Figure::Is)
            }
            Target::Iae | Target::Step(Step::LoadPeak) | Target::Measure(_) => Figure::DoesNotExist,
        }
    }

    /// The integral of the size of the response less a level, up to a time.
    pub(crate) fn integral(&self, level: f64, until: f64) -> f64 {
        areas(&self.up_to(until), level)[1]
    }

    /// The largest size up to a time.
    pub(crate) fn largest_size(&self, until: f64) -> f64 {
        self.up_to(until).iter().map(|(_, value)| value.abs()).fold(0.0, f64::max)
    }

    /// The value and the time at which the response is furthest in the direction of its final value, or
    /// from 0 if that is 0. One that never passes its final value has that for a peak, and no time.
    pub(crate) fn peak(&self, until: f64) -> [Figure; 2] {
        if self.final_value == 0.0 {
            return self.furthest(f64::abs, until);
        }
        self.furthest(|value| value * self.final_value.signum(), until)
    }

    /// When the response is largest in size.
    pub(crate) fn time_of_largest_size(&self, until: f64) -> Figure {
        self.furthest(f64::abs, until)[1]
    }

    fn furthest(&self, height: impl Fn(f64) -> f64, until: f64) -> [Figure; 2] {
        let highest = self.samples.iter().map(|(_, value)| height(*value)).fold(0.0, f64::max);
        if highest <= height(self.final_value) + NOISE * self.size {
            return match self.has_ended {
                true => [Figure::Is(self.final_value), Figure::DoesNotExist],
                false => [Figure::NotReached; 2],
            };
        }
        // Of a flat top, the start counts.
        let place =
            self.samples.iter().position(|(_, value)| height(*value) >= highest * (1.0 - 1e-12)).unwrap_or(0);
        let (time, value) = self.samples[place];
        if time > until || place + 1 == self.samples.len() {
            return [Figure::NotReached; 2];
        }
        [Figure::Is(value), Figure::Is(self.time_of_top(place, &height))]
    }

    /// The vertex of the parabola through the highest sample and its neighbours, where the top is smooth.
    fn time_of_top(&self, place: usize, height: impl Fn(f64) -> f64) -> f64 {
        let (time, value) = self.samples[place];
        if time < self.instant {
            return 0.0;
        }
        if self.sampling.as_ref().is_some_and(|sampling| sampling.is_a_corner(time)) {
            return time;
        }
        let is_apart = |sample: &&Sample| (sample.0 - time).abs() > 1e-9 * time;
        let neighbours =
            self.samples[..place].iter().rfind(is_apart).zip(self.samples[place..].iter().find(is_apart));
        let Some((before, after)) = neighbours else { return time };
        let [(a, drop_a), (b, drop_b)] =
            [before, after].map(|(at, it)| (at - time, height(value) - height(*it)));
        let step = 0.5 * (drop_a * b * b - drop_b * a * a) / (drop_a * b - drop_b * a);
        if a < step && step < b { time + step } else { time }
    }
}
