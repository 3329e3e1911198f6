//! Progress bars, which draw only on a terminal.

use indicatif::{ProgressBar, ProgressStyle};

fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style)
}

pub(super) fn for_a_box() -> ProgressBar {
    bar(100, "proving over the box {bar:40} {pos}% {elapsed}")
}
