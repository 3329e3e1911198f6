//! The warnings about a loop that is not stable, with the likely mistakes.

use rug::Rational;

use super::counting::{is_stable_when_closed, roots_of};
use crate::trusted::algebra::{Number, Quasi, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::error::Warning;
use crate::trusted::kernel::count::Count;
use crate::trusted::model::{Gain, Loop, Problem, Transfer, Wiring};
use crate::trusted::statement::status::Status;

/// Where to try a line left of 0, as shares of the guessed distance to the next root.
const SHARES_OF_DISTANCE: [f64; 2] = [1e-2, 1e-5];
/// Keeps that guess finite when the derivative that it divides by is 0.
const GREATEST_DISTANCE: f64 = 1e30;

pub(super) fn of_an_unstable_loop(source: &str, problem: &Problem, verdict: Status) -> Vec<Warning> {
    let warning = |message: &str, help: &str| Warning::at(source, problem.subject.clone(), message, help);
    let mut warnings = Vec::new();
    if verdict != Status::Refuted {
        warnings
            .push(warning("the loop is not stable, and no objective fails for that", "add require stable"));
    }
    let Some(feedback) = problem.system.as_loop() else { return warnings };
    if feedback.wiring == Wiring::ClosedLoop {
        return warnings;
    }

    let gain = feedback.gain();
    if is_unstable_only_at_zero(&gain) {
        let Cause { origin, help } = cause_of_the_root(feedback);
        let message = format!("the loop is unstable only by a root at 0, which comes from {origin}");
        warnings.push(warning(&message, help));
    }

    let turned = Transfer { numerator: -&gain.numerator, denominator: gain.denominator };
    if is_stable_when_closed(&turned) == Some(true) {
        warnings.push(warning(
            "the loop is not stable, but it is with the controller's sign turned",
            "check the controller's action: the feedback is negative, and direct action needs gains of the other sign",
        ));
    }
    warnings
}

fn both_vanish_at_zero(quotient: &Transfer) -> bool {
    quotient.numerator.at_zero().is_zero() && quotient.denominator.at_zero().is_zero()
}

/// Whether the numerator and the denominator both vanish at 0, and δ has no other root that is not stable.
fn is_unstable_only_at_zero(gain: &Transfer) -> bool {
    if gain.numerator.is_zero() || !both_vanish_at_zero(gain) {
        return false;
    }
    let delta = gain.closed();
    let shared = gain.numerator.order_at_zero().min(gain.denominator.order_at_zero());

    // δ has `shared` roots at 0. If no more lie right of some line left of 0, the rest are stable.
    let distance = guess_distance_to_next_root(&delta, shared);
    for share in SHARES_OF_DISTANCE {
        let Some(line) = Rational::from_f64(-share * distance) else { continue };
        let shifted = delta.shifted(&Number::from(line));
        if roots_of(&shifted) == Some(Count::Right(shared as i64)) {
            return true;
        }
    }
    false
}

/// A heuristic: a bad guess can only lose the warning.
fn guess_distance_to_next_root(delta: &Quasi, order_at_zero: usize) -> f64 {
    // distance ≈ |δ⁽ⁿ⁾(0) / δ⁽ⁿ⁺¹⁾(0)| for a root of order n at 0.
    let mut derivative = delta.clone();
    for _ in 0..order_at_zero {
        derivative = derivative.derivative();
    }
    let leading = enclose_f64(&derivative.at_zero());
    let next = enclose_f64(&derivative.derivative().at_zero());
    let distance = (leading / next).abs().low.min(GREATEST_DISTANCE);

    // A delay L brings roots of its own, on the scale of 1/L.
    let longest_delay = delta.terms().iter().map(|term| enclose_f64(&term.delay).high).fold(0.0, f64::max);
    distance.min(1.0 / longest_delay)
}

/// Where a root at 0 comes from, and what to do about it.
struct Cause {
    origin: &'static str,
    help: &'static str,
}

fn cause_of_the_root(feedback: &Loop) -> Cause {
    let help_for_a_quotient = "nothing cancels in a quotient: take the common s out, and write a hold \
                               (1 - exp(-T*s))/(T*s) as its approximation delay(T/2)";
    if both_vanish_at_zero(&feedback.plant) {
        Cause {
            origin: "the plant, whose numerator and denominator both vanish there",
            help: help_for_a_quotient,
        }
    } else if feedback.controller.value(Gain::Ki).is_some_and(Number::is_zero) {
        Cause {
            origin: "the integrator, which an uncertain ki keeps at 0 too",
            help: "leave ki out for a controller without one",
        }
    } else if both_vanish_at_zero(&feedback.controller.transfer()) {
        Cause {
            origin: "the controller, whose numerator and denominator both vanish there",
            help: help_for_a_quotient,
        }
    } else if feedback.plant.numerator.at_zero().is_zero() {
        Cause {
            origin: "the controller's integrator, which the plant's zero at 0 hides",
            help: "leave the integral action out",
        }
    } else {
        Cause {
            origin: "the plant's integrator, which the controller's zero at 0 hides",
            help: "give the controller a proportional part",
        }
    }
}
