//! How a loop is sampled, and its controller as the line of code that a processor runs.

use std::collections::BTreeMap;

use super::page::GLUE;
use crate::trusted::algebra::{Decimal, Number, Poly, Rounding};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Gain, Lagged, Rule, SampledLoop};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::shown_number;
use crate::trusted::notation::formula::number;

/// Under fast sampling the integral action is the small difference of two coefficients.
const DIGITS: u32 = 12;
/// A longer equation is no help in reading code.
const MOST_TERMS: usize = 24;

/// The sample time, and the rules that the form uses.
pub(super) fn sampling(sampled: &SampledLoop, time_unit: Option<&str>) -> String {
    let Digits { text, is_rounded } = digits(&sampled.period);
    let mut line = format!("every {}{text}", if is_rounded { "≈ " } else { "" });
    if let Some(unit) = time_unit {
        line += &format!(" {unit}");
    }
    let controller = &sampled.controller;
    let uses = |gain| {
        let is_its_own = controller.has(gain) && !controller.value(gain).is_some_and(Number::is_zero);
        is_its_own || controller.per_kc().iter().any(|(known, _)| *known == gain)
    };
    if uses(Gain::Ki) {
        line += &format!(", integral {}", name(sampled.integral));
    }
    if uses(Gain::Kd) {
        line += &format!(", derivative {}", name(sampled.derivative));
    }
    line
}

fn name(rule: Rule) -> &'static str {
    match rule {
        Rule::Backward => "backward",
        Rule::Forward => "forward",
        Rule::Tustin => "tustin",
    }
}

/// The output u from the error e and the setpoint r, or why that is not shown. A controller with a free gain has no equation yet.
pub(super) fn difference_equation(sampled: &SampledLoop) -> Option<String> {
    if !sampled.has_a_plant || !sampled.controller.free().is_empty() {
        return None;
    }
    if !sampled.factor.held.is_empty() {
        return Some("not shown, since a part of the controller is behind a hold".into());
    }
    let [above, below] = sampled.form();
    let of_error = product(&above, &sampled.factor.in_z.numerator);
    let mut of_output = product(&below, &sampled.factor.in_z.denominator);
    // What the setpoint's weights add to that.
    let of_setpoint = product(&(sampled.setpoint_numerator() - &above), &sampled.factor.in_z.numerator);
    if of_error
        .values()
        .chain(of_output.values())
        .chain(of_setpoint.values())
        .any(|it| it.mentions(&|_| true))
    {
        return None;
    }

    // Σ aₖ·zᵏ·u = Σ bₖ·zᵏ·e, solved for the newest u.
    let (newest, lead) = of_output.pop_last()?;
    let mut terms = Vec::new();
    for (power, coefficient) in of_output.iter().rev() {
        terms.push((-coefficient.over(&lead)?, signal('u', newest - power)));
    }
    for (power, coefficient) in of_error.iter().rev() {
        terms.push((coefficient.over(&lead)?, signal('e', newest - power)));
    }
    for (power, coefficient) in of_setpoint.iter().rev() {
        terms.push((coefficient.over(&lead)?, signal('r', newest - power)));
    }
    if terms.len() > MOST_TERMS {
        return Some(format!("not shown, since it has {} terms", terms.len()));
    }
    Some(equation(&terms))
}

fn product(form: &Poly, factor: &[Lagged]) -> BTreeMap<i64, Number> {
    let terms: Vec<Lagged> =
        factor.iter().map(|term| Lagged { lag: term.lag, poly: form * &term.poly }).collect();
    Lagged::by_power(&terms)
}

fn signal(letter: char, age: i64) -> String {
    if age == 0 { format!("{letter}[k]") } else { format!("{letter}[k−{age}]") }
}

fn equation(terms: &[(Number, String)]) -> String {
    let mut sum = String::new();
    let mut relation = '=';
    for (coefficient, signal) in terms {
        let Digits { text, is_rounded } = digits(coefficient);
        if is_rounded {
            relation = '≈';
        }
        let size = text.trim_start_matches('−');
        let is_negative = size.len() < text.len();
        if !sum.is_empty() {
            sum += &format!(" {}{GLUE}", if is_negative { '−' } else { '+' });
        } else if is_negative {
            sum.push('−');
        }
        if size != "1" {
            sum += &format!("{size}·");
        }
        sum += signal;
    }
    if sum.is_empty() {
        sum.push('0');
    }
    format!("u[k] {relation} {sum}")
}

struct Digits {
    text: String,
    is_rounded: bool,
}

fn digits(value: &Number) -> Digits {
    if value.mentions(&|_| true) {
        return Digits { text: number(value, Notation::Pretty), is_rounded: false };
    }
    let is_short =
        |exact: rug::Rational| *Decimal::significant(&exact, DIGITS, Rounding::Nearest).rational() == exact;
    Digits { text: shown_number(value, DIGITS as usize), is_rounded: !value.rational().is_some_and(is_short) }
}
