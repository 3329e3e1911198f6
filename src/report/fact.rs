//! What a report states, as a tree that is written as JSON and held against a certificate.

use serde_json::{Value as Json, json};

use super::digits::outward;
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

    pub(crate) fn to_json(&self, digits: usize) -> Json {
        match self {
            Fact::Enclosure(value) => json!(outward(value, digits)),
            Fact::Exact(decimal) => decimal.to_string().into(),
            Fact::Plain(value) => value.clone(),
            Fact::List(items) => items.iter().map(|item| item.to_json(digits)).collect(),
            Fact::Named(fields) => {
                fields.iter().map(|(name, fact)| (name.clone(), fact.to_json(digits))).collect()
            }
            Fact::Object(fields) => fields.iter().map(|(name, fact)| (*name, fact.to_json(digits))).collect(),
        }
    }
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
