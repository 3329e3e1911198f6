//! The JSON fields of designs.

use super::audit_facts::{margins, unstable};
use super::fact::{Fact, Fields};
use crate::trusted::kernel::Value;
use crate::trusted::kernel::objective::{Mid, Optimum, Placement, Recommendation, Sensitivity, Tuning};
use crate::trusted::model::RULES;
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::transfer;

fn recommendation(found: Option<&Recommendation>) -> Fields {
    let mut fields = vec![("recommended", found.map(|found| &found.gains).into())];
    fields.extend(found.map(|found| ("recommended_decay_rate", (&found.decay_rate).into())));
    fields.extend(
        found
            .and_then(|found| found.with_four_digits.as_ref())
            .map(|rate| ("four_digit_decay_rate", rate.into())),
    );
    fields
}

pub(super) fn placement(found: &Placement) -> Fields {
    let pair = |[kp, ki]: &[Value; 2]| Fact::Object(vec![("kp", kp.into()), ("ki", ki.into())]);
    let along_kd = found
        .along_kd
        .iter()
        .flat_map(|(slopes, spans)| [("per_kd", pair(slopes)), ("intervals", Fact::list(spans))]);
    [("gains", pair(&found.gains))]
        .into_iter()
        .chain(along_kd)
        .chain(recommendation(found.recommended.as_ref()))
        .collect()
}

pub(super) fn mid(found: &Mid) -> Fields {
    let fields = vec![
        ("root", (&found.root).into()),
        ("multiplicity", Fact::plain(found.gains.len() + 1)),
        (
            "gains",
            Fact::Object(found.gains.iter().map(|(gain, value)| (gain.name(), value.into())).collect()),
        ),
        ("delay_limit", (&found.delay_limit).into()),
    ];
    [fields, recommendation(Some(&found.recommended))].concat()
}

pub(super) fn sensitivity(found: &Sensitivity) -> Fields {
    let formula = |notation| ("expression", Fact::plain(transfer(&found.function, notation)));
    let latex = Fact::Object(vec![formula(Notation::Latex)]);
    vec![
        formula(Notation::Infix),
        ("static", (&found.at_zero).into()),
        ("peak", (&found.peak.value).into()),
        ("latex", latex),
    ]
}

pub(super) fn tunings(tunings: &[Tuning]) -> Fields {
    let rule = |tuning: &Tuning| match tuning {
        Err(reason) => vec![("reason", Fact::plain(*reason))],
        Ok((gains, found)) => {
            let all = found.as_ref().ok().map(|found| Fact::Object(margins(found)));
            let fields = vec![
                ("gains", gains.into()),
                ("stable", Fact::plain(found.is_ok())),
                ("margins", all.into()),
            ];
            [fields, found.as_ref().err().map(unstable).unwrap_or_default()].concat()
        }
    };
    vec![("rules", Fact::Object(RULES.into_iter().zip(tunings.iter().map(rule).map(Fact::Object)).collect()))]
}

pub(super) fn optimum(found: &Optimum) -> Fields {
    let value = found.value.as_ref().map_or_else(|estimate| Fact::plain(*estimate), Fact::from);
    let mut fields = vec![
        ("recommended", (&found.recommended).into()),
        ("value", value),
        ("bound", found.bound.as_ref().into()),
    ];
    fields.extend(found.warning.as_deref().map(|warning| ("warning", Fact::plain(warning))));
    fields
}
