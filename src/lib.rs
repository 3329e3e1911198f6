//! Proofs about PID loops with dead time.
//!
//! Parse a [`Spec`], run it, and read the [`Report`]. Keep its certificate, and [`verify`] that later.
//!
//! ```
//! use pidcert::{Spec, Status};
//!
//! let spec = Spec::parse("plant exp(-s)/(4*s + 1)\ncontroller pi(kp = 3, ki = 1)\nrequire stable")?;
//! let report = spec.run()?;
//! assert_eq!(report.verdict(), Status::Proved);
//! assert!(pidcert::verify(report.certificate().as_bytes())?.holds());
//! # Ok::<(), pidcert::Error>(())
//! ```

mod certificate;
mod cli;
mod effort;
mod error;
mod fleet;
#[cfg(fuzzing)]
pub mod fuzzing;
mod kernel;
mod language;
mod model;
mod report;
mod search;
mod simulate;
mod solve;
mod spec;
mod suitability;
mod table;
mod warnings;

pub use certificate::{Verification, verify};
#[doc(hidden)]
pub use cli::main as command_line;
pub use error::Error;
pub use report::{Finding, Report, Status};
pub use spec::Spec;
