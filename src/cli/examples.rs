//! The specs that are built in.

use include_dir::{Dir, File, include_dir};

use crate::trusted::error::Error;
use crate::trusted::statement::text::page::aligned;

static SPECS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/specs");

fn specs(folder: &'static Dir<'_>) -> Vec<(&'static str, &'static str)> {
    let named = |file: &'static File<'_>| {
        Some((file.path().file_name()?.to_str()?.strip_suffix(".pid")?, file.contents_utf8()?))
    };
    let mut all: Vec<_> = folder.files().filter_map(named).collect();
    all.sort_unstable();
    all.extend(folder.dirs().flat_map(specs));
    all
}

pub(super) fn list() -> String {
    let title = |text: &str| {
        text.lines()
            .find_map(|line| line.strip_prefix("title "))
            .unwrap_or_default()
            .trim_matches('"')
            .to_owned()
    };
    let rows: Vec<_> =
        specs(&SPECS).into_iter().map(|(name, text)| vec![name.to_owned(), title(text)]).collect();
    aligned(&rows).join("\n")
        + "\n\nRun one with: pidcert example NAME | pidcert run -\npidcert --help says which suits each usual task.\n"
}

pub(super) fn named(name: &str) -> Result<&'static str, Error> {
    let wanted = name.rsplit('/').next().unwrap_or(name).trim_end_matches(".pid");
    let nearest = specs(&SPECS).into_iter().min_by_key(|(known, _)| strsim::levenshtein(known, wanted));
    match nearest {
        Some((known, text)) if known == wanted => Ok(text),
        _ => {
            let suggestion = nearest.map_or(String::new(), |(known, _)| format!("the nearest is {known}; "));
            Err(Error::new(format!("there is no example named {name}"))
                .with_help(suggestion + "pidcert example lists them all"))
        }
    }
}
