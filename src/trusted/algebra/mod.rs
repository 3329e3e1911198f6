//! Exact numbers, and polynomials with delays over them.

mod decimal;
mod disguise;
mod divisor;
mod formula;
mod number;
mod quasi;
mod recipe;

pub(crate) use decimal::{Decimal, Rounding, decimal_exponent, power_of_ten, spell};
pub(crate) use divisor::plainly_coprime;
pub(crate) use formula::{Atom, Formula};
pub(crate) use number::{Number, Poly, enclose, enclose_f64, sign_of};
pub(crate) use quasi::{Quasi, Term, same};
pub(crate) use recipe::Recipe;
