//! Exact numbers, and polynomials with delays over them.

mod decimal;
mod disguise;
mod divisor;
mod enclosure;
mod formula;
mod modular;
mod number;
mod operations;
mod quasi;
mod recipe;
mod spelling;
mod symbols;

pub(crate) use decimal::{Decimal, Rounding, decimal_exponent, power_of_ten};
pub(crate) use enclosure::{enclose, enclose_f64, sign_of};
pub(crate) use formula::{Atom, Formula};
pub(crate) use modular::plainly_coprime;
pub(crate) use number::{Number, Poly, same};
pub(crate) use quasi::{Quasi, Term};
pub(crate) use recipe::Recipe;
pub(crate) use spelling::spell;
