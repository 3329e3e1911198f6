//! The JSON fields of designs.

use super::audit_facts::{margins, unstable};
use super::fact::{Fact, Fields};
use crate::trusted::kernel::Value;
use crate::trusted::kernel::objective::{Mid, Optimum, Placement, Recommendation, Sensitivity, Tuning};
use crate::trusted::model::RULES;
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::transfer;

fn recommendation(Recommendation { gains, decay_rate, with_four_digits }: &Recommendation) -> Fields {
    let mut fields = vec![("recommended", gains.into()), ("recommended_decay_rate", decay_rate.into())];
    if let Some(rate) = with_four_digits {
        fields.push(("four_digit_decay_rate", rate.into()));
    }
    fields
}

fn kp_and_ki([kp, ki]: &[Value; 2]) -> Fact {
    Fact::Object(vec![("kp", kp.into()), ("ki", ki.into())])
}

pub(super) fn placement(found: &Placement) -> Fields {
    let mut fields = vec![("gains", kp_and_ki(&found.gains))];
    if let Some((slopes, spans)) = &found.along_kd {
        fields.push(("per_kd", kp_and_ki(slopes)));
        fields.push(("intervals", Fact::list(spans)));
    }
    match &found.recommended {
        Some(recommended) => fields.extend(recommendation(recommended)),
        None => fields.push(("recommended", Fact::NULL)),
    }
    fields
}

pub(super) fn mid(found: &Mid) -> Fields {
    let gains = found.gains.iter().map(|(gain, value)| (gain.name(), value.into())).collect();
    let mut fields = vec![
        ("root", Fact::from(&found.root)),
        ("multiplicity", Fact::plain(found.gains.len() + 1)),
        ("gains", Fact::Object(gains)),
        ("delay_limit", Fact::from(&found.delay_limit)),
    ];
    fields.extend(recommendation(&found.recommended));
    fields
}

pub(super) fn sensitivity(found: &Sensitivity) -> Fields {
    let expression = |notation| ("expression", Fact::plain(transfer(&found.function, notation)));
    vec![
        expression(Notation::Infix),
        ("static", Fact::from(&found.at_zero)),
        ("peak", Fact::from(&found.peak.value)),
        ("latex", Fact::Object(vec![expression(Notation::Latex)])),
    ]
}

pub(super) fn tunings(tunings: &[Tuning]) -> Fields {
    let mut rules = Fields::new();
    for (name, tuning) in RULES.into_iter().zip(tunings) {
        rules.push((name, Fact::Object(rule(tuning))));
    }
    vec![("rules", Fact::Object(rules))]
}

fn rule(tuning: &Tuning) -> Fields {
    let (gains, audit) = match tuning {
        Ok(applied) => applied,
        Err(reason) => return vec![("reason", Fact::plain(*reason))],
    };
    let mut fields = vec![("gains", gains.into()), ("stable", Fact::plain(audit.is_ok()))];
    match audit {
        Ok(found) => fields.push(("margins", Fact::Object(margins(found)))),
        Err(found) => {
            fields.push(("margins", Fact::NULL));
            fields.extend(unstable(found));
        }
    }
    fields
}

pub(super) fn optimum(found: &Optimum) -> Fields {
    let value = match &found.value {
        Ok(enclosure) => Fact::from(enclosure),
        Err(estimate) => Fact::plain(*estimate),
    };
    let mut fields = vec![
        ("recommended", Fact::from(&found.recommended)),
        ("value", value),
        ("bound", found.bound.as_ref().into()),
    ];
    if let Some(warning) = &found.warning {
        fields.push(("warning", Fact::plain(warning.as_str())));
    }
    fields
}
