//! What a report states, as a tree that is written as JSON and held against a certificate.

use serde_json::Value as Json;

use super::digits::outward;
use super::json::append;
use crate::kernel::{Span, Value};
use crate::model::{Decimal, Number};

#[derive(Clone, Debug)]
pub(crate) enum Fact {
    /// Any wider enclosure is as true.
    Enclosure(Value),
    /// The same number is as true, however it is spelt.
    Exact(Decimal),
    /// A count, a word, a truth value or an estimate.
    Plain(Json),
    List(Vec<Fact>),
    Object(Vec<(&'static str, Fact)>),
    /// An object whose fields are the user's own names.
    Named(Vec<(String, Fact)>),
}

impl Fact {
    pub(crate) fn plain(value: impl Into<Json>) -> Self {
        Fact::Plain(value.into())
    }

    pub(crate) fn list<T: Into<Fact>>(items: impl IntoIterator<Item = T>) -> Self {
        Fact::List(items.into_iter().map(Into::into).collect())
    }

    /// Appends the fact as JSON without spaces, with enclosures rounded to so many digits.
    pub(crate) fn write(&self, digits: usize, text: &mut Vec<u8>) {
        match self {
            Fact::Enclosure(value) => {
                let [low, high] = outward(value, digits);
                ["[\"", &low, "\",\"", &high, "\"]"].iter().for_each(|part| text.extend(part.as_bytes()));
            }
            Fact::Exact(decimal) => append(decimal, text),
            Fact::Plain(value) => append(value, text),
            Fact::List(items) => write_all(*b"[]", items.iter().map(|item| (None, item)), digits, text),
            Fact::Object(fields) => {
                write_all(*b"{}", fields.iter().map(|(name, fact)| (Some(*name), fact)), digits, text)
            }
            Fact::Named(fields) => {
                write_all(*b"{}", fields.iter().map(|(name, fact)| (Some(name.as_str()), fact)), digits, text)
            }
        }
    }

    pub(crate) fn to_json(&self, digits: usize) -> Json {
        let mut text = Vec::new();
        self.write(digits, &mut text);
        serde_json::from_slice(&text).unwrap_or_default()
    }
}

fn write_all<'a>(
    brackets: [u8; 2],
    parts: impl Iterator<Item = (Option<&'a str>, &'a Fact)>,
    digits: usize,
    text: &mut Vec<u8>,
) {
    text.push(brackets[0]);
    for (place, (name, fact)) in parts.enumerate() {
        text.extend((place > 0).then_some(b','));
        if let Some(name) = name {
            append(name, text);
            text.push(b':');
        }
        fact.write(digits, text);
    }
    text.push(brackets[1]);
}

impl From<&Value> for Fact {
    fn from(value: &Value) -> Self {
        Fact::Enclosure(value.clone())
    }
}

impl From<&Decimal> for Fact {
    fn from(decimal: &Decimal) -> Self {
        Fact::Exact(decimal.clone())
    }
}

impl From<&Span> for Fact {
    fn from(Span { from, to }: &Span) -> Self {
        Fact::Object(vec![("from", from.into()), ("to", to.into())])
    }
}

impl<T: Into<Fact>> From<Option<T>> for Fact {
    fn from(optional: Option<T>) -> Self {
        optional.map_or(Fact::Plain(Json::Null), Into::into)
    }
}

impl From<&Number> for Fact {
    fn from(number: &Number) -> Self {
        Fact::Enclosure(Value::of(number))
    }
}
