//! The .pid language: from the bytes of a spec to a problem.

mod abscissa;
mod arguments;
mod build;
mod checks;
mod controller;
mod coprime;
mod decode;
mod diagnose;
mod evaluate;
mod expression;
mod fault;
mod fraction;
mod functions;
mod limits;
mod lines;
mod names;
mod objective;
mod power;
mod product;
mod settings;
mod source;
mod statement;
mod structure;
mod suitability;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod units;
mod warnings;
mod work;

pub(crate) use abscissa::chain_abscissa;
pub(crate) use checks::Guard;
pub(crate) use decode::{decode, decode_any_size, encoding_of};
pub(crate) use limits::SPEC_BYTES;
pub(crate) use source::SpecSource;
pub(crate) use suitability::check_objectives;
#[cfg(test)]
pub(crate) use syntax::Syntax;
pub(crate) use units::unit_meant_by;
