//! A first pass over a certificate's JSON, which keeps none of it.

use std::collections::HashSet;
use std::fmt;

use serde::de::{DeserializeSeed, Error as _, MapAccess, SeqAccess, Visitor};

/// Each value takes memory far beyond its bytes.
const MOST_VALUES: u64 = 4_000_000;
/// So many characters count as one more value, and so do so many digits that an exponent stands for.
const DIGITS_PER_VALUE: u64 = 100;

/// Refuses JSON that has too many values or names a field twice, before any of it is built in memory.
///
/// Format: docs/certificates.md#limits.
pub(super) fn check(text: &str) -> Result<(), serde_json::Error> {
    let mut values = 0;
    let mut json = serde_json::Deserializer::from_str(text);
    Census { values: &mut values }.deserialize(&mut json)
}

struct Census<'a> {
    /// The count so far, over the whole file.
    values: &'a mut u64,
}

impl Census<'_> {
    fn count<E: serde::de::Error>(&mut self, values: u64) -> Result<(), E> {
        *self.values += values;
        if *self.values > MOST_VALUES {
            return Err(E::custom(format!("it is past the limit of {MOST_VALUES} values")));
        }
        Ok(())
    }
}

/// The size of the exponent, if the text ends as `1e-300` does, and otherwise 0.
fn size_of_exponent(text: &str) -> u16 {
    let Some((_, exponent)) = text.rsplit_once(['e', 'E']) else { return 0 };
    // No decimal may have an exponent too large for this type.
    exponent.parse::<i16>().unwrap_or(0).unsigned_abs()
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
        let digits = text.len() as u64 + u64::from(size_of_exponent(text));
        self.count(digits / DIGITS_PER_VALUE)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Census { values: self.values })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let mut names = HashSet::new();
        while let Some(name) = fields.next_key::<String>()? {
            // Readers disagree on which of two such fields counts, so one of them would go unchecked.
            if let Some(name) = names.replace(name) {
                return Err(A::Error::custom(format!("the field {name:.40} stands twice")));
            }
            fields.next_value_seed(Census { values: self.values })?;
        }
        Ok(())
    }
}
