//! From a reason to its test, for one loop in one chart.

use super::change::Change;
use super::chart::{Chart, clearing_factor};
use super::expansion::Expansion;
use super::question::Demand;
use super::sampled;
use super::test::{Place, Test, UNSUITED, Unstable};
use crate::trusted::algebra::{Decimal, Number, Quasi, Recipe, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::audit::{shifted, three_decibels_down};
use crate::trusted::kernel::boxes::{Shortfall, enclosed_channel};
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::{Feedback, Frequency, Loop, Measure, Transfer, Tunable};

type Double = Interval<f64>;

impl Test {
    /// The test of a reason for one plant's loop. It fails unless a cell that the test rules out breaks the
    /// demand or is not stable.
    ///
    /// Proof: docs/theory/regions.md#reasons.
    pub(crate) fn new(
        chart: &Chart,
        feedback: &Feedback,
        demand: Option<&Demand>,
        change: Option<&Decimal>,
        work: &mut Work,
    ) -> Checked<Self> {
        let ranges = Chart::near(feedback, &vec![Interval::everything(); feedback.controller().free().len()]);
        let in_the_chart = chart.loop_of(feedback)?;
        let mut checked_change = None;
        if let Some(Demand { requirement, .. }) = demand {
            if let Some(change) = change {
                checked_change = Some(Change::within(requirement, change.number())?);
            } else if let Measure::Gain(gain) = requirement.measure {
                let value = in_the_chart.controller().parallel().value(gain).cloned().unwrap_or(Number::ZERO);
                let room = if requirement.at_least {
                    value - &requirement.bound
                } else {
                    &requirement.bound - value
                };
                let cleared = &room * clearing_factor([&room].into_iter());
                return Ok(Test::Gain(Recipe::new(&cleared, &chart.symbols, f64::MANTISSA_DIGITS)));
            }
        }
        match in_the_chart {
            Feedback::Continuous(feedback) => Self::of_continuous(
                &Maker { chart, feedback: *feedback, ranges },
                demand,
                checked_change,
                work,
            ),
            Feedback::Sampled(feedback) => sampled::test(chart, &feedback, demand, checked_change, work),
        }
    }

    fn of_continuous(
        maker: &Maker,
        demand: Option<&Demand>,
        change: Option<Change>,
        work: &mut Work,
    ) -> Checked<Self> {
        let chart = maker.chart;
        let Some(demand) = demand else { return maker.unstable(maker.feedback.gain(), work) };
        if let Some(change) = change {
            return maker.changed(change, work);
        }
        let requirement = &demand.requirement;
        let asks_for_the_safe_side = requirement.at_least == requirement.measure.is_better_large();
        let bound = &requirement.bound;
        let channel = maker.feedback.channel(requirement.measure).ok_or(UNSUITED)?;
        let delta = channel.gain.closed();
        let is_positive = sign_of(bound) == Some(1);
        match requirement.measure {
            Measure::Gain(_) | Measure::Step(_) => Err(UNSUITED),
            // |A| > M·|δ|. A weight need not be stable, so it is only taken on the axis.
            Measure::Peak(_) if asks_for_the_safe_side && is_positive => {
                let Transfer { numerator, denominator } = channel.quotient().weighted(demand.weight.as_ref());
                let place =
                    if demand.weight.is_some() { Place::Axis(Interval::everything()) } else { Place::Right };
                maker.exceeds([numerator, denominator.scaled(bound)], place, work)
            }
            // B·|A| > |δ|
            Measure::DiskMargin if asks_for_the_safe_side && is_positive => {
                maker.exceeds([channel.output.scaled(bound), delta], Place::Right, work)
            }
            // The closed loop is more than 3 dB down, at or below the bound.
            Measure::Frequency(Frequency::Bandwidth)
                if requirement.at_least && is_positive && !chart.is_fast =>
            {
                let place = Place::Axis(Interval::new(0.0, enclose_f64(bound).low));
                maker.exceeds([delta.scaled(&three_decibels_down()), channel.output], place, work)
            }
            // The loop gain is above 1 at or beyond the bound, and must come down.
            Measure::Frequency(Frequency::Crossover)
                if !requirement.at_least && maker.rolls_off(&channel.gain) =>
            {
                let place = Place::Axis(Interval::new(enclose_f64(bound).high.max(0.0), f64::INFINITY));
                maker.exceeds([channel.gain.numerator, channel.gain.denominator], place, work)
            }
            Measure::Peak(_)
            | Measure::DiskMargin
            | Measure::Frequency(_)
            | Measure::Margin(_)
            | Measure::DecayRate => {
                // The claim about a decay rate is not strict, and `change` serves for it.
                let is_strict = requirement.measure != Measure::DecayRate || !asks_for_the_safe_side;
                require(chart.is_near() && is_strict, "a reason does not suit its chart")?;
                let claim = Shortfall {
                    measure: requirement.measure,
                    bound: bound.clone(),
                    weight: demand.weight.clone(),
                };
                let channel = Box::new(enclosed_channel(&channel, &chart.symbols));
                Ok(Test::Enclosed { channel, claim, must_be_safe: asks_for_the_safe_side })
            }
        }
    }
}

/// What the tests of one loop in one chart are made from.
struct Maker<'a> {
    chart: &'a Chart,
    /// With the chart's symbols.
    feedback: Loop,
    /// All values of the unknowns.
    ranges: Chart,
}

