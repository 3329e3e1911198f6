//! δ with its free gains as symbols, and the product whose parts the papers work with.

use super::context::Context;
use super::system::System;
use crate::trusted::algebra::{Number, Quasi, Recipe, enclose_f64};
use crate::trusted::arithmetic::Ring;

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub(crate) characteristic: Quasi,
    /// δ(s)·e^(Ls)·N(−s), for the longest delay L and the plant's numerator N without its shortest delay.
    pub(crate) product: Quasi,
}

impl Derivation {
    pub(crate) fn of(context: &Context, symbols: &[String]) -> Option<Self> {
        let symbolic = context.with_symbols(symbols)?;
        let system = symbolic.system.as_continuous()?;
        let characteristic = characteristic_with_gains(system);
        let numerator = match system {
            System::Loop(feedback) => feedback.plant.numerator.clone(),
            System::Characteristic(_) => Quasi::whole(1),
        };

        // Symbols have no order, so a delay is measured in the loop that has the names' values.
        let values: Vec<_> = symbolic.values.iter().map(enclose_f64).collect();
        let nominal = |delay: &Number| {
            let recipe = Recipe::<f64>::new(delay, symbols, f64::MANTISSA_DIGITS);
            recipe.at(&values).middle()
        };
        let shortest = delay_with_greatest(&numerator, |delay| -nominal(delay))?;
        let longest = delay_with_greatest(&characteristic, nominal)?;

        let advanced_numerator = numerator.delayed(&-shortest);
        let advanced_characteristic = characteristic.delayed(&-longest);
        let product = advanced_characteristic * advanced_numerator.mirrored();
        Some(Self { characteristic, product })
    }
}

/// δ, with a symbol for each free gain.
fn characteristic_with_gains(system: &System) -> Quasi {
    let mut delta = system.characteristic();
    if let Some(feedback) = system.as_loop() {
        for gain in feedback.controller.free() {
            let symbol = Number::symbol(gain.name());
            delta = delta + feedback.per_gain(gain).scaled(&symbol);
        }
    }
    delta
}

/// The function's delay with the greatest score, or the last of several. Zero has none.
fn delay_with_greatest(function: &Quasi, score: impl Fn(&Number) -> f64) -> Option<&Number> {
    let delays = function.terms().iter().map(|term| &term.delay);
    delays.max_by(|a, b| score(a).total_cmp(&score(b)))
}
