//! One piece of the states: polynomials that solve the closed loop's equations at Radau's nodes.
//!
//! The method is implicit, so neither a fast pole nor a short delay limits the length of a piece.

use std::collections::HashMap;

use nalgebra::{DMatrix, DVector, Dyn, LU};

use crate::trusted::kernel::step::{Clock, Equation, Time};

/// Radau's nodes, for polynomials of this many degrees.
const FOUR_NODES: [f64; 4] = [0.088_587_959_512_7, 0.409_466_864_440_7, 0.787_659_461_760_8, 1.0];
const SEVEN_NODES: [f64; 7] = [
    0.029_316_427_16,
    0.148_078_599_668,
    0.336_984_690_281,
    0.558_671_518_772,
    0.769_233_862_03,
    0.926_945_671_32,
    1.0,
];

/// A polynomial in the share of its piece that has passed, from the constant up.
pub(super) type Coefficients = Vec<f64>;

pub(super) fn value(poly: &[f64], share: f64) -> f64 {
    poly.iter().rev().fold(0.0, |sum, coefficient| sum * share + coefficient)
}

/// A term of δ, and what it has made of each piece so far.
pub(super) struct Echo {
    pub(super) lag: i64,
    coefficients: Vec<f64>,
    past: Vec<Coefficients>,
}

/// The equations of a piece of one length.
struct System {
    nodes: Vec<f64>,
    matrix: DMatrix<f64>,
    factors: LU<f64, Dyn, Dyn>,
    /// What the rows of the last equation were divided by.
    size: f64,
}

pub(super) struct Collocation {
    pub(super) is_sampled: bool,
    /// The unit of time of the states' rates is one tick times this.
    pub(super) tick: f64,
    pub(super) order: usize,
    pub(super) echoes: Vec<Echo>,
    /// The start of each piece so far, and then the end of the last.
    pub(super) breaks: Vec<i64>,
    /// For each state, its pieces so far.
    pub(super) states: Vec<Vec<Coefficients>>,
    nodes: &'static [f64],
    systems: HashMap<i64, System>,
}

impl Collocation {
    pub(super) fn new(equation: &Equation, clock: &Clock, is_rough: bool) -> Self {
        let is_sampled = matches!(equation.time, Time::Sampled { .. });
        let mut echoes = Vec::new();
        for (term, lag) in equation.terms.iter().zip(&clock.lags) {
            let coefficients = term.poly.coefficients().iter().map(|it| it.middle()).collect();
            echoes.push(Echo { lag: lag.least, coefficients, past: Vec::new() });
        }
        Self {
            is_sampled,
            tick: if is_sampled { 1.0 } else { clock.tick.middle() },
            order: equation.order,
            echoes,
            breaks: vec![0],
            states: vec![Vec::new(); equation.order + 1],
            nodes: if is_rough { &FOUR_NODES } else { &SEVEN_NODES },
            systems: HashMap::new(),
        }
    }

    pub(super) fn now(&self) -> i64 {
        self.breaks[self.breaks.len() - 1]
    }

    /// Roughly the operations in solving for a piece and checking it.
    pub(super) fn cost(&self, length: i64) -> usize {
        let unknowns = (self.order + 1) * if self.is_sampled && length == 1 { 1 } else { self.nodes.len() };
        let factoring = if self.systems.contains_key(&length) { 0 } else { unknowns.pow(3) / 6 };
        factoring + 2 * unknowns.pow(2) + 300 * (self.echoes.len() + 1)
    }

    /// A sampled loop has equations only at its samples.
    pub(super) fn nearest_share(&self, share: f64, length: i64) -> f64 {
        if self.is_sampled { (share * (length - 1) as f64).round() / length as f64 } else { share }
    }

    /// The rate of shareᵖᵒʷᵉʳ, in the piece's own time.
    fn rate_of_power(&self, power: usize, share: f64, length: i64) -> f64 {
        let next = if self.is_sampled { share + 1.0 / length as f64 } else { share };
        // (aᵖ − bᵖ)/(a − b), without the cancellation.
        let mut sum = 0.0;
        let mut of_share = 1.0;
        for _ in 0..power {
            sum = sum * next + of_share;
            of_share *= share;
        }
        sum
    }

    /// The share of the piece that an echo looks back to, if that is still within it.
    fn within_the_piece(&self, echo: &Echo, share: f64, length: i64) -> Option<f64> {
        let earlier = share - echo.lag as f64 / length as f64;
        // At its end a continuous piece looks at the end of an earlier one, and not at its own start.
        let is_within = if self.is_sampled { earlier > -0.5 / length as f64 } else { earlier > 0.0 };
        is_within.then_some(earlier)
    }

    fn forcing_by_the_past(&self, echo: &Echo, share: f64, length: i64) -> f64 {
        let mut into = share * length as f64;
        if self.is_sampled {
            into = into.round();
        }
        let start = self.now() - echo.lag;
        let has_started = |tick: &i64| {
            let ahead = (tick - start) as f64;
            ahead < into || (self.is_sampled && ahead == into)
        };
        let passed = self.breaks[..echo.past.len()].partition_point(has_started);
        let Some(piece) = passed.checked_sub(1) else { return 0.0 };
        let span = (self.breaks[piece + 1] - self.breaks[piece]) as f64;
        value(&echo.past[piece], ((start - self.breaks[piece]) as f64 + into) / span)
    }

