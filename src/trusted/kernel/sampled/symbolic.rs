//! A sampled loop with symbols, enclosed over a cell of plants.

use super::dual::{Dual, Scalar, Varying};
use super::function::{Function, Terms, raised};
use super::hold::{LONGEST_LAG, Normalized};
use super::quotient::in_y;
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Discrete, Lagged, SampledLoop, Transfer};

/// A cell is cut until its delays span no more than so many choices of whole samples.
const MOST_BRANCHES: usize = 4;

/// A numerator and a denominator.
type Sides<T> = [Terms<T>; 2];
type VaryingTerms = Vec<(i64, Vec<Varying>)>;

/// A lag for each delay, and a part of a cell that holds every plant with those lags.
type Choice = (Vec<i64>, Vec<Interval<f64>>);

/// A product of functions of z and of holds.
#[derive(Default)]
struct Product {
    in_z: Vec<[VaryingTerms; 2]>,
    held: Vec<Normalized<Varying>>,
}

fn times<T: Ring>(a: &Terms<T>, b: &Terms<T>) -> Terms<T> {
    a.iter()
        .flat_map(|(lag, poly)| b.iter().map(move |(other_lag, other)| (lag + other_lag, poly * other)))
        .collect()
}

impl Product {
    fn with_terms(&mut self, sides: [&[Lagged]; 2], names: &[String]) {
        let varying = |poly: &Poly| poly.coefficients().iter().map(|it| Varying::new(it, names)).collect();
        self.in_z
            .push(sides.map(|terms| in_y(terms).iter().map(|(lag, poly)| (*lag, varying(poly))).collect()));
    }

    fn with_hold(&mut self, transfer: &Transfer, period: &Number, names: &[String]) -> Checked<()> {
        self.held.push(Normalized::new(transfer, period)?.map(|number| Varying::new(number, names)));
        Ok(())
    }

    fn with_block(&mut self, block: &Discrete, period: &Number, names: &[String]) -> Checked<()> {
        self.with_terms([&block.in_z.numerator, &block.in_z.denominator], names);
        for transfer in &block.held {
            self.with_hold(transfer, period, names)?;
        }
        Ok(())
    }

    /// It takes one lag for each path of each hold.
    fn enclosed<T: Scalar<Real = f64>>(
        &self,
        enclose: &impl Fn(&Varying) -> T,
        lags: &mut &[i64],
        work: &mut Work,
    ) -> Checked<Sides<T>> {
        let mut factors: Vec<Sides<T>> = Vec::new();
        for sides in &self.in_z {
            let term =
                |(lag, poly): &(i64, Vec<Varying>)| (*lag, Poly::new(poly.iter().map(enclose).collect()));
            factors.push(sides.each_ref().map(|terms| terms.iter().map(term).collect()));
        }
        for normalized in &self.held {
            let normalized = normalized.map(enclose);
            let (own, others) = lags.split_at(normalized.paths.len());
            *lags = others;
            let early = |(lag, samples): (&i64, &T)| {
                (*lag, T::known(Interval::exactly(*lag as f64)).plus(&samples.negated()))
            };
            let timings: Vec<_> =
                own.iter().zip(normalized.paths.iter().map(|path| &path.samples)).map(early).collect();
            let (numerator, reduced) = normalized.held(&timings, work)?;
            factors.push([numerator, vec![(0, raised(&reduced, normalized.integrators))]]);
        }
        let mut product = [0, 1].map(|_| vec![(0, Poly::whole(1))]);
        for [numerator, denominator] in &factors {
            product = [times(&product[0], numerator), times(&product[1], denominator)];
        }
        Ok(product)
    }
}

/// A function of z and of the names, over a cell.
pub(super) struct Spread {
    pub(super) at_the_centre: Function<f64>,
    pub(super) throughout: Function<f64>,
    /// Each partial derivative throughout the cell, times the half-width along its name.
    pub(super) slopes: Vec<Function<f64>>,
}

impl Spread {
    /// a·self + b·other.
    pub(super) fn mixed(&self, a: f64, other: &Self, b: f64) -> Self {
        let mix = |own: &Function<f64>, others: &Function<f64>| {
            own.scaled(&Interval::exactly(a)) + others.scaled(&Interval::exactly(b))
        };
        Self {
            at_the_centre: mix(&self.at_the_centre, &other.at_the_centre),
            throughout: mix(&self.throughout, &other.throughout),
            slopes: self.slopes.iter().zip(&other.slopes).map(|(own, others)| mix(own, others)).collect(),
        }
    }
}

