//! A sampled loop's output, followed from sample to sample and between them.

use super::super::flow::Flow;
use super::circuit::Circuit;
use super::hold::Hold;
use super::record::Record;

/// The largest state whose flow is worth a matrix.
const LARGEST_STATE: usize = 150;
/// No leap is longer than this share of the time so far.
const LONGEST_LEAP: f64 = 1.0 / 512.0;
/// Roughly the operations in looking at one sample and recording it.
const COST_OF_LOOKING: u64 = 40;
const MOST_POINTS_IN_A_SAMPLE: u64 = 1_000_000;

/// What the output has done, beside its final value.
#[derive(Default)]
pub(super) struct Tally {
    /// The sums over the samples of the deviation and of its size.
    pub(super) signed: f64,
    pub(super) unsigned: f64,
    /// The largest deviation since this was last reset, between the samples too.
    pub(super) deviation: f64,
}

pub(super) struct Run {
    circuit: Circuit,
    pub(super) hold: Hold,
    pub(super) record: Record,
    pub(super) tally: Tally,
    /// The sample that the circuit ran last, and the output at it.
    pub(super) sample: f64,
    output: f64,
    /// The plant's values during the sample that is being looked at.
    values: Vec<f64>,
    period: f64,
    final_value: f64,
    pub(super) size_of_state: usize,
    cost_of_a_sample: u64,
    flow: Option<Flow>,
    /// The last leap was 2^level samples long.
    level: usize,
    pub(super) budget: u64,
}

impl Run {
    pub(super) fn new(
        mut circuit: Circuit,
        hold: Hold,
        record: Record,
        period: f64,
        final_value: f64,
        budget: u64,
    ) -> Self {
        circuit.step();
        Self {
            output: hold.output(circuit.held()),
            values: circuit.held().to_vec(),
            size_of_state: circuit.size(),
            cost_of_a_sample: circuit.cost() + COST_OF_LOOKING,
            circuit,
            hold,
            record,
            tally: Tally::default(),
            sample: 0.0,
            period,
            final_value,
            flow: None,
            level: 0,
            budget,
        }
    }

    fn spend(&mut self, cost: u64) -> Option<()> {
        self.budget = self.budget.saturating_sub(cost);
        (self.budget > 0).then_some(())
    }

    fn note(&mut self, share: f64, value: f64) {
        self.record.add(((self.sample + share) * self.period, value));
        self.tally.deviation = self.tally.deviation.max((value - self.final_value).abs());
    }

    /// Moves on by so many samples, over which the output goes straight to this value.
    fn arrive(&mut self, samples: f64, output: f64) {
        let sum = samples * (self.output - self.final_value) + (samples - 1.0) * (output - self.output) / 2.0;
        self.tally.signed += sum;
        self.tally.unsigned += sum.abs();
        self.sample += samples;
        self.output = output;
    }

    /// Follows one sample, and says whether the output was straight over it.
    fn step(&mut self) -> Option<bool> {
        self.spend(self.cost_of_a_sample)?;
        self.values.copy_from_slice(self.circuit.held());
        self.circuit.step();
        let next = self.hold.output(self.circuit.held());
        if !next.is_finite() {
            return None;
        }
        let is_straight = self.hold.ripple(&self.values, [self.output, next]) <= self.record.allowed;
        self.note(0.0, self.output);
        if !is_straight {
            let cost = self.hold.cost_of_a_point();
            let most = (self.budget / cost).min(MOST_POINTS_IN_A_SAMPLE) as usize;
            let points = self.hold.between(&self.values, self.record.allowed, most)?;
            self.spend(cost * points.len() as u64)?;
            for (share, value) in points {
                self.note(share, value);
            }
        }
        self.record.make_room()?;
        self.arrive(1.0, next);
        Some(is_straight)
    }

    /// Follows enough samples to show every mode, and gives how many more a straight line can stand for.
    fn survey(&mut self) -> Option<f64> {
        let mut is_straight = true;
        let mut bend: f64 = 0.0;
        let mut last_rise = None;
        for _ in 0..self.size_of_state.min(LARGEST_STATE) + 2 {
            let before = self.output;
            is_straight &= self.step()?;
            let rise = self.output - before;
            bend = bend.max((rise - last_rise.unwrap_or(rise)).abs());
            last_rise = Some(rise);
        }
        // A chord over n samples is bend·n²/8 from its arc.
        Some(if is_straight { (8.0 * self.record.allowed / bend).sqrt() } else { 0.0 })
    }

    /// Passes over at most so many samples at once, if that saves work.
    fn leap(&mut self, most: f64) -> Option<()> {
        let size = self.size_of_state as u64;
        // Leaps grow slowly, since the bend vanishes for a moment in every oscillation.
        self.level = (libm::log2(most) as usize).min(self.level + 1);
        let samples = libm::exp2(self.level as f64);
        if samples < size as f64 {
            return Some(());
        }
        let known = self.flow.as_ref().map_or(0, Flow::levels);
        self.spend(size * size + size.pow(3) * (self.level + 1).saturating_sub(known) as u64)?;
        self.note(0.0, self.output);
        let flow = self.flow.get_or_insert_with(|| self.circuit.flow());
        self.circuit.leap(flow, self.level);
        // One plain sample brings the plant's values up to date.
        self.circuit.step();
        self.arrive(samples + 1.0, self.hold.output(self.circuit.held()));
        Some(())
    }

    /// Goes on to this sample or a little further, unless the budget ends first or the numbers overflow.
    pub(super) fn advance_to(&mut self, end: f64) -> Option<()> {
        while self.sample < end {
            let straight = self.survey()?;
            if self.size_of_state <= LARGEST_STATE {
                self.leap(straight.min(LONGEST_LEAP * self.sample))?;
            }
        }
        Some(())
    }
}
