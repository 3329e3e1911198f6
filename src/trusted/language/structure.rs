//! One spec, one loop: its structure is fixed with the uncertain names as symbols, and values go in after.
//!
//! Worked out with numbers, 1/(s − a) + 1/(s − 1) would lose a pole at a = 1 alone.

use std::collections::HashSet;

use super::fault::{ByteRange, Outcome};
use super::names::Declared;
use super::sample::Sample;
use super::scope::Scope;
use super::settings::Settings;
use super::tree::Tree;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Description, Dynamics};

/// A name and its value.
type Binding = (String, Number);

pub(super) struct Structure {
    pub(super) at_the_middle: Dynamics,
    /// With the ranging names as symbols.
    pub(super) over_the_box: Option<Dynamics>,
    pub(super) doubts: Vec<[Quasi; 2]>,
    /// At the middle.
    pub(super) description: Description,
    /// The factors that `minreal` takes out, with the ranging names as symbols.
    pub(super) cancelled: Vec<(ByteRange, Quasi)>,
}

/// A spec whose names have their nominal values.
pub(super) struct NominalSpec<'a, 'b> {
    pub(super) tree: &'a Tree,
    pub(super) settings: &'b Settings,
    pub(super) nominal: &'b Scope<'a>,
    pub(super) declared: &'b [Declared<'a>],
}

impl<'a> NominalSpec<'a, '_> {
    /// The names worked out again, with these kept as symbols.
    pub(super) fn with_symbols(&self, symbols: &HashSet<&str>) -> Outcome<Scope<'a>> {
        let mut scope = Scope::new(self.tree);
        scope.meter.ranges = self.declared.iter().filter_map(Declared::open_range).collect();
        scope.meter.sample = self.choose_sample();
        scope.define_symbolic(self.tree, self.settings, symbols, self.nominal)?;
        Ok(scope)
    }

    /// The loop that has the poles of the whole box, with the names in `wanted` left as symbols.
    ///
    /// `with_numbers` was worked out in the scope `numbers`, with numbers for the uncertain names.
    /// It stands where the spec cannot be built with symbols for them.
    ///
    /// Proof: docs/theory/structure.md#one-structure.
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
            let is_a_plain_number = *is_set && self.tree.sets_plain_numbers;
            if wanted.contains(name) || is_a_point || is_a_plain_number {
                continue;
            }
            let binding = ((*name).to_owned(), numbers.values[name].scalar().clone());
            if *is_set {
                set.push(binding);
            } else {
                ranging.push(binding);
            }
        }
        let Some(mut structure) = self.most_symbolic(wanted, &ranging, set) else { return with_numbers };
        // With as many poles the two differ by a constant factor at most, and the spec's own reads better.
        if Shape::of(&structure.at_the_middle) == Shape::of(&with_numbers.at_the_middle) {
            structure.at_the_middle = with_numbers.at_the_middle;
            structure.description = with_numbers.description;
        }
        structure
    }

    /// The structure with symbols for the ranging names, and for the set names that allow one.
    fn most_symbolic(
        &self,
        wanted: &HashSet<&str>,
        ranging: &[Binding],
        mut set: Vec<Binding>,
    ) -> Option<Structure> {
        if let Some(structure) = self.built(wanted, ranging, &set) {
            return Some(structure);
        }
        if set.is_empty() {
            return None;
        }
        // A name that is set may stand where no symbol can, as in an exponent.
        set.retain(|binding| self.built(wanted, &[], std::slice::from_ref(binding)).is_some());
        if let Some(structure) = self.built(wanted, ranging, &set) {
            return Some(structure);
        }
        self.built(wanted, ranging, &[])
    }

    /// Works the loop out with all these names as symbols, then puts the set values in, then the middles.
    fn built(&self, wanted: &HashSet<&str>, ranging: &[Binding], set: &[Binding]) -> Option<Structure> {
        if ranging.is_empty() && set.is_empty() {
            return None;
        }
        let mut symbols = wanted.clone();
        symbols.extend(ranging.iter().chain(set).map(|(name, _)| name.as_str()));
        let mut scope = self.with_symbols(&symbols).ok()?;
        let (symbolic, origin) = scope.system(&self.tree.subject).ok()?;

        let with_settings = if set.is_empty() { symbolic } else { symbolic.substituted(set)? };
        let mut doubts = Vec::new();
        if origin.doubt {
            for [a, b] in &scope.meter.doubts {
                doubts.push([a.substituted(set)?, b.substituted(set)?]);
            }
        }
        let at_the_middle = with_settings.substituted(ranging)?;
        let over_the_box = if ranging.is_empty() { None } else { Some(with_settings) };
        let description = scope.description.substituted(set)?.substituted(ranging)?;
        let mut cancelled = Vec::new();
        for (place, factor) in scope.cancelled {
            cancelled.push((place, factor.substituted(set)?));
        }
        Some(Structure { at_the_middle, over_the_box, doubts, description, cancelled })
    }

    /// A heuristic: any point of the box would be sound. One with no round numbers leaves the fewest doubts.
    fn choose_sample(&self) -> Sample {
        let mut sample = Sample::default();
        for (index, Declared { name, range, .. }) in self.declared.iter().enumerate() {
            let share = odd_share(index as i32);
            let value = match range {
                Some(range) => &range.low + (&range.high - &range.low) * share,
                None => just_off(self.nominal.values[name].scalar(), &share),
            };
            sample.insert(name, &value);
        }
        sample
    }
}

/// A share between 0 and 1 for each uncertain name. Over a prime, and not in even steps, so that none is round.
fn odd_share(index: i32) -> Number {
    Number::fraction(3119 + 257 * index + 7 * index.pow(2), 10_007)
}

/// A number close to the value, and different from it even at 0.
fn just_off(value: &Number, share: &Number) -> Number {
    let stretch = Number::ONE + share * Number::fraction(1, 64);
    value * stretch + share.power(24)
}

/// What a cancellation would change in the loop gain's denominator.
#[derive(PartialEq)]
struct Shape {
    degree: usize,
    delays: usize,
}

impl Shape {
    fn of(system: &Dynamics) -> Self {
        match system {
            Dynamics::Continuous(system) => {
                let denominator = system.loop_gain().denominator;
                Self { degree: denominator.degree(), delays: denominator.terms().len() }
            }
            Dynamics::Sampled(sampled) => {
                let parts = [&sampled.factor, &sampled.plant_in_z, &sampled.sensor_in_z];
                let delays = parts.iter().map(|part| part.in_z.denominator.len()).sum();
                Self { degree: sampled.order(), delays }
            }
        }
    }
}
