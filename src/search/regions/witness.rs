//! Looking for a point at which one function is larger than another over a whole cell, in plain floating point.

use num_complex::Complex64;

use crate::numeric::plain::turn;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::regions::{Expansion, Place, Sampling, Unstable, Weights};

/// Free gains and tuned names together.
pub(super) const MOST_AXES: usize = 4;
/// How far right of the axis each row of points lies, as a share of its frequency.
const ROWS: [f64; 3] = [0.0, 0.3, 1.2];
/// The same for the first row of a test of stability, which says nothing on the axis itself.
const JUST_RIGHT: f64 = 1e-3;
const SECANT_STEPS: usize = 12;

/// For each weight, what it multiplies in the larger and in the smaller function.
type Sides = Vec<[Complex64; 2]>;

/// How near a point comes to ruling a cell out.
#[derive(Clone, Copy)]
pub(super) struct Score {
    /// The excess at the centre over what the cell can take from it. Above 1 the cell fails, and below −1 no
    /// part of it does.
    pub(super) value: f64,
    /// What each axis takes.
    pub(super) losses: [f64; MOST_AXES],
    pub(super) point: Complex64,
}

impl Score {
    pub(super) const NONE: Score =
        Score { value: f64::NEG_INFINITY, losses: [0.0; MOST_AXES], point: Complex64::ZERO };

    pub(super) fn or(self, other: Score) -> Score {
        if other.value > self.value { other } else { self }
    }
}

/// [`Weights`] by their middles and radii.
pub(super) struct PlainWeights {
    centre: Vec<f64>,
    slopes: Vec<Vec<f64>>,
    blurs: Vec<Vec<f64>>,
    /// The place of each weight whose blurs count, and their sum.
    blurred: Vec<(usize, f64)>,
}

impl PlainWeights {
    pub(super) fn new(weights: &Weights) -> Self {
        let each = |convert: fn(&Interval<f64>) -> f64| {
            weights.slopes.iter().map(|slopes| slopes.iter().map(convert).collect()).collect()
        };
        let centre: Vec<f64> = weights.centre.iter().map(Interval::middle).collect();
        let blurs: Vec<Vec<f64>> = each(|slope| slope.width() / 2.0);
        let mut blurred = Vec::new();
        for (place, weight) in centre.iter().enumerate() {
            let blur: f64 = blurs.iter().map(|blurs| blurs[place]).sum();
            if blur > 1e-12 * weight.abs() {
                blurred.push((place, blur));
            }
        }
        Self { centre, slopes: each(Interval::middle), blurs, blurred }
    }

    /// The excess at the centre, over a size that is smooth in the frequency.
    fn excess(&self, sides: &Sides) -> f64 {
        let [larger, smaller] = weighted(&self.centre, sides);
        (larger.norm_sqr() - smaller.norm_sqr()) / self.size(sides)
    }

    /// The smaller function's squared size at the centre, over that of its parts.
    fn cancellation(&self, sides: &Sides) -> f64 {
        weighted(&self.centre, sides)[1].norm_sqr() / self.size(sides)
    }

    fn size(&self, sides: &Sides) -> f64 {
        self.centre.iter().zip(sides).map(|(weight, side)| weight * weight * side[1].norm_sqr()).sum()
    }

    /// As the kernel bounds it.
    fn score(&self, sides: &Sides, point: Complex64) -> Score {
        let centre = weighted(&self.centre, sides);
        let mut slopes = [[Complex64::ZERO; 2]; MOST_AXES];
        let mut losses = [0.0; MOST_AXES];
        let excess = form(&centre, &centre);
        for axis in 0..self.slopes.len() {
            slopes[axis] = weighted(&self.slopes[axis], sides);
            losses[axis] += 2.0 * form(&slopes[axis], &centre).abs();
            losses[axis] += (-excess.signum() * form(&slopes[axis], &slopes[axis])).max(0.0);
            for earlier in 0..axis {
                let mixed = form(&slopes[axis], &slopes[earlier]).abs();
                losses[axis] += mixed;
                losses[earlier] += mixed;
            }
        }
        for &(place, blur) in &self.blurred {
            let side = &sides[place];
            let of_slopes: f64 =
                slopes[..self.slopes.len()].iter().map(|slope| form(side, slope).abs()).sum();
            let effect = 2.0 * (form(side, &centre).abs() + of_slopes) + blur * form(side, side).abs();
            for (loss, blurs) in losses.iter_mut().zip(&self.blurs) {
                *loss += blurs[place] * effect;
            }
        }
        let value = excess / (losses.iter().sum::<f64>() + 1e-13 * self.size(sides));
        if value.is_nan() { Score::NONE } else { Score { value, losses, point } }
    }

