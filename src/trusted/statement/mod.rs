//! What a checked answer states: its status, its fields in JSON, and its words.

mod asked;
mod audit_facts;
mod checked;
mod design_facts;
pub(crate) mod fact;
pub(crate) mod facts;
mod region_facts;
mod robust_facts;
mod set_facts;
mod status;
pub(crate) mod text;
pub(crate) mod warnings;

pub(crate) use checked::Statement;
pub(crate) use facts::FORMAT;
pub use status::Status;
