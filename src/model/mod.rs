//! Exact descriptions of loops. The kernel trusts this algebra.

mod controller;
mod divisor;
mod formula;
mod number;
mod poly;
mod problem;
mod quasi;
mod ring;
mod system;

pub(crate) use controller::{Controller, Form, Gain, Transfer};
pub(crate) use formula::{Atom, Formula};
pub(crate) use number::Number;
pub(crate) use poly::Poly;
pub(crate) use problem::{Goal, Measure, Objective, Problem, Requirement, SetGoal, Target, Uncertain};
pub(crate) use quasi::{Quasi, Term, same};
pub(crate) use ring::{Ring, operator, operators};
pub(crate) use system::{Loop, System};
