//! Reading the spec of an audit, or its folder of specs.

use std::path::{Path, PathBuf};

use super::arguments::Audit;
use super::files::{self, cannot};
use crate::fleet::Specs;
use crate::run::Spec;
use crate::trusted::error::Error;
use crate::trusted::language::SPEC_BYTES;

/// The .pid files of a folder, in the order of their names.
fn listing(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let unreadable = |error| cannot("read", folder, &error);
    let mut paths = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if path.is_file() && path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("pid")) {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(Error::new(format!("the folder {} has no .pid file", folder.display())));
    }
    paths.sort();
    Ok(paths)
}

impl Audit {
    /// The specs, and the files that they come from.
    pub(super) fn specs(&self) -> Result<(Specs, Vec<PathBuf>), Error> {
        let read = |path: &Path| -> Result<Spec, Error> {
            Ok(Spec { is_strict: self.strict, ..Spec::from_bytes(&files::read(path, SPEC_BYTES)?)? })
        };
        let spec = self.spec.display();
        match (&self.spec_column, self.spec.is_dir()) {
            (None, false) => Ok((Specs::One(read(&self.spec)?), vec![self.spec.clone()])),
            (None, true) => Err(Error::new(format!("{spec} is a folder"))
                .with_help("name one spec, or with --spec-column HEADER the column that names each row's")),
            (Some(_), false) => {
                Err(Error::new(format!("--spec-column needs a folder of specs, and {spec} is none")))
            }
            (Some(_), true) => {
                let paths = listing(&self.spec)?;
                let name = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let specs: Vec<_> = paths.iter().map(|path| (name(path), read(path))).collect();
                if let Some((name, Err(error))) =
                    specs.first().filter(|_| specs.iter().all(|it| it.1.is_err()))
                {
                    return Err(Error::new(format!("no spec in {spec} can be read; {name}.pid: {error}")));
                }
                Ok((Specs::Named(specs), paths))
            }
        }
    }
}
