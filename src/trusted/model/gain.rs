//! The gains that a controller can have.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gain {
    Kp,
    Ki,
    Kd,
    /// The one gain of the ideal and series forms.
    Kc,
}

impl Gain {
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Gain::Kp, Gain::Ki, Gain::Kd, Gain::Kc].into_iter().find(|gain| gain.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Gain::Kp => "kp",
            Gain::Ki => "ki",
            Gain::Kd => "kd",
            Gain::Kc => "kc",
        }
    }
}
