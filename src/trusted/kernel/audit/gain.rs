//! The gain margins of a stable loop: the nearest factors around 1 at which a root reaches the axis.

use super::Measurement;
use super::gain_tail::clear_beyond;
use super::response::Response;
use crate::trusted::algebra::{Number, Quasi, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, zeros};
use crate::trusted::kernel::count::{by_delay, size};
use crate::trusted::kernel::sets::{Family, Parts};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::Transfer;

const UNDECIDED: Failure = Failure::Precision("a gain at which a root reaches the axis");

const MOST_UNCLEAR_TAILS: usize = 10;

/// A factor on the loop gain at which the loop is not stable.
pub(crate) struct Critical<R> {
    pub(crate) factor: Interval<R>,
    exact: Option<Number>,
    frequency: Interval<R>,
}

impl<R: Real> Critical<R> {
    /// The factor k with fixed + k·moved = 0, if there is one.
    fn solving(fixed: &Number, moved: &Number, frequency: f64, work: &Work) -> Option<Self> {
        let factor = (-fixed).over(moved)?;
        Some(Self {
            factor: work.number(&factor),
            exact: Some(factor),
            frequency: Interval::exactly(frequency),
        })
    }
}

/// The factors at which the undelayed leading coefficient stops outweighing the delayed ones.
fn at_infinity<R: Real>(gain: &Transfer, work: &Work) -> Checked<Vec<Critical<R>>> {
    let delta = by_delay(&gain.closed())?;
    let degree = gain.numerator.degree();
    if degree < delta.degree() {
        return Ok(Vec::new());
    }
    let leads = |delay: &Number| {
        [&gain.denominator, &gain.numerator].map(|part| part.part(delay).coefficient(degree))
    };
    let sign = Number::whole(sign_of(&delta.part(&Number::ZERO).lead()).ok_or(UNDECIDED)?);
    let mut excesses = vec![leads(&Number::ZERO).map(|lead| lead * &sign)];
    let mut delays: Vec<&Number> = Vec::new();
    for term in
        gain.denominator.terms().iter().chain(gain.numerator.terms()).filter(|term| !term.delay.is_zero())
    {
        delays.extend(
            (!delays.iter().any(|known| crate::trusted::algebra::same(known, &term.delay)))
                .then_some(&term.delay),
        );
    }
    for [fixed, moved] in delays.into_iter().map(leads) {
        // The size of a sum is the larger of it and its negative; a single term needs no cases.
        let sizes = match (fixed.is_zero(), moved.is_zero()) {
            (false, false) => vec![[-&fixed, -&moved], [fixed, moved]],
            _ => vec![[size(&fixed)?, size(&moved)?]],
        };
        require(
            excesses.len() <= 64,
            "too many delays are shared by the loop gain's numerator and denominator",
        )?;
        excesses = excesses
            .iter()
            .flat_map(|excess| sizes.iter().map(|size| [0, 1].map(|k| &excess[k] - &size[k])))
            .collect();
    }
    Ok(excesses
        .iter()
        .filter_map(|[fixed, moved]| Critical::solving(fixed, moved, f64::INFINITY, work))
        .collect())
}

/// The nearest of the factors above 1 (`side` 1) or below it (−1).
fn nearest<R: Real>(criticals: &[Critical<R>], side: i32, work: &Work) -> Checked<Option<Measurement>> {
    let mut beyond = Vec::new();
    for critical in criticals {
        if (&critical.factor - Interval::whole(1)).sign().ok_or(UNDECIDED)? == side {
            beyond.push(critical);
        }
    }
    let Some(bound) = beyond.iter().map(|it| it.factor.signed(side)).reduce(|a, b| a.min(&b)) else {
        return Ok(None);
    };
    beyond.retain(|it| it.factor.signed(side).meets(&bound));
    let exact = beyond[0]
        .exact
        .as_ref()
        .filter(|first| first.is_exact() && beyond.iter().all(|it| it.exact.as_ref() == Some(first)));
    let value = exact.map_or_else(|| Value::within(&bound.signed(side)), |exact| Value::exactly(exact, work));
    let place = beyond.iter().map(|it| it.frequency.clone()).reduce(|a, b| a.hull(&b));
    Ok(Some(Measurement::at(value, place.as_ref().map(Value::within))))
}

