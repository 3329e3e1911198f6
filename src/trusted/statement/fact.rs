//! What a report states, as a tree that is written as JSON and held against a certificate.

use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::kernel::objective::Gains;
use crate::trusted::kernel::{Span, Value};
use crate::trusted::notation::digits::outward;

pub(crate) type Fields = Vec<(&'static str, Fact)>;

/// The kind of a fact decides which stated values follow from it.
///
/// Step 4 of docs/certificates.md#what-a-checker-does.
#[derive(Clone, Debug)]
pub(crate) enum Fact {
    /// Any wider enclosure is as true.
    Enclosure(Value),
    /// The same number is as true, however it is spelt.
    Exact(Decimal),
    /// A count, a word, a truth value or an estimate.
    Plain(Json),
    List(Vec<Fact>),
    Object(Fields),
    /// An object whose fields are the user's own names.
    Named(Vec<(String, Fact)>),
}

impl Fact {
    pub(super) const NULL: Fact = Fact::Plain(Json::Null);

    pub(crate) fn plain(value: impl Into<Json>) -> Self {
        Fact::Plain(value.into())
    }

    pub(crate) fn list<T: Into<Fact>>(items: impl IntoIterator<Item = T>) -> Self {
        Fact::List(items.into_iter().map(Into::into).collect())
    }

    /// The fact as it is written, with enclosures rounded outward to so many digits.
    pub(crate) fn rounded(&self, digits: usize) -> impl Serialize {
        Rounded { fact: self, digits }
    }

    pub(crate) fn to_json(&self, digits: usize) -> Json {
        serde_json::json!(self.rounded(digits))
    }
}

/// Serializes without building a JSON tree, since an audit writes a million of these.
struct Rounded<'a> {
    fact: &'a Fact,
    digits: usize,
}

impl Serialize for Rounded<'_> {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        let rounded = |fact| Rounded { fact, digits: self.digits };
        match self.fact {
            Fact::Enclosure(value) => outward(value, self.digits).serialize(json),
            Fact::Exact(decimal) => decimal.serialize(json),
            Fact::Plain(value) => value.serialize(json),
            Fact::List(items) => json.collect_seq(items.iter().map(rounded)),
            Fact::Object(fields) => json.collect_map(fields.iter().map(|(name, fact)| (name, rounded(fact)))),
            Fact::Named(fields) => json.collect_map(fields.iter().map(|(name, fact)| (name, rounded(fact)))),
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
        match optional {
            Some(value) => value.into(),
            None => Fact::NULL,
        }
    }
}

impl From<&Number> for Fact {
    fn from(number: &Number) -> Self {
        Fact::Enclosure(Value::of(number))
    }
}

impl From<&Gains> for Fact {
    fn from(gains: &Gains) -> Self {
        let listed = gains.list().into_iter().map(|(gain, value)| (gain.name().to_owned(), value.into()));
        Fact::Named(
            listed.chain(gains.named.iter().map(|(name, value)| (name.clone(), value.into()))).collect(),
        )
    }
}
