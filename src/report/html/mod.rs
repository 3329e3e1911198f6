//! Pages that stand alone. Nothing here is trusted: a picture only shows what the report states.

pub(crate) mod alone;
pub(crate) mod axis;
pub(crate) mod figures;
pub(crate) mod frame;
mod mathml;
pub(crate) mod path;
pub(crate) mod plot;
pub(crate) mod run;
mod wording;
