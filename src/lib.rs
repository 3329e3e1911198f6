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

#[doc(hidden)]
pub mod binding;
mod cli;
mod fit;
mod fleet;
#[cfg(fuzzing)]
pub mod fuzzing;
mod numeric;
mod report;
mod run;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod trusted;

#[doc(hidden)]
pub use cli::main as command_line;
pub use report::{Finding, Report};
pub use run::Spec;
pub use trusted::error::Error;
pub use trusted::statement::Status;
pub use trusted::verify::{Verification, verify};
