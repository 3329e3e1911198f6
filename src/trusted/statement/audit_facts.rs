//! The JSON fields of counts, roots and margins.

use super::fact::{Fact, Fields};
use crate::trusted::kernel::audit::{Measurement, Root};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::{Judgement, Margins, Unstable};
use crate::trusted::model::MARGINS;

pub(super) fn unstable_roots(count: Count) -> (&'static str, Fact) {
    let roots = match count {
        Count::Right(roots) => Some(Fact::plain(roots)),
        Count::Infinite => Some(Fact::plain("infinite")),
        _ => None,
    };
    ("unstable_roots", roots.into())
}

impl From<&Root> for Fact {
    fn from(root: &Root) -> Self {
        Fact::Object(vec![
            ("re", (&root.re).into()),
            ("im", (&root.im).into()),
            ("multiplicity", Fact::plain(root.multiplicity)),
        ])
    }
}

pub(super) fn unstable(found: &Unstable) -> Fields {
    [Some(unstable_roots(found.count)), found.rightmost.as_ref().map(|root| ("rightmost", root.into()))]
        .into_iter()
        .flatten()
        .collect()
}

pub(super) fn requirement(judgement: &Judgement) -> Fields {
    match &judgement.measured {
        Ok(Measurement { value, frequency }) => [("value", value.into())]
            .into_iter()
            .chain(frequency.as_ref().map(|at| ("frequency", at.into())))
            .collect(),
        Err(found) => unstable(found),
    }
}

pub(super) fn margins(found: &Margins) -> Fields {
    let named = || MARGINS.iter().map(|measure| measure.name()).zip(&found.measures);
    let crossover = |it: &Measurement| {
        Fact::Object(vec![("frequency", it.frequency.as_ref().into()), ("phase_margin", (&it.value).into())])
    };
    let mut fields: Fields = named().map(|(name, margin)| (name, (&margin.value).into())).collect();
    fields.push(("crossovers", Fact::list(found.crossovers.iter().map(crossover))));
    fields.push((
        "frequencies",
        Fact::Object(named().map(|(name, margin)| (name, margin.frequency.as_ref().into())).collect()),
    ));
    fields
}
