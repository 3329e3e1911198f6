//! Reading a certificate, which is untrusted input.

use std::fmt;

use serde_json::{Map, Value as Json};

use super::census;
use crate::trusted::error::Error;
use crate::trusted::language::{SpecSource, decode_any_size};
use crate::trusted::statement::FORMAT;

/// 256 MB, since the whole file is held in memory.
pub(crate) const MOST_BYTES: usize = 256 << 20;
/// Some editors put this at the start of a file that they save.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// The parts of a certificate, none of them checked yet.
#[derive(Clone)]
pub(super) struct Contents {
    pub(super) spec: SpecSource,
    pub(super) results: Vec<Json>,
    pub(super) proofs: Vec<Json>,
    /// The remaining fields of the report.
    pub(super) heading: Map<String, Json>,
}

/// Splits a file of a known format, within the limits, into its parts.
///
/// Format: docs/certificates.md, and docs/certificates.md#limits.
pub(super) fn read(bytes: &[u8]) -> Result<Contents, Error> {
    if bytes.len() > MOST_BYTES {
        return Err(Error::new("the certificate is past the limit of 256 MB"));
    }
    let text = decode_any_size(bytes)?;
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    census::check(text).map_err(unreadable)?;
    let mut heading: Map<String, Json> = serde_json::from_str(text).map_err(unreadable)?;
    check_format(&heading)?;

    let spec = take(&mut heading, "spec")?;
    let set = take(&mut heading, "set")?;
    let results = take(&mut heading, "results")?;
    let proofs = take(&mut heading, "proofs")?;
    let (Json::String(spec), Json::Object(set), Json::Array(results), Json::Array(proofs)) =
        (spec, set, results, proofs)
    else {
        return Err(unreadable("spec must be text, set an object, and results and proofs lists"));
    };
    let set = settings(set)?;
    let spec = SpecSource { set, ..SpecSource::parse(&spec)? };
    Ok(Contents { spec, results, proofs, heading })
}

fn check_format(heading: &Map<String, Json>) -> Result<(), Error> {
    let known = FORMAT as f64;
    match heading.get("format").and_then(Json::as_f64) {
        Some(format) if format == known => Ok(()),
        Some(format) if format > known => {
            let message =
                format!("the certificate has format {format}, and this pidcert reads up to {FORMAT}");
            Err(Error::new(message).with_help("check it with a newer pidcert"))
        }
        Some(_) | None => Err(unreadable("it names no known format")),
    }
}

fn take(heading: &mut Map<String, Json>, name: &str) -> Result<Json, Error> {
    heading.shift_remove(name).ok_or_else(|| unreadable(format!("it has no {name}")))
}

/// The `--set` values, each with its name.
fn settings(set: Map<String, Json>) -> Result<Vec<(String, String)>, Error> {
    let mut settings = Vec::new();
    for (name, value) in set {
        let Json::String(value) = value else {
            return Err(unreadable("a value in set is not text"));
        };
        settings.push((name, value));
    }
    Ok(settings)
}

fn unreadable(why: impl fmt::Display) -> Error {
    Error::new(format!("this is not a readable certificate: {why}"))
        .with_help("pidcert run SPEC --certificate FILE writes one")
}
