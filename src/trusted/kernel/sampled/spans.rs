//! The stabilizing values of one free gain.

use super::arc::between;
use super::count::count_closed;
use super::critical::{Critical, Criticals, UNCLEAR, criticals};
use super::function::Function;
use super::loop_gain::without_the_form;
use super::quotient::{Factored, Quotient};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};
use crate::trusted::model::SampledLoop;

/// The symbol for the free gain. No name in a spec can be spelled so.
const FREE: &str = "#gain";
const NO_FAMILY: Failure = Failure::Hypothesis("not exactly one gain is free");

/// The loop gain as (fixed + k·moved)/denominator.
struct Family<R> {
    fixed: Quotient<R>,
    moved: Factored<R>,
}

impl<R: Real> Family<R> {
    fn new(feedback: &SampledLoop, work: &mut Work) -> Checked<Self> {
        let [gain] = feedback.controller.free()[..] else { return Err(NO_FAMILY) };
        let controller = feedback.controller.with(gain, Some(Number::symbol(FREE)));
        // The form's numerator is linear in each gain, and its denominator holds none.
        let [numerator, denominator] = SampledLoop { controller, ..feedback.clone() }.form();
        let moved = numerator.map(|coefficient| coefficient.derivative(FREE));
        let fixed = numerator - moved.scaled(&Number::symbol(FREE));

        let rest = without_the_form::<R>(feedback, work)?;
        let [fixed, moved] = [fixed, moved].map(|poly| Factored::of_poly(poly, work).times(&rest.numerator));
        let denominator = Factored::of_poly(denominator, work).times(&rest.denominator);
        Ok(Self { fixed: Quotient { numerator: fixed, denominator }, moved })
    }

    /// Whether no gain is stabilizing at the ends of the range or beyond, where so many critical gains may lie.
    fn is_unstable_beyond(
        &self,
        pencil: &Quotient<R>,
        reach: &Interval<R>,
        unlisted: usize,
        work: &mut Work,
    ) -> Checked<bool> {
        // With n roots inside the circle, |δ(2)|/2^top ≤ |lead|·1.5ⁿ. If the lead is fixed, that bounds the gain.
        let [moved, fixed] = [&pencil.numerator, &pencil.denominator].map(Factored::function);
        if moved.top() < fixed.top() {
            let size = |function: &Function<R>| function.lagged(fixed.top()).at(&Complex::whole(1)).size();
            let roots = fixed.top() + fixed.longest_lag().max(moved.longest_lag());
            let most = fixed.lead().abs() * Interval::exactly(1.5).power(roots as u32) + size(&fixed);
            if most.is_below(&(size(&moved) * Interval::point(&reach.high))) {
                return Ok(true);
            }
        }
        for end in [&reach.low, &reach.high] {
            // Half way there, no unlisted gain has been passed.
            let Ok(Count::Right(roots)) = self.count_at(&end.scaled(-1), work) else { return Ok(false) };
            if roots as usize <= 2 * unlisted {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn count_at(&self, gain: &R, work: &mut Work) -> Checked<Count> {
        let gain = Number::from(gain.to_float().to_rational().ok_or(UNCLEAR)?);
        let numerator = self.fixed.numerator.plus(&self.moved.scaled(&gain, work));
        count_closed(&Quotient { numerator, denominator: self.fixed.denominator.clone() }, work)
    }
}

/// A value strictly between two neighbouring critical gains, of which either may be missing.
fn value_between<R: Real>(below: Option<&Critical<R>>, above: Option<&Critical<R>>) -> R {
    let beyond = |critical: &Critical<R>, side: i32| {
        (&critical.factor
            + (critical.factor.abs() * Interval::exactly(0.9) + Interval::exactly(0.7)).signed(side))
        .middle()
    };
    match (below, above) {
        (Some(below), Some(above)) => between(&below.factor.high, &above.factor.low, 0.47),
        (Some(below), None) => beyond(below, 1),
        (None, Some(above)) => beyond(above, -1),
        (None, None) => R::exactly(0.7),
    }
}

/// Proof: docs/theory/sampled.md#one-free-gain.
pub(crate) fn stabilizing_spans<R: Real>(feedback: &SampledLoop, work: &mut Work) -> Checked<Vec<Span>> {
    let family = Family::<R>::new(feedback, work)?;
    let pencil = Quotient { numerator: family.moved.clone(), denominator: family.fixed.closed() };
    if pencil.numerator.value_at_one().is_zero() && pencil.denominator.value_at_one().is_zero() {
        // Every gain leaves a root at z = 1.
        return Ok(Vec::new());
    }
    let Criticals { mut listed, least_unlisted, unlisted } = criticals(&pencil, false, work)?;
    if least_unlisted.is_finite() {
        let reach = Interval::point(&least_unlisted).either_sign();
        let are_nearer = listed.iter().all(|it| it.factor.abs().high < least_unlisted.scaled(-2));
        if !(are_nearer && family.is_unstable_beyond(&pencil, &reach, unlisted, work)?) {
            return Err(UNCLEAR);
        }
    }
    listed.sort_by(|a, b| a.factor.order(&b.factor));

    // Gap i lies below critical gain i. Across one critical gain at most two roots cross the circle.
    let mut spans = Vec::new();
    let mut gap = 0;
    while gap <= listed.len() {
        let (lower, upper) = listed.split_at(gap);
        let value = value_between(lower.last(), upper.first());
        work.spend(listed.len())?;
        let at = Interval::point(&value);
        if !(lower.iter().all(|it| it.factor.is_below(&at)) && upper.iter().all(|it| at.is_below(&it.factor)))
        {
            return Err(UNCLEAR);
        }
        let Count::Right(roots) = family.count_at(&value, work)? else { return Err(UNCLEAR) };
        if at.abs().high >= least_unlisted {
            return Err(UNCLEAR);
        }
        if roots == 0 {
            let from = end_of(lower, lower.last(), -1, work)?;
            let to = end_of(upper, upper.first(), 1, work)?;
            spans.push(Span { from, to }.tight(work)?);
        }
        gap += (roots as usize).div_ceil(2).max(1);
    }
    Ok(spans)
}

/// The critical gain that ends a gap on one side, if no other of that side can be taken for it.
fn end_of<R: Real>(
    all: &[Critical<R>],
    nearest: Option<&Critical<R>>,
    side: i32,
    work: &Work,
) -> Checked<Value> {
    let Some(nearest) = nearest else { return Ok(Value::infinite(side)) };
    if all.iter().filter(|other| other.factor.meets(&nearest.factor)).count() > 1 {
        return Err(UNCLEAR);
    }
    Ok(nearest.value(work))
}
