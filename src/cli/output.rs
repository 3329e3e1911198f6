//! Writing a file whole or not at all, and a device or a pipe as it comes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::drafts;
use super::files::{cannot, folder_of};
use crate::trusted::error::Error;

/// More links than these in a row are a loop.
const LINKS: usize = 40;

pub(super) struct Output {
    path: PathBuf,
    sink: Sink,
}

enum Sink {
    /// It takes the file's name once it is finished.
    Draft(NamedTempFile),
    Stream(Box<dyn Write + Send>),
}

/// Where a path leads, and whether that is by way of a name for an open file, such as `/dev/fd/3`.
fn followed(path: &Path) -> (PathBuf, bool) {
    let mut path = path.to_owned();
    let mut is_open_already = false;
    for _ in 0..LINKS {
        let folder = folder_of(&path).canonicalize().unwrap_or_default();
        is_open_already |=
            folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    (path, is_open_already)
}

/// The program's own stream, if the path is a name for it. Opening it anew would lose its place in a file.
fn own_stream(path: &Path) -> Option<Box<dyn Write + Send>> {
    // A pipe has no place to lose, and opening one to compare it could block.
    let handle = path.is_file().then(|| Handle::from_path(path).ok())??;
    if Handle::stdout().is_ok_and(|it| it == handle) {
        return Some(Box::new(io::stdout()));
    }
    Handle::stderr().is_ok_and(|it| it == handle).then(|| Box::new(io::stderr()) as _)
}

fn take_over_permissions(draft: &File, replaced: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only some users may give a file away, or to another group.
        let _ = fchown(draft, Some(replaced.uid()), Some(replaced.gid()))
            .or_else(|_| fchown(draft, None, Some(replaced.gid())));
    }
    draft.set_permissions(replaced.permissions())
}

impl Output {
    pub(super) fn standard() -> Self {
        Self { path: "the table".into(), sink: Sink::Stream(Box::new(io::stdout())) }
    }

    pub(super) fn create(path: &Path) -> Result<Self, Error> {
        // Renaming over a link would replace the link, and over a device the device.
        let (target, is_open_already) = followed(path);
        let stream = match own_stream(path) {
            Some(stream) => stream,
            None if is_open_already || (path.exists() && !path.is_file()) => Box::new(
                File::options().append(true).open(path).map_err(|error| cannot("write", path, &error))?,
            ),
            None => return Self::replacing(&target),
        };
        Ok(Self { path: path.to_owned(), sink: Sink::Stream(stream) })
    }

    /// A file that takes the place of whatever has this name, even a link.
    pub(super) fn replacing(path: &Path) -> Result<Self, Error> {
        let unwritable = |error: io::Error| cannot("write", path, &error);
        let open = |draft: &Path| File::options().read(true).write(true).create_new(true).open(draft);
        let mut drafts = drafts::lock();
        let draft = tempfile::Builder::new().make_in(folder_of(path), open).map_err(unwritable)?;
        drafts.insert(draft.path().to_owned());
        if let Some(replaced) = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file) {
            take_over_permissions(draft.as_file(), &replaced).map_err(unwritable)?;
        }
        Ok(Self { path: path.to_owned(), sink: Sink::Draft(draft) })
    }

    pub(super) fn finish(mut self, rest: &[u8]) -> Result<(), Error> {
        self.write_all(rest)
            .and_then(|()| self.flush())
            .map_err(|error| cannot("write", &self.path, &error))?;
        let Sink::Draft(draft) = self.sink else { return Ok(()) };
        let mut drafts = drafts::lock();
        drafts.remove(draft.path());
        draft.persist(&self.path).map(drop).map_err(|error| cannot("write", &self.path, &error.error))
    }
}

/// A reader that has gone away is no error: the exit code still tells the verdict.
fn unless_unread<T>(outcome: io::Result<T>, instead: T) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(instead),
        outcome => outcome,
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Draft(draft) => draft.write(bytes),
            Sink::Stream(stream) => unless_unread(stream.write(bytes), bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Draft(draft) => draft.flush(),
            Sink::Stream(stream) => unless_unread(stream.flush(), ()),
        }
    }
}
