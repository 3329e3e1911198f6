//! The model whose simulated output is nearest to the data.
//!
//! The output is linear in the gain and in the level at rest, so those are solved for at each try of the times.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use super::data::{Data, dot, mean, swing};
use super::model::{Model, Shape};

/// The first search looks at so many rows,
const ROWS: usize = 1500;
/// at so many delays and lags,
const DELAYS: i32 = 48;
const LAGS: i32 = 10;
/// and starts from the best few.
const STARTS: usize = 5;
/// The step of a difference quotient: in a logarithm, or in rows.
const STEP: f64 = 1e-4;
/// No time and no damping goes beyond e to this power, either way.
const REACH: f64 = 14.0;

#[derive(Clone)]
pub(super) struct Fitted {
    pub(super) shape: Shape,
    pub(super) gain: f64,
    pub(super) at_rest: f64,
    /// The data less the model.
    pub(super) residuals: Vec<f64>,
}

impl Fitted {
    pub(super) fn new(shape: Shape, data: &Data) -> Self {
        let mut response = shape.response(data);
        let level = mean(&response);
        for value in &mut response {
            *value -= level;
        }
        let centre = mean(&data.outputs);
        let outputs: Vec<f64> = data.outputs.iter().map(|output| output - centre).collect();
        let gain = Some(dot(&response, &outputs) / dot(&response, &response))
            .filter(|gain| gain.is_finite())
            .unwrap_or(0.0);
        let residuals = outputs.iter().zip(&response).map(|(output, value)| output - gain * value).collect();
        Self { shape, gain, at_rest: centre - gain * level, residuals }
    }

    pub(super) fn squares(&self) -> f64 {
        dot(&self.residuals, &self.residuals)
    }

    pub(super) fn rms(&self) -> f64 {
        (self.squares() / self.residuals.len() as f64).sqrt()
    }

    /// The model's output at each reading.
    pub(super) fn outputs(&self, data: &Data) -> Vec<f64> {
        data.outputs.iter().zip(&self.residuals).map(|(output, residual)| output - residual).collect()
    }
}

/// The unknowns are the delay in rows, ln(T/row) and ln(zeta). Taking sizes keeps the delay and zeta on their sides.
struct Problem<'a> {
    data: &'a Data,
    model: Model,
    row: f64,
    size: f64,
    unknowns: DVector<f64>,
}

impl Problem<'_> {
    fn shape(&self, unknowns: &DVector<f64>) -> Shape {
        let unknown = |place: usize| unknowns.get(place).map_or(0.0, |it| it.clamp(-REACH, REACH));
        let side = if self.model == Model::Oscillating { -1.0 } else { 1.0 };
        let zeta = libm::exp(side * unknown(2).abs());
        Shape {
            model: self.model,
            lag: self.row * libm::exp(unknown(1)),
            zeta,
            delay: self.row * unknowns[0].abs(),
        }
    }

    fn residuals_at(&self, unknowns: &DVector<f64>) -> DVector<f64> {
        DVector::from(Fitted::new(self.shape(unknowns), self.data).residuals) / self.size
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, unknowns: &DVector<f64>) {
        self.unknowns.copy_from(unknowns);
    }

    fn params(&self) -> DVector<f64> {
        self.unknowns.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.residuals_at(&self.unknowns))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let here = self.residuals_at(&self.unknowns);
        let mut columns = Vec::new();
        for place in 0..self.unknowns.len() {
            let step = STEP.copysign(self.unknowns[place]);
            let mut moved = self.unknowns.clone();
            moved[place] += step;
            columns.push((self.residuals_at(&moved) - &here) / step);
        }
        Some(DMatrix::from_columns(&columns))
    }
}

fn improved(start: Shape, data: &Data, row: f64) -> Fitted {
    let all = [start.delay / row, libm::log(start.lag / row), libm::log(start.zeta).abs()];
    let unknowns = DVector::from_column_slice(&all[..=start.model.order()]);
    let problem = Problem { data, model: start.model, row, size: swing(&data.outputs), unknowns };
    let (problem, _) =
        LevenbergMarquardt::new().with_ftol(1e-9).with_xtol(1e-8).with_patience(15).minimize(problem);
    let is_finite = problem.unknowns.iter().all(|it| it.is_finite());
    Fitted::new(if is_finite { problem.shape(&problem.unknowns) } else { start }, data)
}

/// For each of many delays, the lag and the damping on a grid that fit best with it.
fn starts(model: Model, data: &Data, row: f64, span: f64) -> Vec<Fitted> {
    let between = |low: f64, high: f64, step: i32, steps: i32| {
        low * libm::pow(high / low, f64::from(step) / f64::from(steps))
    };
    let zetas: &[f64] = match model {
        Model::Integrating | Model::FirstOrder => &[1.0],
        Model::TwoLags => &[1.1, 1.8],
        Model::Oscillating => &[0.12, 0.5],
    };
    // A resonance is found only from near its frequency.
    let lags = [0, LAGS, if model == Model::Oscillating { 3 * LAGS } else { LAGS }][model.order()];
    let delays = if model.order() == 2 { DELAYS / 3 } else { DELAYS };
    let mut starts = Vec::new();
    for delay in (0..=delays).map(|step| between(0.3 * row, 0.8 * span, step, delays)) {
        let mut tries = Vec::new();
        for lag in (0..=lags).map(|step| between(0.5 * row, span, step, lags.max(1))) {
            tries
                .extend(zetas.iter().map(|zeta| Fitted::new(Shape { model, lag, zeta: *zeta, delay }, data)));
        }
        starts.extend(tries.into_iter().min_by(|a, b| a.squares().total_cmp(&b.squares())));
    }
    starts.sort_by(|a, b| a.squares().total_cmp(&b.squares()));
    starts.truncate(STARTS);
    starts
}

/// The best fit of a model. One of first order gives those of second order a further start.
pub(super) fn best(model: Model, data: &Data, first_order: Option<&Shape>) -> Fitted {
    let row = data.spacing();
    let thinned = data.thinned(ROWS);
    let mut shapes: Vec<Shape> =
        starts(model, &thinned, row, data.span()).iter().map(|it| it.shape).collect();
    if let Some(&Shape { lag, delay, .. }) = first_order {
        // Half of the delay becomes a second lag.
        let second = (delay / 2.0).max(row / 2.0);
        let mean_lag = (lag * second).sqrt();
        let zeta = if model == Model::TwoLags { 1.01 * (lag + second) / (2.0 * mean_lag) } else { 0.8 };
        shapes.push(Shape { model, lag: mean_lag, zeta, delay: delay / 2.0 });
    }
    let mut best = improved(shapes[0], &thinned, row);
    for shape in &shapes[1..] {
        let other = improved(*shape, &thinned, row);
        if other.squares() < best.squares() {
            best = other;
        }
    }
    improved(best.shape, data, row)
}