    /// The smaller function alone, at a real point: its sign, and how surely the cell keeps that.
    fn sign_at(&self, sides: &Sides, point: Complex64) -> (i32, Score) {
        let centre = weighted(&self.centre, sides)[1].re;
        let mut losses = [0.0; MOST_AXES];
        for ((loss, slopes), blurs) in losses.iter_mut().zip(&self.slopes).zip(&self.blurs) {
            let blur: f64 = blurs.iter().zip(sides).map(|(blur, side)| blur * side[1].re.abs()).sum();
            *loss = weighted(slopes, sides)[1].re.abs() + blur;
        }
        let value = centre.abs() / (losses.iter().sum::<f64>() + 1e-12 * centre.abs());
        (if centre > 0.0 { 1 } else { -1 }, Score { value, losses, point })
    }
}

fn weighted(weights: &[f64], sides: &Sides) -> [Complex64; 2] {
    let mut sums = [Complex64::ZERO; 2];
    for (weight, side) in weights.iter().zip(sides) {
        sums[0] += side[0] * weight;
        sums[1] += side[1] * weight;
    }
    sums
}

/// Re(a·conj a′ − b·conj b′).
fn form([a, b]: &[Complex64; 2], [c, d]: &[Complex64; 2]) -> f64 {
    a.re * c.re + a.im * c.im - b.re * d.re - b.im * d.im
}

/// A term of one part of one function.
struct PlainTerm {
    part: usize,
    function: usize,
    coefficients: Vec<f64>,
}

/// How a test of stability takes its two sides from one function.
#[derive(Clone, Copy)]
pub(super) struct Mirror {
    turn: Complex64,
    longest_delay: f64,
    /// The real part of a point's image, as a share of its own: −1 or 0.
    image: f64,
}

/// The two sides of a test, and their values on a grid of points.
pub(super) struct Witnesses {
    parts: usize,
    by_delay: Vec<(f64, Vec<PlainTerm>)>,
    mirror: Option<Mirror>,
    /// For a sampled loop: its period, and what is taken from s.
    sampling: Option<[f64; 2]>,
    /// The frequencies that a point may have.
    band: [f64; 2],
    /// By ascending frequency. The last row is the real axis, if points may leave the imaginary one.
    rows: Vec<Vec<(Complex64, Sides)>>,
}

impl Witnesses {
    pub(super) fn of_instability(claim: &Unstable, image: f64, frequencies: &[f64]) -> Self {
        let turn = Complex64::new(claim.turn.re.middle(), claim.turn.im.middle());
        let mirror = Mirror { turn, longest_delay: claim.longest_delay, image };
        Self::new(&claim.expansion, Some(mirror), &Place::Right, frequencies)
    }

    pub(super) fn new(
        expansion: &Expansion,
        mirror: Option<Mirror>,
        place: &Place,
        frequencies: &[f64],
    ) -> Self {
        let mut by_delay: Vec<(f64, Vec<PlainTerm>)> = Vec::new();
        for (part, functions) in expansion.parts.iter().enumerate() {
            for (function, response) in functions.iter().enumerate() {
                for (delay, poly) in &response.0 {
                    let term = PlainTerm {
                        part,
                        function,
                        coefficients: poly.coefficients().iter().map(Interval::middle).collect(),
                    };
                    match by_delay.iter_mut().find(|(known, _)| *known == delay.middle()) {
                        Some((_, terms)) => terms.push(term),
                        None => by_delay.push((delay.middle(), vec![term])),
                    }
                }
            }
        }
        let pace = 1.0 / by_delay.iter().map(|(delay, _)| *delay).fold(0.0, f64::max);
        let mut rows: Vec<Vec<Complex64>> = Vec::new();
        let mut band = [0.0, f64::INFINITY];
        if let Place::Axis(allowed) = place {
            band = [allowed.low.max(0.0), allowed.high];
            let inside = frequencies.iter().copied().filter(|omega| band[0] < *omega && *omega < band[1]);
            let all = [band[0]].into_iter().chain(inside).chain([band[1]]).filter(|omega| omega.is_finite());
            rows.push(all.map(|omega| Complex64::new(0.0, omega)).collect());
        } else {
            for (row, share) in ROWS.into_iter().enumerate() {
                let share = if mirror.is_some() { share.max(JUST_RIGHT) } else { share };
                let point = |omega: &f64| Complex64::new(share * omega.min(4.0 * pace), *omega);
                rows.push(frequencies.iter().step_by(row + 1).map(point).collect());
            }
            let real = frequencies.iter().step_by(2).filter(|sigma| **sigma < 60.0 * pace);
            rows.push(real.map(|sigma| Complex64::new(*sigma, 0.0)).collect());
        }
        let sampling =
            expansion.sampling.as_ref().map(|Sampling { period, shift }| [period.middle(), shift.middle()]);
        let mut witnesses =
            Self { sampling, parts: expansion.parts.len(), by_delay, mirror, band, rows: Vec::new() };
        witnesses.rows = rows
            .iter()
            .map(|row| row.iter().map(|point| (*point, witnesses.sides(*point))).collect())
            .collect();
        witnesses
    }

