//! All that `verify` runs, and so all that an auditor must trust.
//!
//! Nothing here uses the rest of the crate, reads a file or prints. `docs/architecture.md` gives the order of the parts.

// A new variant must not compile until each rule says what becomes of it.
#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

pub(crate) mod algebra;
pub(crate) mod arithmetic;
pub(crate) mod error;
pub(crate) mod kernel;
pub(crate) mod language;
pub(crate) mod model;
pub(crate) mod notation;
pub(crate) mod statement;
pub(crate) mod verify;
