//! The .pid language: from the bytes of a spec to a problem.
//!
//! | step | starts in | with |
//! |---|---|---|
//! | text to a `Tree` | `draft` | `lines`, `grammar`, `statement`, `expression`, `rows`, `spellings`, `ambiguity` |
//! | a `Tree` to a `Problem` | `build` | `names`, `subject`, `controller`, `structure`, `objective`, `find` |
//! | an expression to its value | `evaluate` | `literal`, `functions`, `lists`, `state_space`, `fraction`, `cancel`, `coprime` |
//! | the same for a sampled loop | `sampled_subject` | `sample_time`, `sampled_calls`, `difference`, `discretize`, `mixed`, `in_z` |
//! | exact arithmetic within limits | `meter` | `checks`, `power`, `guard` |
//! | whether an objective suits the loop | `suitability` | `finite`, `sampled_suitability`, `refusal` |
//!
//! `abscissa`, `describe`, `diagnose`, `lost_modes`, `misreadings` and `weight` only word messages or estimate.

mod abscissa;
mod ambiguity;
mod arguments;
mod build;
mod cancel;
mod checks;
mod controller;
mod coprime;
mod decode;
mod describe;
mod diagnose;
mod difference;
mod discretize;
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
mod in_z;
mod limits;
mod lines;
mod lists;
mod literal;
mod lookup;
mod lost_modes;
mod meter;
mod misreadings;
mod mixed;
mod names;
mod objective;
mod power;
mod product;
mod quantity;
mod refusal;
mod rows;
mod sample;
mod sample_time;
mod sampled_calls;
mod sampled_subject;
mod sampled_suitability;
mod sampling;
mod scope;
mod settings;
mod source;
mod spellings;
mod state_space;
mod statement;
mod structure;
mod subject;
mod suitability;
mod sylvester;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod tune;
mod uncertainty;
mod unit;
mod warnings;
mod weight;
mod words;

pub(crate) use abscissa::chain_abscissa;
pub(crate) use decode::{decode, decode_any_size, encoding_of};
pub(crate) use limits::{SAMPLES, SPEC_BYTES};
pub(crate) use source::{SpecSource, check_objectives};
#[cfg(test)]
pub(crate) use syntax::Syntax;
pub(crate) use unit::unit_meant_by;
