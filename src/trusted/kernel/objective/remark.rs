//! A set, with what algebra alone says of it.

pub(super) struct Remarked<T> {
    pub(super) found: T,
    pub(super) remark: Option<&'static str>,
}

impl<T> Remarked<T> {
    pub(super) fn plain(found: T) -> Self {
        Self { found, remark: None }
    }

    /// The empty set, and why it is empty.
    pub(super) fn empty(reason: &'static str) -> Self
    where
        T: Default,
    {
        Self { found: T::default(), remark: Some(reason) }
    }

    pub(super) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Remarked<U> {
        Remarked { found: convert(self.found), remark: self.remark }
    }
}