impl Maker<'_> {
    /// Whether the number has one sign for all values of the tuned names.
    fn has_a_sign(&self, number: &Number) -> bool {
        Recipe::new(number, &self.ranges.symbols, f64::MANTISSA_DIGITS).at(&self.ranges.cell).sign().is_some()
    }

    /// The degree of D₀, if its leading coefficient never vanishes.
    fn steady_degree(&self, gain: &Transfer) -> Option<usize> {
        let principal = gain.denominator.part(&Number::ZERO);
        if self.has_a_sign(&principal.lead()) { Some(principal.degree()) } else { None }
    }

    /// Whether the loop gain tends to 0.
    fn rolls_off(&self, gain: &Transfer) -> bool {
        let Some(degree) = self.steady_degree(gain) else { return false };
        let delayed = gain.denominator.terms().iter().filter(|term| !term.delay.is_zero());
        delayed.chain(gain.numerator.terms()).all(|term| term.poly.degree() < degree)
    }

    /// Whether turning N by less than half a turn brings no root in from infinity.
    fn may_turn(&self, gain: &Transfer) -> bool {
        let Some(degree) = self.steady_degree(gain) else { return false };
        let high = |function: &Quasi| -> Vec<Double> {
            let terms = function.terms().iter().filter(|term| term.poly.degree() >= degree);
            terms.map(|term| enclose_f64(&term.delay)).collect()
        };
        let above = high(&gain.numerator);
        let below = high(&gain.denominator);
        let are_undelayed = above.iter().chain(&below).all(Interval::is_zero);
        are_undelayed || !above.iter().any(|delay| below.iter().any(|other| delay.meets(other)))
    }

    fn exceeds(&self, functions: [Quasi; 2], place: Place, work: &mut Work) -> Checked<Test> {
        let expansion = Expansion::new(&self.chart.cleared(functions)?, &self.chart.symbols, work)?;
        Ok(Test::Exceeds { expansion, place })
    }

    fn unstable(&self, gain: Transfer, work: &mut Work) -> Checked<Test> {
        let at_zero = gain.closed().at_zero();
        let cleared = &at_zero * clearing_factor([&at_zero].into_iter());
        let at_zero = Some(Recipe::new(&cleared, &self.chart.symbols, f64::MANTISSA_DIGITS));
        Ok(Test::Unstable(Unstable { at_zero, ..self.turned(gain, Complex::whole(1), work)? }))
    }

    fn turned(&self, gain: Transfer, turn: Complex<f64>, work: &mut Work) -> Checked<Unstable> {
        // A stable f then has an undelayed term, since the loop would be ill-posed without one.
        let principal = gain.denominator.part(&Number::ZERO);
        let is_never_zero = principal.coefficients().iter().any(|coefficient| self.has_a_sign(coefficient));
        require(is_never_zero, "the controller's denominator may vanish")?;

        let functions = self.chart.cleared([gain.denominator, gain.numerator])?;
        let delays = functions.iter().flat_map(Quasi::terms).map(|term| enclose_f64(&term.delay).high);
        let longest_delay = delays.fold(0.0, f64::max);
        let expansion = Expansion::new(&functions, &self.chart.symbols, work)?;
        Ok(Unstable { expansion, turn, longest_delay, at_zero: None })
    }

    /// The test that the loop is not stable after a change that a loop with this margin survives.
    fn changed(&self, change: Change, work: &mut Work) -> Checked<Test> {
        let Transfer { mut numerator, mut denominator } = self.feedback.gain();
        match change {
            Change::Factor(factor) => numerator = numerator.scaled(&factor),
            Change::Delay(delay) => numerator = numerator.delayed(&delay),
            Change::Shift(rate) => {
                numerator = shifted(&numerator, &-&rate, work)?;
                denominator = shifted(&denominator, &-&rate, work)?;
            }
            Change::Turn(turn) => {
                let gain = Transfer { numerator, denominator };
                require(self.may_turn(&gain), "turning the loop gain may change its chains of roots")?;
                return Ok(Test::Unstable(self.turned(gain, turn, work)?));
            }
        }
        self.unstable(Transfer { numerator, denominator }, work)
    }
}
