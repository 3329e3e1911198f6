//! Reading a certificate, and holding its claims against the kernel's answers.
//!
//! `docs/certificates.md` gives the format. `certificate.rs` takes the steps that it lists under "What a checker does".

mod census;
mod certificate;
mod claims;
mod implies;
mod reading;
mod result;
mod verification;

pub use certificate::verify;
pub(crate) use claims::{NESTED, STATED};
pub(crate) use reading::MOST_BYTES;
pub use verification::Verification;
