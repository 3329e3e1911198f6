//! Follows a closed loop piece by piece, until it may be taken to be at rest.

use std::collections::BTreeSet;

use rug::Integer;

use super::collocation::{Coefficients, Collocation, value};
use crate::numeric::plain::root_exponents;
use crate::trusted::algebra::{Decimal, enclose_f64};
use crate::trusted::kernel::step::{Approximation, Equation, LAST_TICK, Time, Weights};
use crate::trusted::kernel::{Checked, Failure, Work};

/// A longer response would make a certificate of many megabytes.
const MOST_NUMBERS: usize = 400_000;
/// The loop's fastest time has about 2 to this power of ticks, where each delay is a whole number of them,
const TICKS_IF_EXACT: i32 = 14;
/// and otherwise to this.
const TICKS_IF_NOT: i32 = 28;
/// Delays count as multiples of one time if that is no shorter than the longest over this.
const MOST_DIVISIONS: u32 = 100_000_000;
/// A polynomial through fewer samples than these could swing between them.
const SHORTEST_RUN: i64 = 32;
/// Where in a piece its residuals are looked at.
const PROBES: [f64; 3] = [1e-9, 0.245, 0.665];
/// Polynomials of a low degree do for an error above this share of the response.
const ROUGH: f64 = 2e-5;

/// The ticks for [`Equation::clock`], and the length of a first piece in them.
fn ticks_for(equation: &Equation) -> (Decimal, i64) {
    if let Time::Sampled { .. } = equation.time {
        return (Decimal::of_units(1, 0), 1);
    }
    let sizes: Vec<_> = (0..=equation.order).map(|power| equation.size_in_delta(power)).collect();
    let fastest = root_exponents(&sizes).into_iter().max();
    let Some(longest) = equation.longest_delay() else {
        let digits = f64::from(fastest.unwrap_or(0) + TICKS_IF_EXACT) * std::f64::consts::LOG10_2;
        return (Decimal::of_units(1, digits.ceil() as i32), 1 << (TICKS_IF_EXACT - 2));
    };

    let mut divisions = Some(Integer::from(1));
    for term in equation.terms.iter().chain(equation.continuous_paths()) {
        let share = term.delay.over(longest).and_then(|share| share.rational());
        divisions = divisions.zip(share).map(|(so_far, share)| so_far.lcm(share.denom()));
    }
    let divisions = divisions.and_then(|it| it.to_u32()).filter(|it| *it <= MOST_DIVISIONS);
    let fineness = if divisions.is_some() { TICKS_IF_EXACT } else { TICKS_IF_NOT };
    let in_fastest_times =
        fastest.map_or(0.0, |it| f64::from(it) + libm::log2(enclose_f64(longest).middle()));
    let wanted = libm::exp2(in_fastest_times + f64::from(fineness));
    let mut count = i64::from(divisions.unwrap_or(1));
    while (count as f64) < wanted && count < LAST_TICK >> 10 {
        count *= 2;
    }
    (Decimal::of_units(count, 0), 1 << (fineness - 2))
}

struct Follower<'a> {
    equation: &'a Equation,
    pieces: Collocation,
    of_norms: Vec<f64>,
    of_supremum: f64,
    /// What the whole response may err by.
    allowed: f64,
    /// Later times at which a delayed copy of the step, or of an earlier corner, arrives.
    corners: BTreeSet<i64>,
}

