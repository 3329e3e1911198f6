//! One spec, one loop: its structure is fixed with the uncertain names as symbols, and values go in after.
//!
//! Worked out with numbers, 1/(s − a) + 1/(s − 1) would lose a pole at a = 1 alone.

use std::collections::HashSet;

use rug::Float;

use super::coprime::Sample;
use super::evaluate::Scope;
use super::fault::Outcome;
use super::names::Declared;
use super::settings::Settings;
use super::tree::Spec;
use crate::trusted::algebra::{Number, Quasi, enclose};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::model::System;

pub(super) struct Structure {
    pub(super) at_the_middle: System,
    /// With the ranging names as symbols.
    pub(super) over_the_box: Option<System>,
    pub(super) doubts: Vec<[Quasi; 2]>,
}

/// A spec whose names have their nominal values.
pub(super) struct Evaluation<'a, 'b> {
    pub(super) spec: &'a Spec,
    pub(super) settings: &'b Settings,
    pub(super) nominal: &'b Scope<'a>,
    pub(super) declared: &'b [Declared<'a>],
}

impl<'a> Evaluation<'a, '_> {
    /// The names worked out again, with these kept as symbols.
    pub(super) fn with_symbols(&self, symbols: &HashSet<&str>) -> Outcome<Scope<'a>> {
        let mut scope = Scope::new(self.spec);
        scope.work.ranges = self.declared.iter().filter_map(Declared::open_range).collect();
        scope.work.sample = self.sample();
        scope.define_symbolic(self.spec, self.settings, symbols, self.nominal)?;
        Ok(scope)
    }

    /// Any point of the box would be sound. One with no round numbers leaves the fewest doubts.
    fn sample(&self) -> Sample {
        let mut sample = Sample::default();
        for (place, Declared { name, range, .. }) in self.declared.iter().enumerate() {
            let share = Number::fraction(3119 + 257 * place as i32 + 7 * (place as i32).pow(2), 10_007);
            let value = match range {
                Some(range) => &range.low + (&range.high - &range.low) * share,
                None => {
                    self.nominal.values[name].scalar() * (Number::ONE + &share * Number::fraction(1, 64))
                        + share.power(24)
                }
            };
            let value: Interval<Float> = enclose(&value, 512);
            if value.is_bounded() {
                sample.names.push((*name).to_owned());
                sample.values.push(value);
            }
        }
        sample
    }

    /// The structure of the loop that was worked out with `numbers` for the uncertain names.
    pub(super) fn structure(
        &self,
        wanted: &HashSet<&str>,
        numbers: &Scope,
        with_numbers: Structure,
    ) -> Structure {
        let mut ranging = Vec::new();
        let mut set = Vec::new();
        for Declared { name, range, is_set } in self.declared {
            let is_a_point = range.as_ref().is_some_and(|range| !range.is_ranging());
            if wanted.contains(name) || is_a_point || (*is_set && self.spec.sets_plain_numbers) {
                continue;
            }
            let value = ((*name).to_owned(), numbers.values[name].scalar().clone());
            if *is_set { set.push(value) } else { ranging.push(value) }
        }
        let mut found = self.built(wanted, &ranging, &set);
        if found.is_none() && !set.is_empty() {
            // A name that is set may stand where no symbol can, as in an exponent.
            set.retain(|name| self.built(wanted, &[], std::slice::from_ref(name)).is_some());
            found = self.built(wanted, &ranging, &set).or_else(|| self.built(wanted, &ranging, &[]));
        }
        let Some(mut structure) = found else { return with_numbers };
        // With as many poles the two differ by a constant factor at most, and the spec's own reads better.
        if shape(&structure.at_the_middle) == shape(&with_numbers.at_the_middle) {
            structure.at_the_middle = with_numbers.at_the_middle;
        }
        structure
    }

    fn built(
        &self,
        wanted: &HashSet<&str>,
        ranging: &[(String, Number)],
        set: &[(String, Number)],
    ) -> Option<Structure> {
        if ranging.is_empty() && set.is_empty() {
            return None;
        }
        let mut symbols = wanted.clone();
        symbols.extend(ranging.iter().chain(set).map(|(name, _)| name.as_str()));
        let mut scope = self.with_symbols(&symbols).ok()?;
        let (symbolic, origin) = scope.system(&self.spec.subject).ok()?;
        let over_the_box = if set.is_empty() { symbolic } else { symbolic.substituted(set)? };
        let mut doubts = Vec::new();
        for [a, b] in scope.work.doubts.iter().filter(|_| origin.doubt) {
            doubts.push([a.substituted(set)?, b.substituted(set)?]);
        }
        Some(Structure {
            at_the_middle: over_the_box.substituted(ranging)?,
            over_the_box: (!ranging.is_empty()).then_some(over_the_box),
            doubts,
        })
    }
}

/// The degree and the number of delays of the loop gain's denominator.
fn shape(system: &System) -> (usize, usize) {
    let denominator = system.loop_gain().denominator;
    (denominator.degree(), denominator.terms().len())
}