/// The controller with its factor, and the rest of the loop gain, for one choice of whole samples.
pub(super) struct Branch {
    names: usize,
    at_the_centre: [Sides<Interval<f64>>; 2],
    throughout: [Sides<Dual>; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Side {
    Numerator,
    Denominator,
}

impl Branch {
    /// One side of the controller, times one side of the rest.
    pub(super) fn product(&self, controller: Side, rest: Side) -> Spread {
        let duals = times(&self.throughout[0][controller as usize], &self.throughout[1][rest as usize]);
        let part = |pick: &dyn Fn(&Dual) -> Interval<f64>| {
            Function::new(duals.iter().map(|(lag, poly)| (*lag, poly.map(pick))))
        };
        Spread {
            at_the_centre: Function::new(times(
                &self.at_the_centre[0][controller as usize],
                &self.at_the_centre[1][rest as usize],
            )),
            throughout: part(&|dual| dual.value.clone()),
            slopes: (0..self.names).map(|axis| part(&|dual| dual.slope(axis))).collect(),
        }
    }

    /// N and D.
    pub(super) fn sides(&self) -> [Spread; 2] {
        [self.product(Side::Numerator, Side::Numerator), self.product(Side::Denominator, Side::Denominator)]
    }
}

pub(super) struct Symbolic {
    controller: Product,
    rest: Product,
}

impl Symbolic {
    /// The loop gain is multiplied by the `factor`.
    pub(super) fn new(feedback: &SampledLoop, factor: &Number, names: &[String]) -> Checked<Self> {
        let period = &feedback.period;
        require(
            feedback.controller.free().is_empty() && !period.mentions(&|_| true),
            "a gain or the sample time is not fixed",
        )?;
        let [numerator, denominator] = feedback.form();
        let form = [numerator.scaled(factor), denominator].map(|poly| [Lagged { lag: 0, poly }]);
        let mut controller = Product::default();
        controller.with_terms([&form[0], &form[1]], names);
        controller.with_block(&feedback.factor, period, names)?;

        let mut rest = Product::default();
        rest.with_block(&feedback.plant_in_z, period, names)?;
        rest.with_hold(&feedback.between_hold_and_sampler(), period, names)?;
        rest.with_block(&feedback.sensor_in_z, period, names)?;
        Ok(Self { controller, rest })
    }

    fn holds(&self) -> impl Iterator<Item = &Normalized<Varying>> {
        self.controller.held.iter().chain(&self.rest.held)
    }

    /// Every choice of a lag for each delay that a plant of the cell can have. If those are too many, it gives
    /// the name along which to cut.
    ///
    /// Proof: docs/theory/sampled.md#boxes.
    pub(super) fn lags(&self, cell: &[Interval<f64>]) -> Checked<Result<Vec<Choice>, usize>> {
        let mut choices = vec![(Vec::new(), cell.to_vec())];
        let mut steepest = (0.0, 0);
        for hold in self.holds() {
            if hold.lead.over(cell).value.sign().is_none() {
                return Err(Failure::Precision("whether the plant keeps its order"));
            }
            for path in &hold.paths {
                let samples = path.samples.over(cell);
                require(
                    samples.value.low >= 0.0 && samples.value.high < LONGEST_LAG,
                    "a delay is negative, or too long",
                )?;
                for axis in 0..cell.len() {
                    if samples.slope(axis).abs().high > steepest.0 {
                        steepest = (samples.slope(axis).abs().high, axis);
                    }
                }
                let least = samples.value.low.ceil() as i64;
                let most = samples.value.high.ceil() as i64;
                if choices.len() * (most - least + 1) as usize > MOST_BRANCHES && steepest.0 > 0.25 {
                    return Ok(Err(steepest.1));
                }
                require(
                    choices.len() * ((most - least + 1) as usize) < 1 << 10,
                    "too many delays pass a whole sample at once",
                )?;
                let mut longer = Vec::new();
                for (so_far, part) in &choices {
                    for lag in least..=most {
                        let allowed = Interval::new(lag as f64 - 1.0, lag as f64);
                        longer.extend(
                            path.samples
                                .narrowed_to(part, &allowed)
                                .map(|part| ([so_far, &[lag][..]].concat(), part)),
                        );
                    }
                }
                choices = longer;
            }
        }
        Ok(Ok(choices))
    }

    pub(super) fn branch(&self, cell: &[Interval<f64>], lags: &[i64], work: &mut Work) -> Checked<Branch> {
        let centre: Vec<_> = cell.iter().map(Interval::centre).collect();
        let at_the_centre = self.enclosed(&|number| number.at(&centre), lags, work)?;
        let throughout = self.enclosed(&|number| number.over(cell), lags, work)?;
        // A bounded slope does not rule out a jump.
        let terms = throughout.iter().flatten().flatten();
        if !terms.flat_map(|(_, poly)| poly.coefficients()).all(|dual| dual.norm().is_bounded()) {
            return Err(Failure::Precision("whether the loop is continuous over a cell"));
        }
        Ok(Branch { names: cell.len(), at_the_centre, throughout })
    }

    fn enclosed<T: Scalar<Real = f64>>(
        &self,
        enclose: &impl Fn(&Varying) -> T,
        mut lags: &[i64],
        work: &mut Work,
    ) -> Checked<[Sides<T>; 2]> {
        Ok([
            self.controller.enclosed(enclose, &mut lags, work)?,
            self.rest.enclosed(enclose, &mut lags, work)?,
        ])
    }
}
