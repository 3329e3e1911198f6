//! The blocks of a sampled loop, joined and driven by a step.

use super::super::flow::Flow;
use super::block::Block;
use super::equation;
use super::hold::Hold;
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Discrete, Entry, SampledLoop, Transfer};

pub(super) struct Circuit {
    /// In the order of the signal, from the error to the measurement.
    blocks: Vec<Block>,
    /// From the setpoint to what its weights add to the controller's output, if they are not 1.
    bypass: Vec<Block>,
    /// The block to whose input a load, or the output of the bypass, is added.
    loaded: usize,
    /// The block of the continuous plant.
    held: usize,
    entry: Entry,
    height: f64,
}

fn blocks_of(system: &Discrete, factor: &[Poly; 2], period: &Number) -> Option<Vec<Block>> {
    let mut blocks = Vec::new();
    let is_one = factor[0] == factor[1] && system.in_z.numerator == system.in_z.denominator;
    if !is_one {
        blocks.push(equation::block(&system.in_z, factor)?);
    }
    for transfer in &system.held {
        blocks.push(Hold::new(transfer, &Transfer::one(), period)?.1);
    }
    Some(blocks)
}

impl Circuit {
    /// The loop at rest and its continuous part, unless a block needs a future sample.
    pub(super) fn new(feedback: &SampledLoop, entry: Entry) -> Option<(Self, Hold)> {
        let period = &feedback.period;
        let one = [Poly::whole(1), Poly::whole(1)];
        let mut blocks = blocks_of(&feedback.factor, &feedback.form(), period)?;
        let loaded = blocks.len();
        let [numerator, denominator] = feedback.form();
        let added = feedback.setpoint_numerator() - numerator;
        let mut bypass = Vec::new();
        if entry == Entry::Setpoint && !added.is_zero() {
            bypass.push(equation::block(&feedback.factor.in_z, &[added, denominator])?);
            let held_parts = Discrete { held: feedback.factor.held.clone(), ..Discrete::one() };
            bypass.extend(blocks_of(&held_parts, &one, period)?);
        }
        blocks.extend(blocks_of(&feedback.plant_in_z, &one, period)?);
        let held = blocks.len();
        let (hold, block) = Hold::new(&feedback.plant_in_s, &feedback.sensor_in_s, period)?;
        blocks.push(block);
        blocks.extend(blocks_of(&feedback.sensor_in_z, &one, period)?);
        Some((Self { blocks, bypass, loaded, held, entry, height: 1.0 }, hold))
    }

    /// Runs one sample.
    pub(super) fn step(&mut self) {
        let (setpoint, mut load) = match self.entry {
            Entry::Setpoint => (self.height, 0.0),
            Entry::Load => (0.0, self.height),
        };
        if !self.bypass.is_empty() {
            load = setpoint;
            for block in &mut self.bypass {
                block.prepare();
                load = block.finish(load);
            }
        }
        // The measurement is free + through·error, since a sample sees the input of the same instant.
        let mut free = 0.0;
        let mut through = 1.0;
        for (place, block) in self.blocks.iter_mut().enumerate() {
            if place == self.loaded {
                free += load;
            }
            block.prepare();
            free = block.free + block.through * free;
            through *= block.through;
        }
        let mut signal = (setpoint - free) / (1.0 + through);
        for (place, block) in self.blocks.iter_mut().enumerate() {
            if place == self.loaded {
                signal += load;
            }
            signal = block.finish(signal);
        }
    }

    /// The values of the continuous plant's block during the last sample.
    pub(super) fn held(&self) -> &[f64] {
        &self.blocks[self.held].last
    }

    pub(super) fn cost(&self) -> u64 {
        self.blocks.iter().chain(&self.bypass).map(Block::cost).sum()
    }

    fn memory(&mut self) -> impl Iterator<Item = &mut f64> {
        self.blocks.iter_mut().chain(&mut self.bypass).flat_map(Block::memory).chain([&mut self.height])
    }

    /// The count of numbers in the state. No mode can hide from the samples for longer than that.
    pub(super) fn size(&mut self) -> usize {
        self.memory().count()
    }

    fn state(&mut self) -> Vec<f64> {
        self.memory().map(|value| *value).collect()
    }

    fn restore(&mut self, state: &[f64]) {
        for (value, saved) in self.memory().zip(state) {
            *value = *saved;
        }
    }

    /// The flow of the whole state, whose shortest step is one sample.
    pub(super) fn flow(&mut self) -> Flow {
        let saved = self.state();
        let mut change = vec![Vec::new(); saved.len()];
        for place in 0..saved.len() {
            let mut unit = vec![0.0; saved.len()];
            unit[place] = 1.0;
            self.restore(&unit);
            self.step();
            for ((row, after), before) in change.iter_mut().zip(self.state()).zip(unit) {
                row.push(after - before);
            }
        }
        self.restore(&saved);
        Flow::of_step(change)
    }

    /// Runs 2^level samples at once.
    pub(super) fn leap(&mut self, flow: &mut Flow, level: usize) {
        let state = flow.advance(&self.state(), level);
        self.restore(&state);
    }
}
