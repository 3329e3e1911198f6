//! The .pid language: from the bytes of a spec to a problem.
//!
//! | step | starts in | with |
//! |---|---|---|
//! | text to a `Tree` | `draft` | `lines`, `grammar`, `statement`, `expression`, `ambiguity` |
//! | a `Tree` to a `Problem` | `build` | `names`, `subject`, `controller`, `structure`, `objective`, `find` |
//! | an expression to its value | `evaluate` | `literal`, `functions`, `fraction`, `cancel`, `coprime` |
//! | exact arithmetic within limits | `meter` | `checks`, `power`, `guard` |
//! | whether an objective suits the loop | `suitability` | `finite`, `refusal` |
//!
//! `abscissa`, `diagnose`, `misreadings` and `weight` only word messages or estimate.

mod abscissa;
mod ambiguity;
mod arguments;
mod build;
mod cancel;
mod checks;
mod controller;
mod coprime;
mod decode;
mod diagnose;
mod draft;
mod evaluate;
mod evaluated;
mod expression;
mod fault;
mod find;
mod finite;
mod fraction;
mod functions;
mod grammar;
mod guard;
mod limits;
mod lines;
mod literal;
mod lookup;
mod meter;
mod misreadings;
mod names;
mod objective;
mod power;
mod product;
mod quantity;
mod refusal;
mod sample;
mod scope;
mod settings;
mod source;
mod statement;
mod structure;
mod subject;
mod suitability;
mod sylvester;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod uncertainty;
mod unit;
mod warnings;
mod weight;

pub(crate) use abscissa::chain_abscissa;
pub(crate) use decode::{decode, decode_any_size, encoding_of};
pub(crate) use limits::SPEC_BYTES;
pub(crate) use source::SpecSource;
pub(crate) use suitability::check_objectives;
#[cfg(test)]
pub(crate) use syntax::Syntax;
pub(crate) use unit::unit_meant_by;
