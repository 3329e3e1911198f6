//! The unknowns of a loop.

use super::controller::Controller;
use super::uncertain::Uncertain;

/// What has a controller whose gains and tuned names can be solved for.
pub(crate) trait Tunable {
    fn controller(&self) -> &Controller;

    fn tuned(&self) -> &[Uncertain];

    /// The names of the free gains, and then the tuned names.
    fn unknowns(&self) -> Vec<&str> {
        let gains = self.controller().free().into_iter().map(|gain| -> &str { gain.name() });
        gains.chain(self.tuned().iter().map(|it| it.name.as_str())).collect()
    }
}
