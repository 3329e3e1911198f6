//! What the tests share. Nothing here takes its mathematics from pidcert.

pub mod audit;
pub mod browser;
pub mod claims;
pub mod closed_form;
pub mod files;
pub mod imports;
pub mod loops;
pub mod plant;
pub mod program;
pub mod random;
pub mod report;
pub mod roots;
pub mod workbook;
