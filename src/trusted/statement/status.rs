//! The four ways in which an objective can come out.

use std::fmt;

/// How an objective came out. A report's verdict is the greatest status among its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The requirement holds, or the answer is right.
    Proved,
    /// Computed in floating point, without a proof.
    Estimated,
    /// Neither proved nor refuted.
    Undecided,
    /// The requirement is proved false, or what was asked for is proved not to exist.
    Refuted,
}

impl Status {
    pub(crate) const ALL: [Status; 4] =
        [Status::Proved, Status::Estimated, Status::Undecided, Status::Refuted];

    pub(crate) fn word(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::Estimated => "estimated",
            Status::Undecided => "undecided",
            Status::Refuted => "refuted",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.word())
    }
}
