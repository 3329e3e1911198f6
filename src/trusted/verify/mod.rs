//! Reading a certificate, and holding its claims against the kernel's answers.
//!
//! `docs/certificates.md` gives the format.

mod claims;
mod implies;
mod reading;
mod verification;

pub(crate) use claims::{NESTED, STATED};
pub(crate) use reading::MOST_BYTES;
pub use verification::{Verification, verify};