    pub(super) fn has_a_delay(&self) -> bool {
        self.by_delay.iter().any(|(delay, _)| *delay > 0.0)
    }

    /// Roughly the operations in looking at one cell.
    pub(super) fn cost(&self) -> usize {
        (600 + self.rows.iter().map(Vec::len).sum::<usize>()) * self.parts
    }

    /// Adds the values at s to the first `parts` places. With a mirror, it adds those at the image to as many more.
    fn add_values(&self, s: Complex64, values: &mut Sides) {
        // A point and its image have one frequency, and so share their turns.
        let image = self.mirror.map(|mirror| mirror.image * s.re);
        let reals = [s.re, image.unwrap_or(0.0)];
        let places = reals.map(|re| match self.sampling {
            Some([period, shift]) => {
                (re - shift, turn(s.im * period) * libm::exp((re - shift) * period) - 1.0)
            }
            None => (re, Complex64::new(re, s.im)),
        });
        for (delay, terms) in &self.by_delay {
            let turned = (*delay != 0.0).then(|| turn(-delay * s.im));
            for (values, (re, variable)) in values.chunks_mut(self.parts.max(1)).zip(places) {
                let factor = turned.map(|turned| turned * libm::exp(-delay * re));
                for PlainTerm { part, function, coefficients } in terms {
                    let Some((lead, lower)) = coefficients.split_last() else { continue };
                    let value = lower.iter().rev().fold(Complex64::from(lead), |sum, c| sum * variable + c);
                    values[*part][*function] += factor.map_or(value, |factor| value * factor);
                }
            }
        }
    }

    /// Overwrites `sides`, so that a climb allocates only once.
    fn write_sides(&self, s: Complex64, sides: &mut Sides) {
        let copies = if self.mirror.is_some() { 2 } else { 1 };
        sides.clear();
        sides.resize(copies * self.parts, [Complex64::ZERO; 2]);
        self.add_values(s, sides);
        if let Some(Mirror { turn, longest_delay, image }) = self.mirror {
            let decay = libm::exp(-longest_delay * s.re * (1.0 - image) / 2.0);
            let (own, images) = sides.split_at_mut(self.parts);
            for (side, image) in own.iter_mut().zip(images) {
                *side = [(image[0] + image[1] * turn) * decay, side[0] + side[1] * turn];
            }
        }
        sides.truncate(self.parts);
    }

    fn sides(&self, s: Complex64) -> Sides {
        let mut sides = Sides::new();
        self.write_sides(s, &mut sides);
        sides
    }

    /// Improves a point along its ray from 0, and then away from the axis, until it rules the cell out.
    pub(super) fn climb(&self, weights: &PlainWeights, start: Complex64, mut step: f64) -> Score {
        let mut sides = Sides::new();
        let mut score_at = |point: Complex64| {
            let point = Complex64::new(point.re, point.im.clamp(self.band[0], self.band[1]));
            self.write_sides(point, &mut sides);
            weights.score(&sides, point)
        };
        let mut best = score_at(start);
        for _ in 0..12 {
            if best.value > 1.0 && best.value < 1e6 || step < 2e-3 {
                break;
            }
            let below = score_at(best.point * libm::exp(-step));
            let above = score_at(best.point * libm::exp(step));
            if below.or(above).value > best.value {
                best = below.or(above);
                continue;
            }
            // The top of the parabola through the three.
            let bend = 2.0 * best.value - below.value - above.value;
            let shift = 0.5 * step * (above.value - below.value) / bend;
            if shift.is_finite() {
                best = best.or(score_at(best.point * libm::exp(shift)));
            }
            step /= 5.0;
        }
        let may_leave = self.rows.len() > 1 && best.point.im > 0.0;
        if may_leave && (0.1..1.0).contains(&best.value) {
            let Complex64 { re, im } = best.point;
            for further in [(2.0 * re).max(0.03 * im), 0.5 * re] {
                best = best.or(score_at(Complex64::new(further, im)));
            }
        }
        best
    }

