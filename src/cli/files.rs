//! Reading inputs, and writing outputs whole or not at all.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::trusted::error::Error;

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn cannot(verb: &str, path: &Path, error: &io::Error) -> Error {
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default().to_lowercase();
    Error::new(format!("cannot {verb} {}: {reason}", path.display()))
}

/// Reads one byte more than `limit` at most, which is enough to refuse what is too long.
pub(super) fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> = if is_standard_input(path) {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    source
        .and_then(|source| source.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| cannot("read", path, &error))?;
    Ok(bytes)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses outputs that would land on an input or on each other.
pub(super) fn keep_apart(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<(), Error> {
    let place = |path: &Path| Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    let same = |a: &Path, b: &Path| {
        same_file::is_same_file(a, b).unwrap_or_else(|_| place(a).is_some() && place(a) == place(b))
    };
    let outputs: Vec<_> = outputs.iter().flatten().collect();
    for (k, output) in outputs.iter().enumerate() {
        let is_input = |input: &&Path| match is_standard_input(input) {
            true => {
                output.is_file()
                    && same_file::Handle::stdin()
                        .ok()
                        .is_some_and(|stdin| same_file::Handle::from_path(output).ok() == Some(stdin))
            }
            false => same(input, output),
        };
        let clash = if inputs.iter().any(is_input) { "an input" } else { "another output" };
        if inputs.iter().any(is_input) || outputs[..k].iter().any(|other| same(other, output)) {
            return Err(Error::new(format!("{} would be written over {clash}", output.display()))
                .with_help("choose another name"));
        }
    }
    Ok(())
}

/// A file that appears under its name only once it is finished.
pub(super) struct Output {
    path: std::path::PathBuf,
    draft: NamedTempFile,
}

impl Output {
    pub(super) fn create(path: &Path) -> Result<Self, Error> {
        // Renaming over a link would replace the link, and over a device the device.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if target.exists() && !target.is_file() {
            return Err(Error::new(format!("cannot write {}: it is not a regular file", path.display())));
        }
        Self::replacing(&target)
    }

    /// A file that takes the place of whatever has this name, even a link.
    pub(super) fn replacing(path: &Path) -> Result<Self, Error> {
        let open = |draft: &Path| File::options().read(true).write(true).create_new(true).open(draft);
        let draft = tempfile::Builder::new()
            .make_in(folder_of(path), open)
            .map_err(|error| cannot("write", path, &error))?;
        Ok(Self { path: path.to_owned(), draft })
    }

    pub(super) fn finish(mut self, rest: &[u8]) -> Result<(), Error> {
        self.draft.write_all(rest).map_err(|error| cannot("write", &self.path, &error))?;
        self.draft.persist(&self.path).map(drop).map_err(|error| cannot("write", &self.path, &error.error))
    }
}

/// Writes to standard output, and says whether anyone still reads it. A closed pipe is no error.
pub(super) fn print_bytes(bytes: &[u8]) -> Result<bool, Error> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot("write", Path::new("the report"), &error))
        }
        written => Ok(written.is_ok()),
    }
}

pub(super) fn print(text: &str) -> Result<(), Error> {
    print_bytes(text.as_bytes()).map(drop)
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush()
    }
}
