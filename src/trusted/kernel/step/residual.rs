//! What an approximate solution leaves over in the closed loop's equations, and so how far it can be from the true one.

use serde::{Deserialize, Serialize};

use super::Double;
use super::equation::{Clock, Equation, Time};
use super::signal::{LAST_TICK, Lag, Local, Segment, Signal, breaks_of, sum_on, ticks};
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Poly, Ring};
use crate::trusted::kernel::{Checked, Work, require};

const MOST_COEFFICIENTS: usize = 16;

/// Any numbers will do. The better they solve the equation, the smaller the error that is proved.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Approximation {
    /// As [`Equation::clock`] takes them.
    pub(crate) ticks: Decimal,
    /// In ticks, for each piece.
    pub(crate) lengths: Vec<i64>,
    /// For each state and each piece, a polynomial in the share of the piece that has passed.
    pub(crate) states: Vec<Vec<Vec<f64>>>,
}

struct Norms {
    /// The root of the integral of the square or, in a sampled loop, of its sum.
    of_squares: Double,
    supremum: Double,
}

impl Approximation {
    /// The states. Each ends at its final value, and each but the last starts at 0 and has no jump.
    pub(super) fn states(&self, equation: &Equation, work: &mut Work) -> Checked<Vec<Signal>> {
        require(self.states.len() == equation.order + 1, "the response lacks a state")?;
        require(!self.lengths.is_empty(), "the response has no pieces")?;
        let mut breaks = vec![0];
        let mut end = 0;
        for length in &self.lengths {
            require(0 < *length && *length < LAST_TICK - end, "a piece has no length, or ends too late")?;
            end += length;
            breaks.push(end);
        }

        let mut states = Vec::new();
        for (place, given) in self.states.iter().enumerate() {
            require(given.len() == self.lengths.len(), "a state lacks a piece")?;
            let mut pieces = Vec::new();
            for coefficients in given {
                let is_usable =
                    coefficients.len() <= MOST_COEFFICIENTS && coefficients.iter().all(|c| c.is_finite());
                require(is_usable, "a piece's degree is too high, or a number is not finite")?;
                work.spend(20 * coefficients.len() + 20)?;
                pieces.push(Poly::new(coefficients.iter().map(|c| Interval::exactly(*c)).collect()));
            }
            let after = if place == 0 { equation.steady_state() } else { Interval::whole(0) };
            if place < equation.order {
                pieces = joined(&pieces, &after);
            }
            states.push(Signal { breaks: breaks.clone(), pieces, after });
        }
        Ok(states)
    }
}

/// The pieces with their first two coefficients changed, so that they run from 0 to the final value without a jump.
fn joined(pieces: &[Poly<Double>], final_value: &Double) -> Vec<Poly<Double>> {
    let mut joined = Vec::new();
    let mut start = Interval::whole(0);
    for (place, piece) in pieces.iter().enumerate() {
        let end = pieces.get(place + 1).map_or(final_value.clone(), |next| next.coefficient(0));
        let higher = piece.lowered(2);
        let slope = &end - &start - higher.at(&Interval::whole(1));
        joined.push(Poly::new([&[start, slope], higher.coefficients()].concat()));
        start = end;
    }
    joined
}

/// The derivative of a state without jumps or, in a sampled loop, its forward difference.
fn rate(state: &Signal, time: &Time, clock: &Clock) -> Signal {
    let mut pieces = Vec::new();
    for (place, piece) in state.pieces.iter().enumerate() {
        let one_tick = Interval::whole(1) / state.length_of(place);
        pieces.push(match time {
            Time::Continuous => piece.derivative().scaled(&(one_tick / &clock.tick)),
            Time::Sampled { .. } => piece.shifted(&one_tick) - piece,
        });
    }
    Signal { breaks: state.breaks.clone(), pieces, after: Interval::whole(0) }
}

/// The mean of p² from −1 to 1.
fn mean_square(poly: &Poly<Double>) -> Double {
    let mut mean = Interval::whole(0);
    for (power, coefficient) in (poly * poly).coefficients().iter().enumerate().step_by(2) {
        mean = mean + coefficient / Interval::whole(power as i32 + 1);
    }
    mean.abs()
}

/// Bounds the norms of a sum of delayed signals, which algebra shows to be 0 once every signal is constant.
fn norms(parts: &[(Signal, Lag)], time: &Time, clock: &Clock, work: &mut Work) -> Checked<Norms> {
    let mut squares = Interval::whole(0);
    let mut highest_square = Interval::whole(0);
    for pair in breaks_of(parts).windows(2) {
        let last = match time {
            Time::Continuous => pair[1],
            Time::Sampled { .. } => pair[1] - 1,
        };
        let segment = Segment { start: pair[0], last, end: pair[1] };
        let Local { poly: residual, is_one_polynomial } = sum_on(parts, &segment);
        work.spend((parts.len() + 2) * (residual.degree() + 5).pow(2))?;

        // Nikolskii's inequality: sup p² ≤ (degree + 1)²·mean of p².
        let mean = mean_square(&residual);
        let highest = &mean * Interval::whole(residual.degree() as i32 + 1).square();
        let length = ticks(segment.end - segment.start);
        squares = squares
            + match time {
                Time::Continuous if is_one_polynomial => mean * length * &clock.tick,
                Time::Continuous => &highest * length * &clock.tick,
                Time::Sampled { .. } => &highest * length,
            };
        highest_square = highest_square.max(&highest);
    }
    Ok(Norms { of_squares: squares.abs().root(2), supremum: highest_square.abs().root(2) })
}

/// A bound, for all time, on the distance between the true output and the one that these states give.
///
/// Proof: docs/theory/step.md#the-error.
pub(super) fn error(
    equation: &Equation,
    clock: &Clock,
    states: &[Signal],
    work: &mut Work,
) -> Checked<Double> {
    let weights = equation.weights()?;
    let time = &equation.time;
    let mut error = Interval::whole(0);

    // Qⱼ = rate of vⱼ − vⱼ₊₁
    for (pair, weight) in states.windows(2).zip(&weights.of_norms) {
        let parts = [(rate(&pair[0], time, clock), Lag::NONE), (pair[1].negated(), Lag::NONE)];
        error = error + weight * norms(&parts, time, clock, work)?.of_squares;
    }

    // Qₙ = Σ dᵢ·vᵢ − unit step
    let mut parts = vec![(Signal::step_to(Interval::whole(-1)), Lag::NONE)];
    for (term, lag) in equation.terms.iter().zip(&clock.lags) {
        work.spend(MOST_COEFFICIENTS * states.len() * states[0].pieces.len())?;
        parts.push((Signal::combined(&term.poly, states), *lag));
    }
    let last = norms(&parts, time, clock, work)?;
    error = error + &weights.of_norms[equation.order] * last.of_squares + weights.of_supremum * last.supremum;
    require(error.is_bounded(), "the error of the response has no bound")?;
    Ok(error.either_sign())
}
