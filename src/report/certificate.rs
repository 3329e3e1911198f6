//! Writing a certificate: a report with its spec and its proofs. `docs/certificates.md` gives the format.

use serde_json::{Value, json};

use super::finding::{Finding, Outcome};
use super::json::laid_out;
use super::results::Report;
use crate::trusted::verify::{NESTED, STATED};

impl Report {
    /// The JSON report together with the spec and the proofs, for [`verify`](crate::verify).
    pub fn certificate(&self) -> String {
        let set = self.source.set.iter().map(|(name, value)| (name.clone(), json!(value)));
        let mut certificate = self.json_value();
        certificate["spec"] = self.source.text().into();
        certificate["set"] = Value::Object(set.collect());
        certificate["proofs"] = self.findings.iter().map(proof_of).collect();
        laid_out(&certificate)
    }
}

fn proof_of(finding: &Finding) -> Value {
    let Outcome::Checked { proof, bits, .. } = &finding.outcome else { return Value::Null };
    let mut proof = json!(proof);
    remove_stated(&mut proof);
    proof["bits"] = json!(bits);
    proof
}

/// Takes out of a proof what its result states already.
fn remove_stated(proof: &mut Value) {
    let Some(fields) = proof.as_object_mut() else { return };
    fields.retain(|name, _| !STATED.contains(&name.as_str()));
    for (_, nested) in fields.iter_mut().filter(|(name, _)| NESTED.contains(&name.as_str())) {
        match nested {
            Value::Array(parts) => parts.iter_mut().for_each(remove_stated),
            Value::Object(parts) => parts.values_mut().for_each(remove_stated),
            _ => {}
        }
    }
}
