//! Pages that stand alone. Nothing here is trusted: a picture only shows what the report states.

mod axis;
mod figures;
pub(crate) mod fleet;
mod histogram;
mod path;
mod plot;
pub(crate) mod run;
mod wording;

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment};
use serde::Serialize;

use crate::error::{Error, Warning};
use crate::report::Status;
use crate::report::text::harmless;
use crate::report::text::page::mark;
use crate::spec::Spec;

const TEMPLATES: [(&str, &str); 8] = [
    ("base.html", include_str!("templates/base.html")),
    ("run.html", include_str!("templates/run.html")),
    ("fleet.html", include_str!("templates/fleet.html")),
    ("figure.html", include_str!("templates/figure.html")),
    ("page.css", include_str!("templates/page.css")),
    ("plot.css", include_str!("templates/plot.css")),
    ("slider.js", include_str!("templates/slider.js")),
    ("table.js", include_str!("templates/table.js")),
];

/// A verdict as a sign and a word, so that it needs no colour.
#[derive(Serialize)]
struct Badge {
    sign: &'static str,
    word: &'static str,
}

impl Badge {
    fn of(verdict: Option<Status>) -> Self {
        Self { sign: verdict.map_or("!", mark), word: crate::fleet::digest::word(verdict) }
    }
}

/// What every page has around its results.
#[derive(Serialize)]
struct Frame {
    title: String,
    verdict: Badge,
    warnings: Vec<String>,
    version: &'static str,
    spec: Vec<String>,
    /// The `--set` flags, quoted for a shell.
    settings: String,
}

impl Frame {
    fn new(title: &str, verdict: Option<Status>, spec: &Spec, warnings: &[Warning]) -> Self {
        let flag = |(name, value): &(String, String)| {
            format!(" --set '{}'", harmless(&format!("{name}={value}")).replace('\'', "'\\''"))
        };
        Self {
            title: harmless(title),
            verdict: Badge::of(verdict),
            warnings: warnings.iter().map(Warning::to_string).collect(),
            version: env!("CARGO_PKG_VERSION"),
            spec: spec.syntax.text().lines().map(|line| harmless(&line.replace('\t', "    "))).collect(),
            settings: spec.set.iter().map(flag).collect(),
        }
    }
}

fn fill(template: &str, content: &impl Serialize) -> Result<String, Error> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    TEMPLATES
        .into_iter()
        .try_for_each(|(name, source)| environment.add_template(name, source))
        .and_then(|()| environment.get_template(template)?.render(Serde(content)))
        .map_err(|error| Error::new(format!("cannot lay out the page: {error}")))
}
