//! The method of steps, with the true delays.
//!
//! The output of B/δ obeys P·y = Σ Bⱼ·r(t − τⱼ) − Σ Qₖ·y(t − Lₖ). Over one step each delayed signal is
//! a quartic, and the flow of 1/P under such inputs is exact, so stiffness does not limit the step. Steps
//! shrink wherever a quartic fits badly, which is how the jumps of a neutral loop are found.

use super::flow::Flow;
use super::trace::{Nodes, Piece, Trace, quartic};
use crate::search::plain::{Plain, frequencies};

/// A delayed copy of the step or of the output, and its share in the output at once.
struct Input {
    delay: f64,
    is_output: bool,
    through: f64,
}

struct Stepper {
    order: usize,
    inputs: Vec<Input>,
    flow: Flow,
    shortest: f64,
    trace: Trace,
    /// The error that a step may make.
    allowed: f64,
}

/// 1/P in observer form, followed by five states for each input: its value and its derivatives.
fn system(principal: &[f64], numerators: &[&[f64]]) -> (Vec<Vec<f64>>, Vec<f64>) {
    let (order, lead) = (principal.len() - 1, principal[principal.len() - 1]);
    let mut matrix = vec![vec![0.0; order + 5 * numerators.len()]; order + 5 * numerators.len()];
    let through: Vec<_> =
        numerators.iter().map(|numerator| numerator.get(order).map_or(0.0, |top| top / lead)).collect();
    for (power, row) in matrix.iter_mut().enumerate().take(order) {
        row[order - 1] = -principal[power] / lead;
        if power > 0 {
            row[power - 1] = 1.0;
        }
        for (input, numerator) in numerators.iter().enumerate() {
            row[order + 5 * input] =
                (numerator.get(power).unwrap_or(&0.0) - through[input] * principal[power]) / lead;
        }
    }
    (0..5 * numerators.len()).filter(|k| k % 5 < 4).for_each(|k| matrix[order + k][order + k + 1] = 1.0);
    (matrix, through)
}

impl Stepper {
    fn signal(&self, input: &Input, time: f64) -> f64 {
        if input.is_output { self.trace.at(time - input.delay) } else { f64::from(time >= input.delay) }
    }

    /// How far a fitted input is from the earlier pieces that it spans, which may be far shorter.
    fn misfit(&self, input: &Input, fit: &Piece) -> f64 {
        let (from, to) = (fit.start - input.delay, fit.start + fit.length - input.delay);
        let spanned = self
            .trace
            .0
            .iter()
            .skip(self.trace.piece_at(from))
            .take_while(|piece| input.is_output && piece.start < to);
        let times = spanned
            .map(|piece| piece.start + piece.length * 0.37)
            .filter(|time| from < *time && *time < to)
            .map(|time| time + input.delay);
        times
            .chain([fit.start + 0.13 * fit.length])
            .map(|time| (fit.at(time) - self.signal(input, time)).abs())
            .fold(0.0, f64::max)
    }

    /// The output over a step, the state after it, and the worst misfit of an input.
    fn attempt(&mut self, start: f64, state: &[f64], level: usize) -> (Nodes, Vec<f64>, f64) {
        let quarter = self.shortest * libm::exp2(level as f64);
        let (mut state, mut misfit) = (state[..self.order].to_vec(), 0.0f64);
        for input in &self.inputs {
            let nodes: Nodes = std::array::from_fn(|k| self.signal(input, start + quarter * k as f64));
            // At the shortest step only a jump is left, and a straight line does not overshoot it.
            let coefficients = if level == 0 {
                [nodes[0], (nodes[4] - nodes[0]) / 4.0, 0.0, 0.0, 0.0]
            } else {
                quartic(nodes)
            };
            misfit = misfit.max(
                self.misfit(input, &Piece { start, length: 4.0 * quarter, coefficients })
                    * if input.is_output { 1.0 } else { 1e6 * self.allowed },
            );
            state.extend(
                coefficients
                    .iter()
                    .zip([1.0, 1.0, 2.0, 6.0, 24.0])
                    .zip(0..)
                    .map(|((c, factorial), k)| c * factorial / libm::pow(quarter, f64::from(k))),
            );
        }
        let nodes = std::array::from_fn(|k| {
            if k > 0 {
                state = self.flow.advance(&state, level);
            }
            let direct: f64 = self
                .inputs
                .iter()
                .enumerate()
                .map(|(k, input)| input.through * state[self.order + 5 * k])
                .sum();
            direct + self.order.checked_sub(1).map_or(0.0, |last| state[last])
        });
        (nodes, state, misfit)
    }

