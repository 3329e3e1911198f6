//! The method of steps, with the true delays.
//!
//! The output of B/δ obeys P·y = Σ Bⱼ·r(t − τⱼ) − Σ Qₖ·y(t − Lₖ). Over one step each delayed signal is
//! a quartic, and the flow of 1/P under such inputs is exact, so stiffness does not limit the step. Steps
//! shrink wherever a quartic fits badly, which is how the jumps of a neutral loop are found.

use super::Care;
use super::flow::Flow;
use super::trace::{Nodes, Piece, Trace, quartic};
use crate::numeric::plain::{Plain, frequencies};

/// A delayed copy of the step or of the output, and its share in the output at once.
struct Input {
    delay: f64,
    is_output: bool,
    through: f64,
}

/// The response of a stable B/δ to a unit step, as far as it has been followed.
pub(super) struct Stepper {
    order: usize,
    inputs: Vec<Input>,
    flow: Flow,
    shortest: f64,
    pub(super) trace: Trace,
    /// The error that a step may make.
    pub(super) allowed: f64,
    /// No step is longer than a share of this time, or of the time so far if that is more.
    opening: f64,
    share: f64,
    pub(super) time: f64,
    state: Vec<f64>,
    level: usize,
    /// Roughly the operations that the steps may still take, in the units of the kernel's budget.
    pub(super) budget: u64,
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

    fn cost_of_an_attempt(&self) -> u64 {
        let states = (self.order + 5 * self.inputs.len()) as u64;
        100 + 100 * self.inputs.len() as u64 + states * states * 2 / 3
    }

    /// The output over a step, the state after it, and the worst misfit of an input.
    fn attempt(&mut self, start: f64, state: &[f64], level: usize) -> (Nodes, Vec<f64>, f64) {
        let quarter = self.shortest * libm::exp2(level as f64);
        self.budget = self.budget.saturating_sub(self.cost_of_an_attempt());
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
pub(super) fn shortest_quarter(delta: &Plain, until: Option<f64>) -> f64 {
    let fastest = delta.scales().into_iter().fold(0.0, f64::max);
    let beside_the_fastest = (1e-8 / fastest).min(until.map_or(f64::INFINITY, |until| 1e-9 * until));
    // Time itself must still advance by it where the jumps come.
    beside_the_fastest.max(1e-13 * delta.longest_delay())
}

/// What errors are measured against: the size of the response, or of its final value if that is far less.
pub(super) fn size_of_response(above: &Plain, delta: &Plain) -> f64 {
    let sizes = frequencies(delta, 1)
        .into_iter()
        .map(|omega| above.on_axis(omega).norm() / delta.on_axis(omega).norm());
    let swing = sizes.fold(0.0, f64::max);
    let final_size = (above.on_axis(0.0).re / delta.on_axis(0.0).re).abs();
    // Terms that cancel at s = 0 leave rounding noise, which is no final value.
    if final_size > 1e-9 * swing { swing.min(3.0 * final_size) } else { swing }
}

impl Stepper {
    /// At time 0. δ's first term is undelayed. The steps resolve the time `until`, if there is one.
    pub(super) fn new(
        above: &Plain,
        delta: &Plain,
        until: Option<f64>,
        care: Care,
        budget: u64,
    ) -> Option<Self> {
        let ((_, principal), delayed) = delta.0.split_first()?;
        let fed_back: Vec<_> = delayed
            .iter()
            .map(|(delay, poly)| (*delay, poly.iter().map(|c| -c).collect::<Vec<_>>()))
            .collect();
        let terms = || above.0.iter().chain(&fed_back);
        let (matrix, through) = system(principal, &terms().map(|(_, poly)| &poly[..]).collect::<Vec<_>>());
        let inputs = terms().zip(through).enumerate().map(|(k, ((delay, _), through))| Input {
            delay: *delay,
            is_output: k >= above.0.len(),
            through,
        });
        let shortest = shortest_quarter(delta, until);
        let opening = (1.0 / delta.scales().into_iter().fold(0.0, f64::max)).max(delta.longest_delay());
        let (accuracy, share) = match care {
            Care::Full => (3e-8, 1.0 / 64.0),
            Care::Rough => (3e-6, 1.0 / 4.0),
        };
        Some(Self {
            order: principal.len() - 1,
            inputs: inputs.collect(),
            flow: Flow::new(&matrix, shortest),
            shortest,
            trace: Trace::default(),
            allowed: accuracy * size_of_response(above, delta),
            opening: opening.min(until.unwrap_or(f64::INFINITY)),
            share,
            time: 0.0,
            state: vec![0.0; principal.len() - 1],
            level: 16,
            // The flow takes a product of matrices for each length of step.
            budget: budget.saturating_sub(matrix.len().pow(3) as u64),
        })
    }

    /// Steps on to this time, unless the budget ends first or the numbers overflow.
    pub(super) fn advance_to(&mut self, end: f64) -> Option<()> {
        while self.time < end {
            if self.budget == 0 || !self.state.iter().all(|x| x.is_finite()) {
                return None;
            }
            let longest = self.share * self.time.max(self.opening);
            self.level = self.level.min(libm::log2(longest / 4.0 / self.shortest) as usize);
            let Some((after, error)) = self.step(self.time, &self.state.clone(), self.level) else {
                self.level = self.level.checked_sub(1)?;
                continue;
            };
            self.state = after;
            self.time += 4.0 * self.shortest * libm::exp2(self.level as f64);
            let has_room = |room: &&f64| error * **room < self.allowed || (self.level == 0 && **room < 100.0);
            self.level += [30.0, 1e4, 1e7].iter().filter(has_room).count();
        }
        Some(())
    }
}
