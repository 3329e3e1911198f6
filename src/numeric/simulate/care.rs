//! The accuracy and the budget of a simulation.

/// How much care a simulation gets.
#[derive(Clone, Copy)]
pub(crate) enum Care {
    /// For figures that are reported.
    Full,
    /// For the many tries of a search, and for pictures.
    Rough,
}

impl Care {
    /// What one response may spend, in the units of the kernel's budget.
    pub(crate) fn budget(self) -> u64 {
        match self {
            Care::Full => 1_500_000_000,
            Care::Rough => 6_000_000,
        }
    }
}
