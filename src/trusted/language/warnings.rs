//! The warnings about a spec. None of them changes how it is read.

use super::fault::Fault;
use crate::trusted::error::Warning;

/// Nobody reads more than these.
const MOST_WARNINGS: usize = 50;

#[derive(Default)]
pub(super) struct Warnings {
    always_strict: Vec<Fault>,
    others: Vec<Fault>,
}

impl Warnings {
    pub(super) fn add(&mut self, fault: Fault) {
        note(&mut self.others, fault);
    }

    pub(super) fn add_always_strict(&mut self, fault: Fault) {
        note(&mut self.always_strict, fault);
    }

    /// Takes over the warnings about a text that is not the spec.
    pub(super) fn take_from(&mut self, other: Warnings, context: impl Fn() -> String) {
        for fault in other.always_strict {
            self.add_always_strict(fault.elsewhere(&context()));
        }
        for fault in other.others {
            self.add(fault.elsewhere(&context()));
        }
    }

    pub(super) fn in_source(self, source: &str) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for fault in self.always_strict {
            warnings.push(Warning { error: fault.in_source(source), is_always_strict: true });
        }
        for fault in self.others {
            warnings.push(Warning { error: fault.in_source(source), is_always_strict: false });
        }
        warnings
    }
}

fn note(list: &mut Vec<Fault>, fault: Fault) {
    if list.len() < MOST_WARNINGS && !list.contains(&fault) {
        list.push(fault);
    }
}
