//! What the classical tuning rules need to know of a plant: its ultimate gain, and its lags.
//!
//! Proof: docs/theory/design.md#tunings.

use crate::trusted::algebra::{Number, Poly, sign_of};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::gain_margins;
use crate::trusted::kernel::axis::simple_zeros;
use crate::trusted::kernel::count::count_closed;
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::{Gain, Lags, Loop, Suited, Ultimate};

/// Choosing: proportional gains are tried from this share of the plant's own scale up,
const SMALLEST_GAIN: i32 = 256;
/// so many of them, each a quarter above the last.
const GAINS: usize = 72;

/// Choosing: about the gain at which the loop gain is 1 at low frequencies, with its sign.
fn natural_gain(feedback: &Loop, work: &Work) -> Interval<f64> {
    let plant = &feedback.plant;
    let below = plant.denominator.part(&Number::ZERO);
    let integrators = below.order_at_zero();
    let lowest: Interval<f64> = work.number(&below.coefficient(integrators));
    let mut time = (work.number::<f64>(&below.coefficient(integrators + 1)) / &lowest).abs();
    for term in plant.numerator.terms() {
        time = time + work.number::<f64>(&term.delay);
    }
    let time = if time.is_positive() { time } else { Interval::whole(1) };
    let gain = lowest / work.number::<f64>(&plant.numerator.at_zero()) / time.power(integrators as u32);
    if gain.is_bounded() && gain.sign().is_some() { gain.centre() } else { Interval::whole(1) }
}

/// The kp at which the plant under a P controller stops being stable and oscillates, and the period of that.
pub(crate) fn ultimate<R: Real>(feedback: &Loop, work: &mut Work) -> Checked<Suited<Ultimate>> {
    let natural = natural_gain(feedback, work) / Interval::whole(SMALLEST_GAIN);
    for sign in [1, -1] {
        let mut size = natural.signed(sign).middle();
        for _ in 0..GAINS {
            let Some(kp) = rug::Rational::from_f64(size).map(Number::from) else { break };
            size *= 1.25;
            let gain = feedback.under([(Gain::Kp, Some(kp.clone()))]).gain();
            if !count_closed::<R>(&gain, work)?.is_stable() {
                continue;
            }
            // Ku = margin·kp and Pu = 2π/ω
            let margin = gain_margins::<R>(&gain, work)?.up;
            if margin.value.is_infinite() {
                return Ok(Err("it needs an ultimate gain, and no higher kp makes this plant oscillate"));
            }
            let omega = margin.frequency.map(|it| it.range.to_double());
            let Some(omega) = omega.filter(|it| it.is_positive() && it.is_bounded()) else {
                return Ok(Err("it needs an ultimate period, and this plant loses stability without one"));
            };
            let gain = Number::Within(margin.value.range.to_double(), 0) * kp;
            let period = Number::Within(f64::pi(0) * Interval::whole(2) / omega, 0);
            return Ok(Ok(Ultimate { gain, period }));
        }
    }
    Ok(Err("it needs an ultimate gain, and no kp that was tried stabilizes this plant"))
}

/// The time constants of a polynomial with no root at 0, longest first, if all its roots are real and negative.
fn time_constants<R: Real>(poly: &Poly, work: &mut Work) -> Checked<Option<Vec<Number>>> {
    if poly.degree() == 1 {
        let lag = poly.lead().over(&poly.coefficient(0)).filter(|lag| sign_of(lag) == Some(1));
        return Ok(lag.map(|lag| vec![lag]));
    }
    // Each round takes each distinct root once.
    let mut rates: Vec<Interval<f64>> = Vec::new();
    let mut rest = poly.clone();
    while rest.degree() > 0 {
        let simple = rest.without_repeats();
        let (_, negative) = simple_zeros(&work.poly::<R>(&simple.mirrored()), work)?;
        let Some(quotient) = rest.quotient(&simple).filter(|_| negative.len() == simple.degree()) else {
            return Ok(None);
        };
        rates.extend(negative.iter().map(|rate| rate.to_float().to_double()));
        rest = quotient;
    }
    rates.sort_by(Interval::order);
    Ok(Some(rates.iter().map(|rate| Number::Within(Interval::whole(1) / rate, 0)).collect()))
}

/// The plant as a gain, a delay, real lags and at most one integrator.
pub(crate) fn lags<R: Real>(feedback: &Loop, work: &mut Work) -> Checked<Suited<Lags>> {
    let ([term], Some(below)) = (feedback.plant.numerator.terms(), feedback.plant.denominator.polynomial())
    else {
        return Ok(Err("it is meant for a plant with one delay"));
    };
    let integrators = below.order_at_zero();
    let below = below.lowered(integrators);
    let Some(gain) = term.poly.lead().over(&below.coefficient(0)).filter(|_| term.poly.degree() == 0) else {
        return Ok(Err("it is meant for a plant without zeros"));
    };
    if integrators > 1 {
        return Ok(Err("it is meant for a plant with at most one integrator"));
    }
    let Some(times) = time_constants::<R>(&below, work)? else {
        return Ok(Err("it needs real lags, and this plant has a pole that is complex or not stable"));
    };
    Ok(Ok(Lags { gain, delay: term.delay.clone(), integrates: integrators == 1, times }))
}
