//! All time in slices, each with an enclosure of the response on it. Where they are cut is only a choice.

use super::Double;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::{Checked, Work};

/// Where a slice is cut. A round share would land on the jumps, which come at round times.
const CUT: f64 = 0.4731;
/// A slice is not cut below this share of its time,
const NARROWEST: f64 = 1e-12;
/// nor before this share of the response's duration.
const EARLIEST: f64 = 1e-20;
/// A cut must gain this share of the enclosure's width at a single time.
const SHARE_OF_THE_WIDTH: f64 = 1.0 / 32.0;

/// Encloses one response, or many at once.
pub(crate) trait Tube {
    /// Holds each response at each of these times.
    fn over(&self, times: &Double) -> Double;

    /// Choosing: a positive time after which little happens,
    fn duration(&self) -> f64;

    /// and a change in the response that is too small to look for.
    fn grain(&self) -> f64;

    /// Roughly the operations in one enclosure.
    fn cost(&self) -> usize;
}

pub(super) struct Slice {
    pub(super) times: Double,
    pub(super) values: Double,
    /// Whether it is known that cutting it would not pay.
    is_fine: bool,
}

/// They ascend, and cover every time from 0 on.
pub(super) struct Slices<'a> {
    tube: &'a dyn Tube,
    pub(super) all: Vec<Slice>,
}

impl<'a> Slices<'a> {
    pub(super) fn new(tube: &'a dyn Tube) -> Self {
        let mut slices = Self { tube, all: Vec::new() };
        slices.push(0.0, f64::INFINITY);
        slices
    }

    fn push(&mut self, from: f64, to: f64) {
        let times = Interval::new(from, to);
        self.all.push(Slice { values: self.tube.over(&times), times, is_fine: false });
    }

    /// Cuts each slice that matters in two, where that pays, and says whether any was cut.
    pub(super) fn cut(&mut self, matters: impl Fn(&Slice) -> bool, work: &mut Work) -> Checked<bool> {
        let count = self.all.len();
        work.spend(count)?;
        for slice in std::mem::take(&mut self.all) {
            if slice.is_fine || !matters(&slice) {
                self.all.push(slice);
                continue;
            }
            work.spend(3 * self.tube.cost())?;
            match self.place_to_cut(&slice) {
                Some(middle) => {
                    self.push(slice.times.low, middle);
                    self.push(middle, slice.times.high);
                }
                None => self.all.push(Slice { is_fine: true, ..slice }),
            }
        }
        Ok(self.all.len() > count)
    }

    fn place_to_cut(&self, Slice { times, values, .. }: &Slice) -> Option<f64> {
        let duration = self.tube.duration();
        let middle =
            if times.is_bounded() { times.low + CUT * times.width() } else { duration.max(times.low) / CUT };
        let is_long = middle > (1.0 + NARROWEST) * times.low && middle > EARLIEST * duration;
        if !(is_long && middle < times.high) {
            return None;
        }
        let at_one_time = self.tube.over(&Interval::exactly(middle));
        let to_gain = f64::max(values.high - at_one_time.high, at_one_time.low - values.low);
        let is_worth_it = to_gain > self.tube.grain() && to_gain > SHARE_OF_THE_WIDTH * at_one_time.width();
        if is_worth_it { Some(middle) } else { None }
    }
}
