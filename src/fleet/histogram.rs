//! How a measure is spread over a fleet, in memory that does not grow with the fleet.

use std::collections::BTreeMap;

use crate::report::html::axis::{Axis, numeral, round_step};
use crate::report::html::plot::{Figure, Plot};
use crate::trusted::statement::text::page::plural;

const BARS: f64 = 36.0;
/// A value's sign, its exponent and this many bits of its mantissa name its cell.
const KEPT_BITS: u32 = 9;

#[derive(Clone, Default)]
pub(super) struct Histogram {
    /// For each narrow cell: its least value, and how many of its loops pass and do not.
    cells: BTreeMap<u64, (f64, [usize; 2])>,
    infinite: usize,
    missing: usize,
}

impl Histogram {
    pub(super) fn add(&mut self, value: Option<f64>, passes: bool) {
        match value {
            None => self.missing += 1,
            Some(value) if !value.is_finite() => self.infinite += 1,
            Some(value) => {
                let cell = value.to_bits() >> (f64::MANTISSA_DIGITS - 1 - KEPT_BITS);
                let (least, counts) = self.cells.entry(cell).or_insert((value, [0; 2]));
                *least = least.min(value);
                counts[usize::from(!passes)] += 1;
            }
        }
    }

    /// The values that the axis must hold. A few far ones would squeeze the rest into one bar.
    fn bulk(&self) -> Option<[f64; 2]> {
        let mut cells: Vec<_> = self.cells.values().map(|(value, [a, b])| (*value, a + b)).collect();
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: usize = cells.iter().map(|(_, count)| count).sum();
        let after = |skipped: usize| {
            let mut seen = 0;
            cells.iter().find_map(|(value, count)| {
                seen += count;
                (seen > skipped).then_some(*value)
            })
        };
        let (low, high) = (after(total / 20)?, after(total - 1 - total / 20)?);
        let is_near = |value: &f64| (2.0 * low - high..=2.0 * high - low).contains(value);
        let mut near = cells.iter().map(|(value, _)| *value).filter(is_near);
        Some([near.next().unwrap_or(low), near.next_back().unwrap_or(high)])
    }

    /// `bounds` are the required values, each with its name.
    pub(super) fn figure(&self, name: &str, bounds: &[(f64, String)]) -> Option<Figure> {
        // A measure that is zero for every loop, as a lower gain margin often is, has no spread to show.
        self.cells.values().find(|(value, _)| *value != 0.0)?;
        let x = Axis::around(name, self.bulk()?.into_iter().chain(bounds.iter().map(|(bound, _)| *bound)));
        let step = round_step((x.width() / BARS).max(x.high.abs().max(x.low.abs()) / 200.0));
        let x = Axis::between(name, (x.low / step).floor() * step, (x.high / step).ceil() * step);
        let (mut bars, mut beyond) = (BTreeMap::<i64, [usize; 2]>::new(), 0);
        for (value, [passing, others]) in self.cells.values() {
            if (x.low..x.high).contains(value) {
                let bar = bars.entry((value / step + 1e-9).floor() as i64).or_default();
                *bar = [bar[0] + passing, bar[1] + others];
            } else {
                beyond += passing + others;
            }
        }
        let tallest = bars.values().map(|[a, b]| a + b).max()? as f64;
        let mut plot = Plot::new(x, Axis::between("loops", 0.0, 1.08 * tallest).counting());
        for (place, [passing, others]) in bars {
            let (left, right) = (place as f64 * step, (place + 1) as f64 * step);
            let parts = [
                (
                    "proved-area",
                    if bounds.is_empty() { "loops" } else { "loops within this bound" },
                    0,
                    passing,
                ),
                ("failing", "loops past it", passing, passing + others),
            ];
            for (class, name, from, to) in parts.into_iter().filter(|(_, _, from, to)| from < to) {
                let (from, to) = (from as f64, to as f64);
                plot.area(class, name, &[(left, from), (right, from), (right, to), (left, to)]);
            }
        }
        bounds.iter().for_each(|(bound, name)| plot.vertical("limit", name, *bound));
        let left_out =
            [(beyond, "beyond the axis"), (self.infinite, "at ∞"), (self.missing, "without a value")];
        let left_out = left_out.into_iter().filter(|(count, _)| *count > 0);
        let left_out: Vec<_> =
            left_out.map(|(count, why)| format!("{} {why}", plural(count, "loop"))).collect();
        let left_out =
            if left_out.is_empty() { String::new() } else { format!(" Not drawn: {}.", left_out.join(", ")) };
        Some(
            plot.finish(name, format!("Proved values, counted in bars {} wide.{left_out}", numeral(step, 3))),
        )
    }
}
