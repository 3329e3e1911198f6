//! Exact descriptions of loops. The kernel trusts this algebra.

mod chain;
mod context;
mod controller;
mod decimal;
mod derivation;
mod disguise;
mod divisor;
mod formula;
mod number;
mod poly;
mod problem;
mod quasi;
mod rewrite;
mod ring;
mod rules;
mod system;

pub(crate) use chain::chain_abscissa;
pub(crate) use context::{Context, Source};
pub(crate) use controller::{Controller, Form, Gain, Transfer};
pub(crate) use decimal::{Decimal, Rounding, decimal_exponent, power_of_ten, spell};
pub(crate) use derivation::Derivation;
pub(crate) use divisor::plainly_coprime;
pub(crate) use formula::{Atom, Formula};
pub(crate) use number::Number;
pub(crate) use poly::Poly;
pub(crate) use problem::{Goal, Measure, Objective, Problem, Requirement, SetGoal, Target, Uncertain};
pub(crate) use quasi::{Quasi, Term, same};
pub(crate) use ring::{Ring, operator, operators};
pub(crate) use rules::{FirstOrder, RULES};
pub(crate) use system::{Loop, System};
