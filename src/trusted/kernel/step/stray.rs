//! How far the response of a plant in a cell can stray from the interpolation between those at the cell's corners.

use super::Double;
use super::bands::{Band, Bands, size_over};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Poly, Real, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::boxes::ResponseEnclosure;
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::Transfer;

/// Choosing: the band that reaches ∞ is cut until it adds no more than this share,
const SHARE_OF_THE_TAIL: f64 = 0.03;
/// or starts at so many times the decay rate.
const FURTHEST: f64 = 1e12;

/// At the time t it is at most lasting + Σ fadingⱼ·e^(−decay·t), with a term for each name.
#[derive(Clone)]
pub(crate) struct Stray {
    pub(super) lasting: Double,
    pub(crate) fading: Vec<Double>,
}

impl Stray {
    /// That of a cell which is one plant.
    pub(crate) fn none() -> Self {
        Self { lasting: Interval::whole(0), fading: Vec::new() }
    }
}

/// For G = B/δ and one name: ∂G = first/δ² and ∂²G = second/δ³.
struct Partials {
    axis: usize,
    first: ResponseEnclosure,
    second: ResponseEnclosure,
}

/// A closed-loop function with symbols, made ready to be enclosed over cells.
pub(super) struct Curvature {
    output: ResponseEnclosure,
    delta: ResponseEnclosure,
    /// For each name that it depends on.
    partials: Vec<Partials>,
    has_one_final_value: bool,
}

/// The same function of s − decay.
fn moved(function: &Response<f64>, decay: &Double) -> Response<f64> {
    let term = |(delay, poly): &(Double, Poly<Double>)| {
        (delay.clone(), poly.shifted(&-decay).scaled(&(delay * decay).exp()))
    };
    Response(function.0.iter().map(term).collect())
}

/// Multiplies out, so that what cancels does so before it is enclosed.
fn times(a: &Quasi, b: &Quasi, work: &mut Work) -> Checked<Quasi> {
    let cost_of = |function: &Quasi| function.numbers().map(Number::cost).sum::<u64>();
    work.spend((cost_of(a).saturating_mul(cost_of(b)) / 50) as usize)?;
    Ok(a * b)
}

impl Curvature {
    pub(super) fn new(
        quotient: &Transfer,
        has_one_final_value: bool,
        names: &[String],
        work: &mut Work,
    ) -> Checked<Self> {
        let Transfer { numerator: output, denominator: delta } = quotient;
        let mut partials = Vec::new();
        for (axis, name) in names.iter().enumerate() {
            // first = ∂B·δ − B·∂δ, and second = ∂first·δ − 2·first·∂δ.
            let of_delta = delta.partial(name);
            let first = times(&output.partial(name), delta, work)? - times(output, &of_delta, work)?;
            if first.is_zero() {
                continue;
            }
            let twice = first.scaled(&Number::whole(2));
            let second = times(&first.partial(name), delta, work)? - times(&twice, &of_delta, work)?;
            let first = ResponseEnclosure::new(&first, names);
            partials.push(Partials { axis, first, second: ResponseEnclosure::new(&second, names) });
        }
        let output = ResponseEnclosure::new(output, names);
        Ok(Self { output, delta: ResponseEnclosure::new(delta, names), partials, has_one_final_value })
    }

    /// Every plant's roots must be known to lie left of −decay, which is positive.
    ///
    /// Proof: docs/theory/step.md#boxes.
    pub(super) fn stray(&self, cell: &[Double], decay: &Double, work: &mut Work) -> Checked<Stray> {
        let mut functions = vec![&self.output, &self.delta];
        functions.extend(self.partials.iter().flat_map(|it| [&it.first, &it.second]));
        require(
            functions.iter().all(|it| it.is_continuous(cell)),
            "the loop may not be smooth over the box",
        )?;
        let output = self.output.over(cell);
        require(output.0.iter().all(|(delay, _)| delay.low >= 0.0), "a delay may be negative in the box")?;

        let delta = self.delta.over(cell);
        let mut lasting = Interval::whole(0);
        let mut partials = Vec::new();
        for Partials { axis, first, second } in &self.partials {
            let width = Interval::exactly(cell[*axis].width());
            let second = second.over(cell);
            if !self.has_one_final_value {
                // w²/8·|∂²G(0)|
                let zero = Interval::whole(0);
                let bend = size_over(&second, &zero, 0) / size_over(&delta, &zero, 0).power(3);
                lasting = lasting + width.square() * bend / Interval::whole(8);
            }
            partials.push((*axis, width, moved(&first.over(cell), decay), moved(&second, decay)));
        }

        let output = moved(&output, decay);
        let delta = moved(&delta, decay);
        let mut fading = vec![Interval::whole(0); cell.len()];
        let mut bands = Bands::new(&delta, 0.85, 1.45);
        while let Some(Band { omega, power, least }) = bands.next(work)? {
            if !omega.is_bounded() {
                // 2·|G|/|s| ≤ 2·c/ω², whose integral from W on is 2·c/W.
                require(power > 0, "the response jumps")?;
                let c = size_over(&output, &omega, power - 1) / least;
                require(c.is_bounded(), "the response jumps")?;
                let tail = c * Interval::whole(2) / Interval::exactly(omega.low);
                let so_far: f64 = fading.iter().map(|it| it.high).sum();
                if tail.high * partials.len() as f64 > SHARE_OF_THE_TAIL * so_far
                    && omega.low < FURTHEST * decay.low
                {
                    bands.cut(&omega)?;
                    continue;
                }
                for (axis, ..) in &partials {
                    fading[*axis] = &fading[*axis] + &tail;
                }
                continue;
            }
            if !omega.is_positive() && omega.high > decay.low / 2.0 {
                bands.cut(&omega)?;
                continue;
            }

            // Linear interpolation errs by at most each of 2·|G|, w/2·|∂G| and w²/8·|∂²G|.
            let weight = Interval::exactly(omega.width()) / Complex::new(decay.clone(), omega.clone()).size();
            let by_size = size_over(&output, &omega, power) / &least * Interval::whole(2);
            for (axis, width, first, second) in &partials {
                work.spend(2 * (first.cost() + second.cost()))?;
                let slope = size_over(first, &omega, 2 * power) / least.power(2);
                let bend = size_over(second, &omega, 3 * power) / least.power(3);
                let by_slope = width * slope / Interval::whole(2);
                let by_bend = width.square() * bend / Interval::whole(8);
                fading[*axis] = &fading[*axis] + by_size.min(&by_slope).min(&by_bend) * &weight;
            }
        }
        Ok(Stray { lasting, fading: fading.iter().map(|integral| integral / f64::pi(0)).collect() })
    }
}
