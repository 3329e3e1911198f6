//! A linear system from samples to samples, with its state.

use std::collections::VecDeque;

pub(super) fn dot(row: &[f64], values: &[f64]) -> f64 {
    let mut sum = 0.0;
    for k in 0..row.len() {
        sum += row[k] * values[k];
    }
    sum
}

/// The last few values of a signal, the newest first.
struct History(VecDeque<f64>);

impl History {
    fn new(length: usize) -> Self {
        Self(vec![0.0; length].into())
    }

    fn push(&mut self, value: f64) {
        if self.0.pop_back().is_some() {
            self.0.push_front(value);
        }
    }
}

/// A signal that drives a block, with its lag in samples.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tap {
    Input(usize),
    /// The lag is at least 1.
    Output(usize),
}

pub(super) struct Block {
    /// The state, and then the value of each tap. Every row below is applied to these.
    pub(super) values: Vec<f64>,
    /// The values as they were during the last sample.
    pub(super) last: Vec<f64>,
    taps: Vec<Tap>,
    /// A row for each part of the next state.
    next: Vec<Vec<f64>>,
    /// The output is the sum of these rows, each as late as its history is long.
    parts: Vec<(Vec<f64>, History)>,
    inputs: History,
    outputs: History,
    /// The share of the input that is in the output of the same sample.
    pub(super) through: f64,
    /// The rest of that output.
    pub(super) free: f64,
}

impl Block {
    /// At rest. Each part of the output has its lag.
    pub(super) fn new(taps: Vec<Tap>, next: Vec<Vec<f64>>, parts: Vec<(usize, Vec<f64>)>) -> Self {
        let mut input_lag = 0;
        let mut output_lag = 0;
        let mut through = 0.0;
        for (place, tap) in (next.len()..).zip(&taps) {
            match *tap {
                Tap::Input(0) => {
                    through +=
                        parts.iter().filter(|(lag, _)| *lag == 0).map(|(_, row)| row[place]).sum::<f64>();
                }
                Tap::Input(lag) => input_lag = input_lag.max(lag),
                Tap::Output(lag) => output_lag = output_lag.max(lag),
            }
        }
        let values = vec![0.0; next.len() + taps.len()];
        Self {
            last: values.clone(),
            values,
            taps,
            next,
            parts: parts.into_iter().map(|(lag, row)| (row, History::new(lag))).collect(),
            inputs: History::new(input_lag),
            outputs: History::new(output_lag),
            through,
            free: 0.0,
        }
    }

    /// Starts a sample, whose input is not known yet.
    pub(super) fn prepare(&mut self) {
        for (value, tap) in self.values[self.next.len()..].iter_mut().zip(&self.taps) {
            *value = match *tap {
                Tap::Input(0) => 0.0,
                Tap::Input(lag) => self.inputs.0[lag - 1],
                Tap::Output(lag) => self.outputs.0[lag - 1],
            };
        }
        self.free = 0.0;
        for (row, history) in &self.parts {
            self.free += history.0.back().copied().unwrap_or_else(|| dot(row, &self.values));
        }
    }

    /// Ends the sample, and gives its output.
    pub(super) fn finish(&mut self, input: f64) -> f64 {
        for (value, tap) in self.values[self.next.len()..].iter_mut().zip(&self.taps) {
            if *tap == Tap::Input(0) {
                *value = input;
            }
        }
        std::mem::swap(&mut self.values, &mut self.last);
        for (value, row) in self.values.iter_mut().zip(&self.next) {
            *value = dot(row, &self.last);
        }
        for (row, history) in &mut self.parts {
            if !history.0.is_empty() {
                history.push(dot(row, &self.last));
            }
        }
        let output = self.free + self.through * input;
        self.inputs.push(input);
        self.outputs.push(output);
        output
    }

    /// All that it remembers from one sample to the next.
    pub(super) fn memory(&mut self) -> impl Iterator<Item = &mut f64> {
        let parts = self.parts.iter_mut().flat_map(|(_, history)| &mut history.0);
        self.values[..self.next.len()]
            .iter_mut()
            .chain(&mut self.inputs.0)
            .chain(&mut self.outputs.0)
            .chain(parts)
    }

    /// Roughly the operations in one sample.
    pub(super) fn cost(&self) -> u64 {
        (15 + self.values.len() * (self.next.len() + self.parts.len())) as u64
    }
}
