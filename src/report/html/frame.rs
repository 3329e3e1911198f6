//! What every page has around its content, and the templates.

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment};
use serde::Serialize;

use crate::trusted::error::{Error, Warning, harmless};
use crate::trusted::language::SpecSource;
use crate::trusted::statement::Status;
use crate::trusted::statement::text::page::mark;

const TEMPLATES: [(&str, &str); 10] = [
    ("base.html", include_str!("templates/base.html")),
    ("run.html", include_str!("templates/run.html")),
    ("fleet.html", include_str!("templates/fleet.html")),
    ("fit.html", include_str!("templates/fit.html")),
    ("alone.svg", include_str!("templates/alone.svg")),
    ("figure.html", include_str!("templates/figure.html")),
    ("page.css", include_str!("templates/page.css")),
    ("plot.css", include_str!("templates/plot.css")),
    ("slider.js", include_str!("templates/slider.js")),
    ("table.js", include_str!("templates/table.js")),
];

/// A verdict as a sign and a word, so that it needs no colour.
#[derive(Serialize)]
pub(crate) struct Badge {
    sign: &'static str,
    word: &'static str,
}

impl Badge {
    pub(crate) fn of(verdict: Option<Status>) -> Self {
        Self { sign: verdict.map_or("!", mark), word: verdict.map_or("error", Status::word) }
    }
}

/// What every page has around its results.
#[derive(Serialize)]
pub(crate) struct Frame {
    title: String,
    verdict: Badge,
    warnings: Vec<String>,
    version: &'static str,
    spec: Vec<String>,
    /// The `--set` flags, quoted for a shell.
    settings: String,
}

impl Frame {
    pub(crate) fn new(
        title: &str,
        verdict: Option<Status>,
        source: &SpecSource,
        warnings: &[Warning],
    ) -> Self {
        Self {
            warnings: warnings.iter().map(Warning::to_string).collect(),
            spec: source.text().lines().map(|line| harmless(&line.replace('\t', "    "))).collect(),
            settings: source
                .set
                .iter()
                .map(|(name, value)| flag("--set", &format!("{name}={value}")))
                .collect(),
            ..Self::without_a_spec(title, verdict)
        }
    }

    pub(crate) fn without_a_spec(title: &str, verdict: Option<Status>) -> Self {
        Self {
            title: harmless(title),
            verdict: Badge::of(verdict),
            warnings: Vec::new(),
            version: env!("CARGO_PKG_VERSION"),
            spec: Vec::new(),
            settings: String::new(),
        }
    }
}

/// A space and a flag, with its value quoted for a shell.
pub(crate) fn flag(name: &str, value: &str) -> String {
    format!(" {name} '{}'", harmless(value).replace('\'', "'\\''"))
}

pub(crate) fn fill(template: &str, content: &impl Serialize) -> Result<String, Error> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    TEMPLATES
        .into_iter()
        .try_for_each(|(name, source)| environment.add_template(name, source))
        .and_then(|()| environment.get_template(template)?.render(Serde(content)))
        .map_err(|error| Error::new(format!("cannot lay out the page: {error}")))
}
