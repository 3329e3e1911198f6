//! What a count of roots can come to.

/// For a sampled loop, read the unit circle for the axis, outside for right, and z = 1 for zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    /// So many roots lie right of the axis, with multiplicity, and none on it.
    Right(i64),
    /// So many lie right of the axis, and some on it.
    RightAndOnAxis(i64),
    /// Zero is a root, and the rest are not counted.
    RootAtOrigin,
    Infinite,
    /// A chain of roots approaches the axis. With several delays, that may take arbitrarily small changes of them.
    ChainOnAxis,
    /// Arbitrarily small changes of the delays give infinitely many unstable roots.
    Fragile,
    /// The loop gain tends to −1.
    IllPosed,
    /// A sampled loop has at least one root on or outside the unit circle, and they are not counted.
    SomeOutside,
}

impl Count {
    pub(crate) fn is_stable(self) -> bool {
        self == Count::Right(0)
    }

    /// The roots strictly right of the axis, if they are finitely many and counted.
    pub(crate) fn right(self) -> Option<i64> {
        match self {
            Count::Right(roots) | Count::RightAndOnAxis(roots) => Some(roots),
            Count::RootAtOrigin
            | Count::Infinite
            | Count::ChainOnAxis
            | Count::Fragile
            | Count::IllPosed
            | Count::SomeOutside => None,
        }
    }
}
