//! δ with its free gains as symbols, and the product whose parts the papers work with.

use super::context::Context;
use super::system::System;
use crate::trusted::algebra::{Number, Quasi, Recipe, enclose_f64};
use crate::trusted::arithmetic::Ring;

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub(crate) characteristic: Quasi,
    /// δ(s)·e^(Ls)·N(−s), for the longest delay L and the plant's numerator N.
    pub(crate) product: Quasi,
}

impl Derivation {
    pub(crate) fn of(context: &Context, symbols: &[String]) -> Option<Self> {
        let symbolic = context.with_symbols(symbols)?;
        let (characteristic, numerator) = with_gains(&symbolic.system);
        // Symbols have no order, so a delay is measured in the loop that has the names' values.
        let values = symbolic.values.iter().map(enclose_f64).collect::<Vec<_>>();
        let nominal = |delay: &Number| Recipe::<f64>::new(delay, symbols, 53).at(&values).middle();
        let extreme = |function: &Quasi, sign: f64| {
            let delays = function.terms().iter().map(|term| &term.delay);
            delays.max_by(|a, b| (sign * nominal(a)).total_cmp(&(sign * nominal(b)))).cloned()
        };
        let numerator = numerator.delayed(&-extreme(&numerator, -1.0)?);
        let product = characteristic.delayed(&-extreme(&characteristic, 1.0)?) * numerator.mirrored();
        Some(Self { characteristic, product })
    }
}

fn with_gains(system: &System) -> (Quasi, Quasi) {
    let Some(feedback) = system.as_loop() else { return (system.characteristic(), Quasi::whole(1)) };
    let free = feedback.controller.free().into_iter();
    let delta = free.fold(system.characteristic(), |sum, gain| {
        sum + feedback.per_gain(gain).scaled(&Number::symbol(gain.name()))
    });
    (delta, feedback.plant.numerator.clone())
}
