//! Reading a certificate, which is untrusted input.

use std::collections::HashSet;
use std::fmt;

use serde::de::{DeserializeSeed, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::trusted::error::Error;
use crate::trusted::language::SpecSource;
use crate::trusted::statement::FORMAT;

pub(crate) const MOST_BYTES: usize = 256 << 20;
/// Each value takes memory far beyond its bytes, and so does each digit that an exponent stands for.
const MOST_VALUES: u64 = 4_000_000;
const DIGITS_PER_VALUE: u64 = 100;

/// Walks the JSON without keeping it, to refuse what is too large or names a field twice.
struct Census<'a>(&'a mut u64);

impl Census<'_> {
    fn count<E: serde::de::Error>(&mut self, values: u64) -> Result<(), E> {
        *self.0 += values;
        if *self.0 > MOST_VALUES {
            Err(E::custom(format!("it is past the limit of {MOST_VALUES} values")))
        } else {
            Ok(())
        }
    }
}

impl<'de> DeserializeSeed<'de> for Census<'_> {
    type Value = ();

    fn deserialize<D: serde::Deserializer<'de>>(mut self, json: D) -> Result<(), D::Error> {
        self.count(1)?;
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Census<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        Ok(())
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        Ok(())
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        Ok(())
    }

    fn visit_f64<E>(self, _: f64) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E: serde::de::Error>(mut self, text: &str) -> Result<(), E> {
        let exponent = text.rsplit_once(['e', 'E']).and_then(|(_, exponent)| exponent.parse::<i16>().ok());
        self.count((text.len() as u64 + u64::from(exponent.unwrap_or(0).unsigned_abs())) / DIGITS_PER_VALUE)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Census(self.0))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let mut names = HashSet::new();
        while let Some(name) = fields.next_key::<String>()? {
            // Readers disagree on which of two such fields counts, so one of them would go unchecked.
            if let Some(name) = names.replace(name) {
                return Err(A::Error::custom(format!("the field {name:.40} stands twice")));
            }
            fields.next_value_seed(Census(self.0))?;
        }
        Ok(())
    }
}

#[derive(Clone)]
pub(super) struct Contents {
    pub(super) spec: SpecSource,
    pub(super) results: Vec<Value>,
    pub(super) proofs: Vec<Value>,
    /// The remaining fields of the report.
    pub(super) heading: Map<String, Value>,
}

fn unreadable(why: impl fmt::Display) -> Error {
    Error::new(format!("this is not a readable certificate: {why}"))
        .with_help("pidcert run SPEC --certificate FILE writes one")
}

pub(super) fn read(bytes: &[u8]) -> Result<Contents, Error> {
    if bytes.len() > MOST_BYTES {
        return Err(Error::new("the certificate is past the limit of 256 MB"));
    }
    let text = crate::trusted::language::decode_any_size(bytes)?;
    let text = text.trim_start_matches('\u{feff}');
    Census(&mut 0).deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(unreadable)?;
    let mut heading: Map<String, Value> = serde_json::from_str(text).map_err(unreadable)?;
    match heading.get("format").and_then(Value::as_f64) {
        Some(format) if format == FORMAT as f64 => {}
        Some(format) if format > FORMAT as f64 => {
            return Err(Error::new(format!(
                "the certificate has format {format}, and this pidcert reads up to {FORMAT}"
            ))
            .with_help("check it with a newer pidcert"));
        }
        _ => return Err(unreadable("it names no known format")),
    }
    let mut take =
        |name: &str| heading.shift_remove(name).ok_or_else(|| unreadable(format!("it has no {name}")));
    let (Value::String(text), Value::Object(set), Value::Array(results), Value::Array(proofs)) =
        (take("spec")?, take("set")?, take("results")?, take("proofs")?)
    else {
        return Err(unreadable("spec must be text, set an object, and results and proofs lists"));
    };
    let set =
        set.into_iter().map(|(name, value)| Some((name, value.as_str()?.to_owned()))).collect::<Option<_>>();
    let spec = SpecSource {
        set: set.ok_or_else(|| unreadable("a value in set is not text"))?,
        ..SpecSource::parse(&text)?
    };
    Ok(Contents { spec, results, proofs, heading })
}
