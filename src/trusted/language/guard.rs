//! Conditions on symbols, which stand in for the checks that only their values can decide.

use crate::trusted::algebra::Number;

/// A repeat does no harm, so only this many guards are searched for one.
const SEARCHED: usize = 64;

/// A condition on the symbols: the number is above zero if `positive`, and otherwise just not zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Guard {
    pub(crate) number: Number,
    pub(crate) positive: bool,
}

#[derive(Default)]
pub(super) struct Guards(Vec<Guard>);

impl Guards {
    pub(super) fn demand_not_zero(&mut self, number: &Number) {
        if self.known(number).is_none() {
            self.0.push(Guard { number: number.clone(), positive: false });
        }
    }

    pub(super) fn demand_positive(&mut self, number: &Number) {
        match self.known(number) {
            Some(known) => known.positive = true,
            None => self.0.push(Guard { number: number.clone(), positive: true }),
        }
    }

    pub(super) fn into_list(self) -> Vec<Guard> {
        self.0
    }

    fn known(&mut self, number: &Number) -> Option<&mut Guard> {
        self.0.iter_mut().take(SEARCHED).find(|known| known.number == *number)
    }
}
