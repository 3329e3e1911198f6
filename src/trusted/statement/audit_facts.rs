//! The JSON fields of counts, roots and margins.

use super::fact::{Fact, Fields};
use crate::trusted::kernel::audit::{Measurement, Root};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::{Judgement, Margins, Unstable};
use crate::trusted::model::MARGINS;

pub(super) fn unstable_roots(count: Count) -> (&'static str, Fact) {
    let roots = match count {
        Count::Right(roots) => Fact::plain(roots),
        Count::Infinite => Fact::plain("infinite"),
        // These loops are not stable, but no number of roots is proved.
        Count::RightAndOnAxis(_)
        | Count::RootAtOrigin
        | Count::ChainOnAxis
        | Count::Fragile
        | Count::IllPosed
        | Count::SomeOutside => Fact::NULL,
    };
    ("unstable_roots", roots)
}

impl From<&Root> for Fact {
    fn from(Root { re, im, multiplicity }: &Root) -> Self {
        Fact::Object(vec![("re", re.into()), ("im", im.into()), ("multiplicity", Fact::plain(*multiplicity))])
    }
}

pub(super) fn unstable(found: &Unstable) -> Fields {
    let mut fields = vec![unstable_roots(found.count)];
    if let Some(root) = &found.rightmost {
        fields.push(("rightmost", root.into()));
    }
    fields
}

pub(super) fn requirement(judgement: &Judgement) -> Fields {
    measurement(&judgement.measured)
}

pub(super) fn measurement(measured: &Result<Measurement, Unstable>) -> Fields {
    let Measurement { value, frequency, time } = match measured {
        Ok(found) => found,
        Err(found) => return unstable(found),
    };
    let mut fields = vec![("value", value.into())];
    fields.extend(frequency.as_ref().map(|frequency| ("frequency", frequency.into())));
    fields.extend(time.as_ref().map(|time| ("time", time.into())));
    fields
}

pub(super) fn margins(found: &Margins) -> Fields {
    // One field for each measure, and then `crossovers` and `frequencies`.
    let mut fields = Fields::with_capacity(MARGINS.len() + 2);
    let mut frequencies = Fields::with_capacity(MARGINS.len());
    for (measure, Measurement { value, frequency, .. }) in MARGINS.iter().zip(&found.measures) {
        fields.push((measure.name(), value.into()));
        frequencies.push((measure.name(), frequency.as_ref().into()));
    }
    fields.push(("crossovers", Fact::list(found.crossovers.iter().map(crossover))));
    fields.push(("frequencies", Fact::Object(frequencies)));
    fields
}

fn crossover(Measurement { value, frequency, .. }: &Measurement) -> Fact {
    Fact::Object(vec![("frequency", frequency.as_ref().into()), ("phase_margin", value.into())])
}
