//! A continuous plant and sensor between a hold and a sampler.
//!
//! A sample is cut into parts wherever a delayed input changes or an output is read. Over each part the inputs are
//! constant, so they join the state, and a matrix exponential gives the flow exactly. The plant and the sensor share
//! one state: a second copy of an unstable plant would drift away from the first.

use super::super::flow::Flow;
use super::block::{Block, Tap, dot};
use super::equation::observer_form;
use crate::numeric::plain::polynomial_roots;
use crate::trusted::algebra::{Number, Quasi, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Transfer;

/// Shares of a sample that are closer than this are the same instant.
const SAME: f64 = 1e-13;
/// Where the output is held against a straight line. No oscillation is at rest at both of these shares of a sample.
const PROBES: [f64; 2] = [0.381_966, 0.854_102];
/// A part can be halved so often, beyond the time of the fastest mode.
const HALVINGS: f64 = 24.0;

/// A delay, in samples.
#[derive(Clone, Copy)]
struct Delay {
    whole: usize,
    fraction: f64,
}

impl Delay {
    fn new(delay: &Number, period: &Number) -> Option<Self> {
        let samples = delay.over(period)?;
        let nearest = enclose_f64(&samples).middle().round();
        let rest = enclose_f64(&(samples - Number::whole(nearest as i32))).middle();
        if rest < -SAME {
            return Some(Self { whole: (nearest as usize).checked_sub(1)?, fraction: 1.0 + rest });
        }
        Some(Self { whole: nearest as usize, fraction: if rest > SAME { rest } else { 0.0 } })
    }

    /// The lag and the share of a sample at which a signal is read, to have it this late at a sample.
    fn reading(self) -> (usize, f64) {
        if self.fraction == 0.0 { (self.whole, 0.0) } else { (self.whole + 1, 1.0 - self.fraction) }
    }
}

fn terms(function: &Quasi, period: &Number) -> Option<(Vec<Delay>, Vec<Vec<f64>>)> {
    let mut delays = Vec::new();
    let mut polynomials = Vec::new();
    for term in function.terms() {
        delays.push(Delay::new(&term.delay, period)?);
        polynomials.push(term.poly.coefficients().iter().map(|it| enclose_f64(it).middle()).collect());
    }
    Some((delays, polynomials))
}

/// The plant and the sensor as one system, over the sensor's state, the plant's state and the plant's inputs.
struct Joined {
    matrix: Vec<Vec<f64>>,
    output: Vec<f64>,
    /// One for each term of the sensor, before its delay.
    readings: Vec<Vec<f64>>,
}

impl Joined {
    fn new(plant: (&[f64], &[Vec<f64>]), sensor: (&[f64], &[Vec<f64>])) -> Self {
        let order = sensor.0.len() - 1;
        let (plant_change, plant_output) = observer_form(plant.0, plant.1);
        let widened = |row: &[f64]| [&vec![0.0; order], row].concat();
        let output = widened(&plant_output);

        // The transpose of the observer form has one input and many outputs.
        let (change, direct) = observer_form(sensor.0, sensor.1);
        let transposed = |column: usize| {
            let mut row: Vec<f64> = output.iter().map(|it| it * direct[column]).collect();
            for (entry, source) in row.iter_mut().zip(&change) {
                *entry = source[column];
            }
            row
        };
        let mut matrix: Vec<_> = (0..order).map(transposed).collect();
        matrix.extend(plant_change.iter().map(|row| widened(row)));
        matrix.resize(output.len(), vec![0.0; output.len()]);
        let readings = (order..direct.len()).map(transposed).collect();
        Self { matrix, output, readings }
    }
}

/// A part of a sample, from one share of it to another. Its length is the flow's step of that level.
struct Part {
    from: f64,
    to: f64,
    flow: Flow,
    level: usize,
}

pub(super) struct Hold {
    order: usize,
    delays: Vec<Delay>,
    parts: Vec<Part>,
    output: Vec<f64>,
    /// The share of a sample in which the fastest oscillation turns by a radian.
    radian: f64,
    /// Rows that give the plant's output from a block's values: at the sample, and at each probe.
    at_the_sample: Vec<f64>,
    probes: Vec<(f64, Vec<f64>)>,
    /// The shares of a sample at which the output can have a corner or a jump.
    pub(super) corners: Vec<f64>,
}

impl Hold {
    /// The hold, and the block from its input to the sensor's samples.
    pub(super) fn new(plant: &Transfer, sensor: &Transfer, period: &Number) -> Option<(Self, Block)> {
        let (delays, above) = terms(&plant.numerator, period)?;
        let (sensor_delays, sensor_above) = terms(&sensor.numerator, period)?;
        let below = terms(&plant.denominator, period)?.1.pop()?;
        let sensor_below = terms(&sensor.denominator, period)?.1.pop()?;
        let Joined { matrix, output, readings } =
            Joined::new((&below, &above), (&sensor_below, &sensor_above));

        let period = enclose_f64(period).middle();
        let poles = [polynomial_roots(&below), polynomial_roots(&sensor_below)].concat();
        let pace = period * poles.iter().map(|pole| pole.l1_norm()).fold(0.0, f64::max);
        let turning = period * poles.iter().map(|pole| pole.im.abs()).fold(0.0, f64::max);
        let level = (HALVINGS + libm::log2(pace).clamp(0.0, 200.0)) as usize;

        let mut cuts = vec![0.0, 1.0];
        cuts.extend(PROBES);
        cuts.extend(delays.iter().map(|delay| delay.fraction));
        cuts.extend(sensor_delays.iter().map(|delay| delay.reading().1));
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| *later - *earlier < SAME);
        let part = |ends: &[f64]| {
            let shortest = period * (ends[1] - ends[0]) / libm::exp2(level as f64);
            Part { from: ends[0], to: ends[1], flow: Flow::new(&matrix, shortest), level }
        };
        let is_abrupt = |(_, numerator): &(&Delay, &Vec<f64>)| numerator.len() + 1 >= below.len();
        let mut hold = Self {
            order: matrix.len() - delays.len(),
            corners: delays.iter().zip(&above).filter(is_abrupt).map(|(delay, _)| delay.fraction).collect(),
            delays,
            parts: cuts.windows(2).map(part).collect(),
            output: output.clone(),
            radian: 1.0 / turning,
            at_the_sample: Vec::new(),
            probes: Vec::new(),
        };
        hold.at_the_sample = hold.row(&output, 0.0);
        hold.probes = PROBES.map(|share| (share, hold.row(&output, share))).into();
        let block = hold.block(&sensor_delays, &readings);
        Some((hold, block))
    }

    /// Its values are the state, and then for each delay the input before and after its fraction.
    fn block(&mut self, sensor_delays: &[Delay], readings: &[Vec<f64>]) -> Block {
        let taps =
            self.delays.iter().flat_map(|delay| [Tap::Input(delay.whole + 1), Tap::Input(delay.whole)]);
        let taps = taps.collect();
        let ends = self.columns(1.0);
        let next = (0..self.order).map(|place| ends.iter().map(|end| end[place]).collect()).collect();
        let mut parts = Vec::new();
        for (delay, reading) in sensor_delays.iter().zip(readings) {
            let (lag, share) = delay.reading();
            parts.push((lag, self.row(reading, share)));
        }
        Block::new(taps, next, parts)
    }

    /// Sets the inputs in a state to what they are from this share of the sample on.
    fn apply(&self, values: &[f64], share: f64, state: &mut Vec<f64>) {
        state.truncate(self.order);
        for (delay, pair) in self.delays.iter().zip(values[self.order..].chunks(2)) {
            state.push(if share + SAME >= delay.fraction { pair[1] } else { pair[0] });
        }
    }

    /// The state at a cut, for each of a block's values alone.
    fn columns(&mut self, share: f64) -> Vec<Vec<f64>> {
        let count = self.order + 2 * self.delays.len();
        let mut columns = Vec::new();
        for place in 0..count {
            let mut values = vec![0.0; count];
            values[place] = 1.0;
            let mut state = values.clone();
            for k in 0..self.parts.partition_point(|part| part.from + SAME < share) {
                self.apply(&values, self.parts[k].from, &mut state);
                let part = &mut self.parts[k];
                state = part.flow.advance(&state, part.level);
            }
            self.apply(&values, share, &mut state);
            columns.push(state);
        }
        columns
    }

    fn row(&mut self, output: &[f64], share: f64) -> Vec<f64> {
        self.columns(share).iter().map(|state| dot(output, state)).collect()
    }

    /// The plant's output at the start of the sample that has these values.
    pub(super) fn output(&self, values: &[f64]) -> f64 {
        dot(&self.at_the_sample, values)
    }

    /// About how far the output strays, in that sample, from the straight line between its ends.
    pub(super) fn ripple(&self, values: &[f64], [start, end]: [f64; 2]) -> f64 {
        let mut ripple: f64 = 0.0;
        for (share, row) in &self.probes {
            ripple = ripple.max((dot(row, values) - start - share * (end - start)).abs());
        }
        ripple
    }

    /// Shares of that sample and the output at them, so close that straight lines err by no more than `allowed`.
    /// There are none if that takes more than `most`.
    pub(super) fn between(&mut self, values: &[f64], allowed: f64, most: usize) -> Option<Vec<(f64, f64)>> {
        let mut points = Vec::new();
        let mut state = values.to_vec();
        for k in 0..self.parts.len() {
            self.apply(values, self.parts[k].from, &mut state);
            let part = &mut self.parts[k];
            let mut left = (part.from, dot(&self.output, &state));
            points.push(left);
            // The right ends of the pieces that are still to be followed, the nearest last.
            let mut pending = vec![(part.to, part.level, part.flow.advance(&state, part.level))];
            while let Some((share, level, end)) = pending.pop() {
                let right = (share, dot(&self.output, &end));
                if level > 0 {
                    let halfway = part.flow.advance(&state, level - 1);
                    let middle = ((left.0 + share) / 2.0, dot(&self.output, &halfway));
                    let is_bent = (middle.1 - (left.1 + right.1) / 2.0).abs() > allowed;
                    if is_bent || share - left.0 > self.radian {
                        pending.extend([(share, level - 1, end), (middle.0, level - 1, halfway)]);
                        continue;
                    }
                    points.push(middle);
                }
                points.push(right);
                if points.len() > most {
                    return None;
                }
                left = right;
                state = end;
            }
        }
        Some(points)
    }

    /// Roughly the operations in one point between the samples.
    pub(super) fn cost_of_a_point(&self) -> u64 {
        (60 + self.output.len().pow(2)) as u64
    }
}
