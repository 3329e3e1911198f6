//! The parser that pest derives from `grammar/pid.pest`, and with it `Rule`.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/pid.pest"]
pub(super) struct Grammar;
