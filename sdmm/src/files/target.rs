//! Files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::FileError;
use super::error::Problem;

/// A place that was found writable, to be filled later in one step.
///
/// The contents go to a hidden file beside the target, which is forced to disk and then takes the
/// target's name. It keeps the target's owner and group where the system allows, and is never open
/// to more people. A symbolic link is followed. A pipe, a device or a stream that is already open,
/// such as `/dev/stdout`, is written to directly.
#[derive(Clone, Debug)]
pub struct Target {
    path: PathBuf,
    /// The regular file to replace, with links resolved.
    replaced: Option<PathBuf>,
    /// Whether a new file is for its owner only.
    is_private: bool,
}

impl Target {
    /// Tests that the path can be written, and leaves nothing there.
    ///
    /// # Errors
    /// If it is a folder or a read-only file, or its folder is missing or read-only.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let replaced = probe(path).map_err(|cause| Problem::Unwritable(cause).in_file(path))?;
        Ok(Self { path: path.to_owned(), replaced, is_private: false })
    }

    #[cfg(feature = "folders")]
    pub(crate) fn private(self) -> Self {
        Self { is_private: true, ..self }
    }

    /// The path, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the target with what `contents` writes.
    ///
    /// # Errors
    /// If `contents` or the system fails. An existing file is then left as it was.
    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            contents(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.replaced {
            Some(replaced) => draft_for(replaced, self.is_private).and_then(|draft| {
                fill(draft.as_file())?;
                // A full disk or a lost server may show only now.
                sync(draft.as_file())?;
                draft.persist(replaced).map_err(|failed| failed.error)?;
                // The file is whole under either name, so a folder that cannot be synced is no loss.
                drop(replaced.parent().map(|folder| File::open(folder)?.sync_all()));
                Ok(())
            }),
            None => open_stream(&self.path).and_then(|file| fill(&file).and_then(|()| sync(&file))),
        };
        written.map_err(|cause| Problem::WriteFailed(cause).in_file(&self.path))
    }
}

/// Pipes, terminals and some file systems have nothing to force to disk, and say so.
fn sync(file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match file.metadata()?.is_file().then(|| file.sync_all()) {
        Some(Err(cause)) if !matches!(cause.kind(), InvalidInput | Unsupported) => Err(cause),
        _ => Ok(()),
    }
}

/// The regular file to replace, or none for a stream.
fn probe(path: &Path) -> io::Result<Option<PathBuf>> {
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() || standard_stream(path).is_some() => return Ok(None),
        Ok(_) => drop(File::options().write(true).open(path)?),
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
        Err(cause) if names_folder || path.file_name().is_none() => return Err(cause),
        Err(_) => {}
    }
    let mut resolved = std::path::absolute(path)?;
    // A loop of links has already failed above; the bound covers one made since.
    for _ in 0..64 {
        if names_descriptor(&resolved) {
            return fs::metadata(path).map(|_| None);
        }
        let Ok(link) = fs::read_link(&resolved) else { break };
        resolved.pop();
        resolved.push(link);
    }
    draft_for(&resolved, true).map(|_| Some(resolved))
}

/// Whether the path names a file that is already open, such as `/proc/self/fd/3`.
fn names_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder
        .is_some_and(|f| f == Path::new("/dev/fd") || (f.starts_with("/proc") && f.ends_with("fd")))
}

/// Standard output or standard error, if the path leads to the same file by any name.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let identity = |found: fs::Metadata| (found.dev(), found.ino());
    let wanted = fs::metadata(path).map(identity).ok()?;
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let mut streams = streams.into_iter().flatten().map(File::from);
    streams.find(|stream| stream.metadata().map(identity).is_ok_and(|found| found == wanted))
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<File> {
    None
}

/// A stream that is opened afresh has an offset of its own, and later output would overwrite it.
fn open_stream(path: &Path) -> io::Result<File> {
    standard_stream(path).map_or_else(|| File::options().append(true).open(path), Ok)
}

fn draft_for(target: &Path, is_private: bool) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let existing = fs::metadata(target).ok();
    let create = |path: &Path| {
        let mut options = File::options();
        // Nobody may open the draft who could not open the file it replaces.
        #[cfg(unix)]
        if existing.is_some() || is_private {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        options.write(true).create_new(true).open(path)
    };
    let draft = tempfile::Builder::new().prefix(".sdmm-").make_in(folder, create)?;
    if let Some(existing) = existing {
        #[cfg(unix)]
        super::permissions::hand_over(target, &existing, draft.as_file())?;
        #[cfg(not(unix))]
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok(draft)
}