impl Follower<'_> {
    /// Roughly what a piece adds to the error.
    fn error(&self, piece: &[Coefficients], length: i64) -> f64 {
        let pieces = &self.pieces;
        let order = pieces.order;
        let of_last = |share: f64, ticks: i64| {
            let weight = self.of_norms[order] * (ticks as f64 * pieces.tick).sqrt() + self.of_supremum;
            weight * pieces.last_residual(piece, pieces.nearest_share(share, length), length).abs()
        };
        let mut error: f64 = 0.0;
        for probe in PROBES {
            let share = pieces.nearest_share(probe, length);
            let links = (0..order)
                .map(|state| self.of_norms[state] * pieces.link_residual(piece, state, share, length).abs());
            error =
                error.max(links.sum::<f64>() * (length as f64 * pieces.tick).sqrt() + of_last(probe, length));
        }
        // The delayed copy of a short piece would slip between the probes.
        for echo in pieces.echoes.iter().filter(|echo| echo.lag > 0) {
            let from = pieces.now() - echo.lag;
            let first = pieces.breaks.partition_point(|tick| *tick <= from).saturating_sub(1);
            for ends in pieces.breaks[first..].windows(2).take_while(|ends| ends[0] < from + length) {
                let start = ends[0].max(from);
                let ticks = ends[1].min(from + length) - start;
                let share = ((start - from) as f64 + 0.1 * ticks as f64) / length as f64;
                error = error.max(of_last(share, ticks));
            }
        }
        if piece.iter().flatten().all(|it| it.is_finite()) { error } else { f64::INFINITY }
    }

    /// Roughly the error that comes of moving one state by 1 throughout a piece, which is felt for so many ticks.
    fn sensitivity(&self, state: usize, length: i64, felt_for: i64) -> f64 {
        let order = self.pieces.order;
        let root = (length as f64 * self.pieces.tick).sqrt();
        let of_last = self.of_norms[order] * (felt_for as f64 * self.pieces.tick).sqrt() + self.of_supremum;
        let of_its_rate = if state < order { self.of_norms[state] / root } else { 0.0 };
        let of_the_link_below = state.checked_sub(1).map_or(0.0, |below| self.of_norms[below] * root);
        of_last * self.equation.size_in_delta(state).high + of_its_rate + of_the_link_below
    }

    /// Roughly the error of taking the states to be at rest from this piece on.
    fn error_of_stopping(&self, piece: &[Coefficients], length: i64, longest_lag: i64) -> f64 {
        let mut error = 0.0;
        for (state, poly) in piece.iter().enumerate() {
            let at_rest = if state == 0 { self.equation.steady_state().middle() } else { 0.0 };
            let deviation =
                |share: f64| (value(poly, self.pieces.nearest_share(share, length)) - at_rest).abs();
            error +=
                self.sensitivity(state, length, length + longest_lag) * deviation(0.5).max(deviation(1.0));
        }
        error
    }

    /// A state's pieces without the digits that do not matter, which would only swell the certificate.
    fn shortened(&self, state: usize, lengths: &[i64]) -> Vec<Coefficients> {
        let slack = self.allowed / (20.0 * (self.pieces.order + 1) as f64 * (lengths.len() as f64).sqrt());
        let mut shortened = Vec::new();
        for (place, poly) in self.pieces.states[state].iter().enumerate() {
            // The start of a piece is the end of the one before.
            let touched = lengths[place.saturating_sub(1)..=place].iter();
            let sensitivity =
                touched.map(|length| self.sensitivity(state, *length, *length)).fold(0.0, f64::max);
            let mut poly: Coefficients = poly.iter().map(|it| to_within(*it, slack / sensitivity)).collect();
            if state < self.pieces.order {
                // The kernel works this one out.
                poly[1] = 0.0;
            }
            while poly.last() == Some(&0.0) {
                poly.pop();
            }
            shortened.push(poly);
        }
        shortened
    }

    /// The next piece that is accurate enough, its length, and its error as a share of what it may have.
    fn next_piece(&mut self, usual: &mut i64, work: &mut Work) -> Checked<(Vec<Coefficients>, i64, f64)> {
        let mut length = *usual;
        loop {
            if self.pieces.is_sampled && length < SHORTEST_RUN {
                length = 1;
            }
            work.spend(self.pieces.cost(length))?;
            if let Some(piece) = self.pieces.piece(length) {
                let share = 4.0 * self.error(&piece, length) / self.allowed;
                if share <= 1.0 || length == 1 {
                    return Ok((piece, length, share));
                }
            }
            let to_a_corner = self.corners.first().map(|corner| corner - self.pieces.now());
            length = match to_a_corner.filter(|ticks| *ticks < length) {
                Some(ticks) => ticks,
                None if length > 1 => {
                    *usual = 1 << (length - 1).ilog2();
                    *usual
                }
                None => return Err(Failure::Hypothesis("the loop cannot be simulated")),
            };
        }
    }

    fn run(&mut self, mut usual: i64, work: &mut Work) -> Checked<()> {
        let lags: Vec<i64> = self.pieces.echoes.iter().map(|echo| echo.lag).filter(|lag| *lag > 0).collect();
        let longest_lag = lags.iter().copied().max().unwrap_or(0);
        self.corners.extend(&lags);
        let mut numbers = 0;
        let mut last_moved = 0;
        loop {
            let (piece, length, share) = self.next_piece(&mut usual, work)?;
            let now = self.pieces.now() + length;
            numbers += piece.iter().map(Vec::len).sum::<usize>();
            if numbers > MOST_NUMBERS || now >= LAST_TICK / 4 {
                return Err(Failure::Budget);
            }
            let is_still = self.error_of_stopping(&piece, length, longest_lag) <= self.allowed / 4.0;
            self.pieces.accept(piece, length);
            if !is_still {
                last_moved = now;
            } else if now - last_moved >= longest_lag {
                return Ok(());
            }

            if self.corners.contains(&now) {
                self.corners.extend(lags.iter().map(|lag| now + lag));
            }
            self.corners = self.corners.split_off(&(now + 1));
            if self.pieces.is_sampled && usual < SHORTEST_RUN {
                usual = if now % 4 == 0 { SHORTEST_RUN } else { 1 };
            } else if length == usual && (share < 0.03 || length == 1) {
                usual *= 2;
            }
        }
    }
}