pub(crate) struct GainMargins<R> {
    pub(crate) up: Measurement,
    pub(crate) down: Measurement,
    pub(crate) criticals: Vec<Critical<R>>,
}

pub(crate) fn gain_margins<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<GainMargins<R>> {
    let family = Family {
        base: gain.denominator.clone(),
        carrier: gain.numerator.clone(),
        shapes: Vec::new(),
        degree: 0,
    };
    let (multiplier, mirror) = family.multiplier();
    let imaginary = Parts::imaginary_part(&(&gain.denominator * multiplier), mirror.degree() % 2 == 1);
    let is_delayed = |part: &Quasi| part.polynomial().is_none();
    let delayed = !gain.numerator.is_zero() && (is_delayed(&gain.numerator) || is_delayed(&gain.denominator));
    require(!(delayed && imaginary.is_zero()), "the loop gain is real at every frequency")?;
    let [above, below] = [&gain.numerator, &gain.denominator].map(|part| Response::<R>::new(part, work));
    // Here the delay has turned the phase most of the way to the first crossing, and lags do the rest.
    let longest = Wave::longest_delay::<R>(imaginary.function(), work);
    let mut tail = work.real::<R>(2.7);
    tail = if longest.is_positive() { tail.div_down(&longest) } else { tail };
    let mut unclear = 0;
    loop {
        let (mut criticals, mut out_of_reach) =
            (at_infinity::<R>(gain, work)?, Interval::exactly(f64::INFINITY));
        criticals.extend(Critical::solving(
            &gain.denominator.at_zero(),
            &gain.numerator.at_zero(),
            0.0,
            work,
        ));
        let crossings = if imaginary.is_zero() { Vec::new() } else { zeros(&imaginary, &tail, work)?.list };
        for (frequency, _) in crossings {
            work.spend(above.cost() + below.cost())?;
            let (above, below) = (above.on_axis(&frequency), below.on_axis(&frequency));
            if above.squared_size().is_positive() {
                criticals.push(Critical {
                    factor: -below.along(&above) / above.squared_size(),
                    exact: None,
                    frequency,
                });
            } else {
                out_of_reach = out_of_reach.min(&Interval::point(
                    &below.size().low.div_down(&above.size().high.add_up(&R::exactly(f64::MIN_POSITIVE))),
                ));
            }
        }
        let mut up =
            nearest(&criticals, 1, work)?.unwrap_or_else(|| Measurement::at(Value::infinite(1), None));
        let mut down = lower_margin(&criticals, work)?;
        let outcome =
            if delayed { clear_beyond(gain, &imaginary, [&mut down, &mut up], &tail, work) } else { Ok(()) };
        match outcome {
            Ok(()) if out_of_reach.low.to_float() < up.value.range.high => return Err(UNDECIDED),
            Ok(()) => return Ok(GainMargins { up, down, criticals }),
            Err(Failure::Tail) => {}
            // Below a pole on the axis the bound touches zero, which no precision decides.
            Err(Failure::Precision(_)) if unclear < MOST_UNCLEAR_TAILS => unclear += 1,
            Err(failure) => return Err(failure),
        }
        tail = tail.scaled(1);
        work.spend(1000)?;
    }
}

/// The nearest factor below 1, or 0 if no positive one is.
fn lower_margin<R: Real>(criticals: &[Critical<R>], work: &Work) -> Checked<Measurement> {
    let zero = Value::exactly(&Number::ZERO, work);
    Ok(match nearest(criticals, -1, work)? {
        Some(lower) if lower.value.range.is_positive() => lower,
        Some(lower) if lower.value.range.high.is_positive() => {
            Measurement::at(Value::within(&lower.value.range.max(&zero.range)), None)
        }
        Some(_) | None => Measurement::at(zero, None),
    })
}
