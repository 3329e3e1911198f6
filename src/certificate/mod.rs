//! Certificates: a report with its spec and its proofs. `docs/certificates.md` gives the format.

mod claims;
mod implies;
mod reading;
mod verification;

use serde_json::{Value, json};

pub(crate) use reading::MOST_BYTES;
pub use verification::{Verification, verify};

use crate::report::{Outcome, Report, json};

pub(crate) fn write(report: &Report) -> String {
    let proofs = report.findings.iter().map(|finding| match &finding.outcome {
        Outcome::Checked { proof, bits, .. } => {
            let mut proof = json!(proof);
            claims::remove(&mut proof);
            proof["bits"] = json!(bits);
            proof
        }
        _ => Value::Null,
    });
    let mut certificate = report.json_value();
    certificate["spec"] = report.spec.syntax.text().into();
    certificate["set"] =
        Value::Object(report.spec.set.iter().map(|(name, value)| (name.clone(), json!(value))).collect());
    certificate["proofs"] = proofs.collect();
    json::laid_out(&certificate)
}
