//! The tests of a sampled loop. With z = e^(sh), outside the unit circle is right of the axis, so they are the same tests.

use std::collections::BTreeMap;

use super::change::Change;
use super::chart::{Chart, clearing_factor};
use super::expansion::{Expansion, Sampling};
use super::question::Demand;
use super::test::{Place, Test, UNSUITED, Unstable};
use crate::trusted::algebra::{Formula, Number, Poly, Recipe, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Ring};
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::boxes::shapes;
use crate::trusted::kernel::sampled::{Function, Surroundings};
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::{Measure, Peak, SampledLoop};

/// Σ poly(z)·function(z), where only the polynomials hold the chart's symbols.
type Sum<'a> = Vec<(Poly, &'a Function<f64>)>;

struct Maker<'a> {
    chart: &'a Chart,
    period: Interval<f64>,
    /// The form's numerator and denominator, times one power of ε that leaves neither a pole at ε = 0.
    form: [Poly; 2],
    rest: Surroundings,
}

/// As [`Test::new`], for a loop with the chart's symbols.
///
/// Proof: docs/theory/sampled.md#regions.
pub(super) fn test(
    chart: &Chart,
    feedback: &SampledLoop,
    demand: Option<&Demand>,
    change: Option<Change>,
    work: &mut Work,
) -> Checked<Test> {
    require(!chart.is_fast, "a fast chart has a sampled loop")?;
    let form = feedback.form();
    let factor = clearing_factor(form.iter().flat_map(Poly::coefficients));
    let form = form.map(|poly| poly.scaled(&factor));
    let rest = work.in_doubles(|work| Surroundings::new(feedback, work))?;
    let maker = Maker { chart, period: enclose_f64(&feedback.period), form, rest };

    let no_turn = Complex::whole(1);
    let Some(Demand { requirement, weight, .. }) = demand else {
        return maker.unstable(&Number::ONE, None, None, work);
    };
    match change {
        Some(Change::Factor(factor)) => return maker.unstable(&factor, None, None, work),
        Some(Change::Turn(turn)) => return maker.unstable(&Number::ONE, Some(turn), None, work),
        Some(Change::Shift(rate)) => return maker.unstable(&Number::ONE, Some(no_turn), Some(&rate), work),
        Some(Change::Delay(_)) => return Err(UNSUITED),
        None => {}
    }

    let bound = &requirement.bound;
    let is_covered = feedback.has_a_rule_over_a_box(requirement.measure, requirement.at_least);
    require(
        is_covered && weight.is_none() && sign_of(bound) == Some(1),
        "a reason does not suit its requirement",
    )?;
    let [above, below] = &maker.form;
    let Surroundings { numerator, denominator, to_the_control, from_the_load, .. } = &maker.rest;
    let delta =
        |factor: &Number| vec![(above.scaled(factor), numerator), (below.scaled(factor), denominator)];
    let half = bound * Number::fraction(1, 2);
    let sides = match requirement.measure {
        // |A| > M·|δ|
        Measure::Peak(Peak::Sensitivity) => [vec![(below.clone(), denominator)], delta(bound)],
        Measure::Peak(Peak::Complementary) => [vec![(above.clone(), numerator)], delta(bound)],
        Measure::Peak(Peak::Control) => [vec![(above.clone(), to_the_control)], delta(bound)],
        Measure::Peak(Peak::Load) => [vec![(below.clone(), from_the_load)], delta(bound)],
        // B·|D − N|/2 > |δ|
        Measure::DiskMargin => [
            vec![(below.scaled(&half), denominator), (above.scaled(&-&half), numerator)],
            delta(&Number::ONE),
        ],
        Measure::Margin(_)
        | Measure::Frequency(_)
        | Measure::DecayRate
        | Measure::Gain(_)
        | Measure::Step(_) => {
            return Err(UNSUITED);
        }
    };
    Ok(Test::Exceeds { expansion: maker.expansion(&sides, None, work)?, place: Place::Right })
}

impl Maker<'_> {
    /// Both sums, over the top power of D, so that each is a sum of delays. They are taken at s − rate.
    fn expansion(&self, sums: &[Sum; 2], rate: Option<&Number>, work: &mut Work) -> Checked<Expansion> {
        let denominator = Function::of_poly(&self.form_denominator(), work) * &self.rest.denominator;
        require(denominator.lead().sign().is_some(), "the loop gain's denominator may lose its order")?;

        let mut by_weight: BTreeMap<Formula, [Function<f64>; 2]> = BTreeMap::new();
        for (place, sum) in sums.iter().enumerate() {
            for (poly, function) in sum {
                for (weight, shape) in shapes(poly) {
                    work.spend(100 * function.cost())?;
                    let part = &mut by_weight
                        .entry(weight)
                        .or_insert_with(|| [Function::whole(0), Function::whole(0)])[place];
                    *part = &*part + (Function::of_poly(&shape, work) * *function).lagged(denominator.top());
                }
            }
        }
        require(
            by_weight.values().flatten().all(|part| part.top() <= 0),
            "a function needs a future sample",
        )?;
        let delayed = |function: &Function<f64>| {
            Response(
                function
                    .0
                    .iter()
                    .map(|(lag, poly)| (&self.period * Interval::exactly(*lag as f64), poly.clone()))
                    .collect(),
            )
        };
        let parts = by_weight.into_iter().map(|(weight, pair)| (weight, pair.each_ref().map(delayed)));
        let sampling =
            Sampling { period: self.period.clone(), shift: rate.map_or(Interval::whole(0), enclose_f64) };
        Ok(Expansion::of_parts(parts, &self.chart.symbols, Some(sampling)))
    }

    /// It holds no gain, so its only weight is the power of ε.
    fn form_denominator(&self) -> Poly {
        shapes(&self.form[1]).into_values().next().unwrap_or_else(|| Poly::whole(0))
    }

    /// The test that D + factor·turn·N has a root on or outside the circle of this decay rate.
    fn unstable(
        &self,
        factor: &Number,
        turn: Option<Complex<f64>>,
        rate: Option<&Number>,
        work: &mut Work,
    ) -> Checked<Test> {
        let [above, below] = &self.form;
        let above = above.scaled(factor);
        let mut at_zero = None;
        if let (None, Some([numerator, denominator])) = (&turn, &self.rest.at_one) {
            let value = above.at(&Number::ONE) * numerator + below.at(&Number::ONE) * denominator;
            let cleared = &value * clearing_factor([&value].into_iter());
            at_zero = Some(Recipe::new(&cleared, &self.chart.symbols, f64::MANTISSA_DIGITS));
        }
        let sums = [vec![(below.clone(), &self.rest.denominator)], vec![(above, &self.rest.numerator)]];
        let expansion = self.expansion(&sums, rate, work)?;
        let delays = expansion.parts.iter().flatten().flat_map(|part| &part.0).map(|(delay, _)| delay.high);
        let longest_delay = delays.fold(0.0, f64::max);
        Ok(Test::Unstable(Unstable {
            expansion,
            turn: turn.unwrap_or_else(|| Complex::whole(1)),
            longest_delay,
            at_zero,
        }))
    }
}
