//! Reading inputs, keeping outputs off them, and printing.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::table::Source;
use crate::trusted::error::Error;

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn cannot(verb: &str, path: &Path, error: &io::Error) -> Error {
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default().to_lowercase();
    Error::new(format!("cannot {verb} {}: {reason}", path.display()))
}

/// A table's file, or standard input.
pub(super) fn table_source(path: &Path) -> Result<Source<File>, Error> {
    if is_standard_input(path) {
        return Ok(Source::Stream(Box::new(io::stdin())));
    }
    File::open(path).map(Source::File).map_err(|error| cannot("read", path, &error))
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

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses outputs that would land on an input or on each other.
pub(super) fn keep_apart(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<(), Error> {
    let place = |path: &Path| Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    let same = |a: &Path, b: &Path| {
        same_file::is_same_file(a, b).unwrap_or_else(|_| place(a).is_some() && place(a) == place(b))
    };
    // A device or a pipe loses nothing by being written to twice.
    let outputs: Vec<_> = outputs.iter().flatten().filter(|it| it.is_file() || !it.exists()).collect();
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