    /// Adds a piece and returns the state after it with its error, unless the step is too long.
    fn step(&mut self, start: f64, state: &[f64], level: usize) -> Option<(Vec<f64>, f64)> {
        let length = 4.0 * self.shortest * libm::exp2(level as f64);
        let feeds_itself = self.inputs.iter().any(|input| input.is_output && input.delay < length);
        let so_far = self.trace.0.last().map_or(0.0, |last| last.at(start));
        self.trace.0.push(Piece { start, length, coefficients: [so_far, 0.0, 0.0, 0.0, 0.0] });
        let (newest, mut last) = (self.trace.0.len() - 1, [so_far; 5]);
        // A step longer than a delay needs its own output, so it is repeated until that settles.
        for _ in 0..40 {
            let (nodes, after, misfit) = self.attempt(start, state, level);
            let coefficients = if level == 0 {
                [nodes[0], (nodes[4] - nodes[0]) / 4.0, 0.0, 0.0, 0.0]
            } else {
                quartic(nodes)
            };
            self.trace.0[newest].coefficients = coefficients;
            let change = nodes.iter().zip(last).map(|(new, old)| (new - old).abs()).fold(0.0, f64::max);
            if !feeds_itself || change < 0.1 * self.allowed {
                let error = misfit.max(coefficients[4].abs());
                if error <= self.allowed || level == 0 {
                    return Some((after, error));
                }
                break;
            }
            last = nodes;
        }
        self.trace.0.pop();
        None
    }
}

/// A quarter of the step that a jump is spread over.
pub(super) fn shortest_quarter(delta: &Plain, until: f64) -> f64 {
    let fastest = delta.scales().into_iter().fold(0.0, f64::max);
    (until * 1e-9).min(1e-6 / fastest).max(until * 1e-14)
}

/// The response of a stable B/δ to a unit step, with errors of about `accuracy` of its size.
/// δ's first term is undelayed. There is none if it takes more than `most_steps`.
pub(super) fn respond(
    above: &Plain,
    delta: &Plain,
    until: f64,
    accuracy: f64,
    most_steps: usize,
) -> Option<Trace> {
    let ((_, principal), delayed) = delta.0.split_first()?;
    let fed_back: Vec<_> =
        delayed.iter().map(|(delay, poly)| (*delay, poly.iter().map(|c| -c).collect::<Vec<_>>())).collect();
    let terms = || above.0.iter().chain(&fed_back);
    let (matrix, through) = system(principal, &terms().map(|(_, poly)| &poly[..]).collect::<Vec<_>>());
    let inputs = terms().zip(through).enumerate().map(|(k, ((delay, _), through))| Input {
        delay: *delay,
        is_output: k >= above.0.len(),
        through,
    });
    let sizes = frequencies(delta, 1)
        .into_iter()
        .map(|omega| (above.on_axis(omega).norm_sqr() / delta.on_axis(omega).norm_sqr()).sqrt());
    let shortest = shortest_quarter(delta, until);
    // Figures are shares of the final value, so a huge swing does not loosen the accuracy.
    let final_size = (above.on_axis(0.0).re / delta.on_axis(0.0).re).abs();
    let swing = sizes.fold(0.0, f64::max);
    // Terms that cancel at s = 0 leave rounding noise, which is no final value.
    let allowed = accuracy * if final_size > 1e-9 * swing { swing.min(3.0 * final_size) } else { swing };
    let mut stepper = Stepper {
        order: principal.len() - 1,
        inputs: inputs.collect(),
        flow: Flow::new(&matrix, shortest),
        shortest,
        trace: Trace::default(),
        allowed,
    };
    let highest = libm::log2(until / 200.0 / shortest) as usize;
    let (mut time, mut state, mut level) = (0.0, vec![0.0f64; stepper.order], highest.saturating_sub(6));
    for _ in 0..most_steps / (1 + matrix.len().pow(2) / 400) {
        if time >= until {
            return state.iter().all(|x| x.is_finite()).then_some(stepper.trace);
        }
        match stepper.step(time, &state, level) {
            Some((after, error)) => {
                (time, state) = (time + 4.0 * shortest * libm::exp2(level as f64), after);
                level = highest.min(
                    level
                        + [30.0, 1e4, 1e7]
                            .iter()
                            .filter(|room| error * **room < allowed || level == 0 && **room < 100.0)
                            .count(),
                );
            }
            None => level = level.checked_sub(1)?,
        }
    }
    None
}