    /// The best point from all over the grid.
    pub(super) fn search(&self, weights: &PlainWeights) -> Score {
        let mut best = Score::NONE;
        // The highest hills of the excess: two of the first row, and one of the others.
        let mut hills = [(f64::NEG_INFINITY, Complex64::ZERO, 0.0); 3];
        for (place, row) in self.rows.iter().enumerate() {
            let excesses: Vec<f64> = row.iter().map(|(_, sides)| weights.excess(sides)).collect();
            for (k, (point, sides)) in row.iter().enumerate() {
                if excesses[k] > 0.0 {
                    best = best.or(weights.score(sides, *point));
                }
                if k == 0 || k + 1 == row.len() || excesses[k] < excesses[k - 1].max(excesses[k + 1]) {
                    continue;
                }
                let hill = (
                    excesses[k],
                    *point,
                    0.25 * libm::log(row[k + 1].0.norm() / row[k - 1].0.norm()).min(2.0),
                );
                let slots = if place == 0 { &mut hills[..2] } else { &mut hills[2..] };
                if let Some(slot) = slots.iter().position(|known| hill.0 > known.0) {
                    slots[slot..].rotate_right(1);
                    slots[slot] = hill;
                }
            }
        }
        if best.value > 0.0 {
            return if best.value > 1.0 { best } else { self.climb(weights, best.point, 0.15) };
        }
        for (excess, point, step) in hills {
            if excess > f64::NEG_INFINITY {
                best = best.or(self.climb(weights, point, step));
            }
        }
        best
    }

    /// The score near a root of the smaller function right of the axis, which the secant method looks for from
    /// where that function is least.
    pub(super) fn near_a_root(&self, weights: &PlainWeights) -> Score {
        let Some(rows) = self.rows.get(1..ROWS.len()) else { return Score::NONE };
        let depth = |(_, sides): &&(Complex64, Sides)| weights.cancellation(sides);
        let Some((start, _)) = rows.iter().flatten().min_by(|a, b| depth(a).total_cmp(&depth(b))) else {
            return Score::NONE;
        };
        let value = |s: Complex64| weighted(&weights.centre, &self.sides(s))[1];
        let mut last = (start * 1.01, value(start * 1.01));
        let mut point = *start;
        for _ in 0..SECANT_STEPS {
            let here = value(point);
            let step = here * (point - last.0) / (last.1 - here);
            last = (point, here);
            point += step * (0.4 * point.norm() / step.norm()).min(1.0);
            if !point.is_finite() || point.re <= 0.0 {
                return Score::NONE;
            }
            if step.norm() < 1e-2 * point.re {
                break;
            }
        }
        self.climb(weights, Complex64::new(point.re, point.im.abs()), 0.05)
    }

    /// The best point of the grid as it stands. If even that scores below −1, no part of the cell fails.
    pub(super) fn survey(&self, weights: &PlainWeights) -> Score {
        let scores = self.rows[0].iter().map(|(point, sides)| weights.score(sides, *point));
        scores.fold(Score::NONE, Score::or)
    }

    /// Climbs from all over the grid, for a cell whose centre is known to fail.
    pub(super) fn search_hard(&self, weights: &PlainWeights) -> Score {
        let starts = self.rows.iter().flatten();
        starts.map(|(point, _)| self.climb(weights, *point, 0.1)).fold(Score::NONE, Score::or)
    }

    /// The best real point at which f has the other sign than at 0.
    pub(super) fn sign_change(&self, weights: &PlainWeights, at_zero: &Interval<f64>) -> Score {
        let mut best = Score::NONE;
        for (point, sides) in self.rows.last().into_iter().flatten() {
            let (sign, score) = weights.sign_at(sides, *point);
            if at_zero.signed(sign).high <= 0.0 {
                best = best.or(score);
            }
        }
        best
    }
}