    /// The unknowns are the coefficients of vᵢ·spanⁱ. The last state has a constant among them, and the others do not.
    fn system(&self, length: i64) -> System {
        let mut nodes: Vec<f64> = self.nodes.iter().map(|node| self.nearest_share(*node, length)).collect();
        nodes.dedup();
        let count = nodes.len();
        let span = length as f64 * self.tick;
        let power_of = |state: usize, place: usize| if state == self.order { place } else { place + 1 };
        let mut matrix = DMatrix::zeros((self.order + 1) * count, (self.order + 1) * count);
        for (row, node) in nodes.iter().enumerate() {
            for place in 0..count {
                for state in 0..self.order {
                    let next = -libm::pow(*node, power_of(state + 1, place) as f64);
                    matrix[(state * count + row, state * count + place)] =
                        self.rate_of_power(place + 1, *node, length);
                    matrix[(state * count + row, (state + 1) * count + place)] = next;
                }
                for echo in &self.echoes {
                    let Some(share) = self.within_the_piece(echo, *node, length) else { continue };
                    for (state, coefficient) in echo.coefficients.iter().enumerate() {
                        let entry = coefficient * libm::pow(share, power_of(state, place) as f64);
                        matrix[(self.order * count + row, state * count + place)] +=
                            entry / libm::pow(span, state as f64);
                    }
                }
            }
        }
        let mut last_rows = matrix.rows_mut(self.order * count, count);
        let size = last_rows.amax();
        last_rows /= size;
        System { nodes, factors: matrix.clone().lu(), matrix, size }
    }

    /// The next piece of each state, unless the equations are singular.
    pub(super) fn piece(&mut self, length: i64) -> Option<Vec<Coefficients>> {
        if !self.systems.contains_key(&length) {
            self.systems.insert(length, self.system(length));
        }
        let System { nodes, matrix, factors, size } = &self.systems[&length];
        let count = nodes.len();
        let span = length as f64 * self.tick;
        let mut starts: Vec<f64> =
            self.states.iter().map(|pieces| pieces.last().map_or(0.0, |last| value(last, 1.0))).collect();
        starts[self.order] = 0.0;

        let mut target = DVector::zeros(matrix.nrows());
        for (row, node) in nodes.iter().enumerate() {
            let mut scale = 1.0;
            for state in 0..self.order {
                scale *= span;
                target[state * count + row] = starts[state + 1] * scale;
            }
            let mut rest = 1.0;
            for echo in &self.echoes {
                rest -= match self.within_the_piece(echo, *node, length) {
                    Some(_) => echo.coefficients.iter().zip(&starts).map(|(a, b)| a * b).sum(),
                    None => self.forcing_by_the_past(echo, *node, length),
                };
            }
            target[self.order * count + row] = rest / size;
        }
        // One refinement makes each equation hold to the rounding of its own terms, which differ widely in size.
        let mut solution = factors.solve(&target)?;
        solution += factors.solve(&(&target - matrix * &solution))?;

        let mut piece = Vec::new();
        let mut scale = 1.0;
        for (state, unknowns) in solution.as_slice().chunks(count).enumerate() {
            let start = (state < self.order).then_some(starts[state]);
            piece.push(start.into_iter().chain(unknowns.iter().map(|it| it / scale)).collect());
            scale *= span;
        }
        Some(piece)
    }

    /// What a piece leaves over in the link from one state to the next.
    pub(super) fn link_residual(&self, piece: &[Coefficients], state: usize, share: f64, length: i64) -> f64 {
        let rates =
            piece[state].iter().enumerate().map(|(power, c)| c * self.rate_of_power(power, share, length));
        rates.sum::<f64>() / (length as f64 * self.tick) - value(&piece[state + 1], share)
    }

    /// What it leaves over in δ·v = 1.
    pub(super) fn last_residual(&self, piece: &[Coefficients], share: f64, length: i64) -> f64 {
        let mut sum = -1.0;
        for echo in &self.echoes {
            sum += match self.within_the_piece(echo, share, length) {
                Some(earlier) => {
                    echo.coefficients.iter().zip(piece).map(|(c, poly)| c * value(poly, earlier)).sum()
                }
                None => self.forcing_by_the_past(echo, share, length),
            };
        }
        sum
    }

    pub(super) fn accept(&mut self, piece: Vec<Coefficients>, length: i64) {
        for echo in &mut self.echoes {
            let mut sum = vec![0.0; piece[0].len()];
            for (coefficient, poly) in echo.coefficients.iter().zip(&piece) {
                for (total, part) in sum.iter_mut().zip(poly) {
                    *total += coefficient * part;
                }
            }
            echo.past.push(sum);
        }
        self.breaks.push(self.now() + length);
        for (pieces, poly) in self.states.iter_mut().zip(piece) {
            pieces.push(poly);
        }
    }
}
