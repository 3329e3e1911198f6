//! Exact numbers and functions of s as text.

use super::spelling::{Notation, Summand};
use super::summands::ordered;
use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Transfer;

/// Re jᵏ, by k modulo 4.
const REAL_PART_OF_POWER: [i32; 4] = [1, 0, -1, 0];
/// Im jᵏ, by k modulo 4.
const IMAGINARY_PART_OF_POWER: [i32; 4] = [0, 1, 0, -1];

pub(crate) fn number(value: &Number, notation: Notation) -> String {
    notation.sum(&notation.summands(value))
}

/// A polynomial in the variable, from the highest power down.
pub(crate) fn poly(p: &Poly, variable: &str, notation: Notation) -> String {
    notation.sum(&notation.powers(p, variable))
}

/// A function of s, with its undelayed term first.
pub(crate) fn quasi(f: &Quasi, notation: Notation) -> String {
    notation.sum(&notation.delayed_terms(f))
}

pub(crate) fn transfer(g: &Transfer, notation: Notation) -> String {
    let above = notation.delayed_terms(&g.numerator);
    let top = notation.sum(&above);
    let bottom = quasi(&g.denominator, notation);
    if bottom == "1" {
        return top;
    }
    let slash = match notation {
        Notation::Latex => return format!("\\frac{{{top}}}{{{bottom}}}"),
        Notation::Infix => "/",
        Notation::Pretty => " / ",
    };
    let top = if above.len() > 1 { notation.bracket(&top) } else { top };
    // Only a numeral or a power of s can follow a slash without brackets.
    let is_bare = bottom.trim_start_matches('s').chars().all(|c| c.is_numeric() || matches!(c, '^' | '.'));
    let bottom = if is_bare { bottom } else { notation.bracket(&bottom) };
    format!("{top}{slash}{bottom}")
}

/// The real and imaginary parts of f(jω).
pub(crate) fn axis_parts(f: &Quasi, notation: Notation) -> (String, String) {
    let omega = notation.pick("w", "\\omega", "ω");
    let mut real = Vec::new();
    let mut imaginary = Vec::new();
    for Term { delay, poly } in ordered(f) {
        // poly(jω) = even(ω) + j·odd(ω).
        let even = part_on_axis(poly, REAL_PART_OF_POWER);
        let odd = part_on_axis(poly, IMAGINARY_PART_OF_POWER);
        if delay.is_zero() {
            real.extend(notation.powers(&even, omega));
            imaginary.extend(notation.powers(&odd, omega));
            continue;
        }

        // θ = sign·delay·ω, with the sign that spares the angle a minus.
        let is_advance = notation.summands(delay).iter().all(Summand::is_negative);
        let sign = Number::Whole(if is_advance { -1 } else { 1 });
        let angle = notation.times(notation.summands(&(delay * &sign)), omega.into());
        let angle = notation.sum(&angle);
        let wave = |amplitude: &Poly, function: &str| {
            notation.times(notation.powers(amplitude, omega), notation.applied(function, &angle))
        };

        // (even + j·odd)·e^(−j·sign·θ) = even·cos θ + sign·odd·sin θ + j·(odd·cos θ − sign·even·sin θ).
        real.extend(wave(&even, "cos"));
        real.extend(wave(&odd.scaled(&sign), "sin"));
        imaginary.extend(wave(&odd, "cos"));
        imaginary.extend(wave(&even.scaled(&-sign), "sin"));
    }
    (notation.sum(&real), notation.sum(&imaginary))
}

/// One part of p(jω) = Σ cₖ·jᵏ·ωᵏ as a polynomial in ω, from that part of each jᵏ.
fn part_on_axis(p: &Poly, part_of_power: [i32; 4]) -> Poly {
    let coefficients = p.coefficients().iter().enumerate();
    Poly::new(coefficients.map(|(k, c)| c * Number::Whole(part_of_power[k % 4])).collect())
}