/// A short decimal near a number.
fn to_within(number: f64, slack: f64) -> f64 {
    if number.abs() <= slack {
        return 0.0;
    }
    let digits = libm::log10(number.abs() / slack).ceil().min(17.0) as usize;
    format!("{number:.digits$e}").parse().unwrap_or(number)
}

/// The size of the output that the states' own sizes suggest.
fn likely_size(equation: &Equation) -> f64 {
    let mut size = equation.size_in_output(0).high * equation.steady_state().abs().high;
    for state in 1..=equation.order {
        let largest = match equation.norms.get(state) {
            // sup v² ≤ 2·‖v‖·‖v′‖
            Some(norm) => norm.high.sqrt() * equation.norms[state - 1].high.sqrt(),
            None => 1.0 / equation.size_in_delta(state).high,
        };
        size += equation.size_in_output(state).high * largest;
    }
    size
}

/// States whose output errs by about this share of its size: its final value, if that is given.
pub(super) fn approximation(
    equation: &Equation,
    size: Option<f64>,
    accuracy: f64,
    work: &mut Work,
) -> Checked<Approximation> {
    let (ticks, first_length) = ticks_for(equation);
    let Weights { of_norms, of_supremum } = equation.weights()?;
    let mut follower = Follower {
        equation,
        pieces: Collocation::new(equation, &equation.clock(&ticks)?, accuracy > ROUGH),
        of_norms: of_norms.iter().map(|weight| weight.high).collect(),
        of_supremum: of_supremum.high,
        allowed: (accuracy * size.unwrap_or_else(|| likely_size(equation))).max(f64::MIN_POSITIVE),
        corners: BTreeSet::new(),
    };
    follower.run(first_length, work)?;
    let lengths: Vec<i64> = follower.pieces.breaks.windows(2).map(|ends| ends[1] - ends[0]).collect();
    let states = (0..=equation.order).map(|state| follower.shortened(state, &lengths)).collect();
    Ok(Approximation { ticks, lengths, states })
}
