//! Why an objective does not suit a loop.

pub(super) struct Refusal {
    /// What is wrong.
    pub(super) message: String,
    /// What to write.
    pub(super) help: String,
}

pub(super) type Verdict<T = ()> = Result<T, Refusal>;

pub(super) fn refuse<T>(message: impl Into<String>, help: impl Into<String>) -> Verdict<T> {
    Err(Refusal { message: message.into(), help: help.into() })
}
