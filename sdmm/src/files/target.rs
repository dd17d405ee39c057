//! Files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::FileError;
use super::error::Problem;

/// A place that was found writable, to be filled later in one step.
///
/// The contents go to a hidden file beside the target, which then takes its name and keeps its
/// permissions. A symbolic link is followed. A pipe or a device is written to directly.
#[derive(Clone, Debug)]
pub struct Target {
    path: PathBuf,
    /// The regular file to replace, with links resolved.
    replaced: Option<PathBuf>,
}

impl Target {
    /// Tests that the path can be written, and leaves nothing there.
    ///
    /// # Errors
    /// If it is a folder or a read-only file, or its folder is missing or read-only.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let replaced = probe(path).map_err(|cause| Problem::Unwritable(cause).in_file(path))?;
        Ok(Self { path: path.to_owned(), replaced })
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
            Some(replaced) => draft_for(replaced).and_then(|draft| {
                fill(draft.as_file())?;
                draft.persist(replaced).map(drop).map_err(|failed| failed.error)
            }),
            None => File::options().append(true).open(&self.path).and_then(|file| fill(&file)),
        };
        written.map_err(|cause| Problem::WriteFailed(cause).in_file(&self.path))
    }
}

fn probe(path: &Path) -> io::Result<Option<PathBuf>> {
    // These name a stream that is already open, even when it leads to a regular file.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|s| path.starts_with(s));
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if is_stream || !found.is_file() => return Ok(None),
        Ok(_) => drop(File::options().write(true).open(path)?),
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
        Err(cause) if names_folder || path.file_name().is_none() => return Err(cause),
        Err(_) => {}
    }
    let mut resolved = std::path::absolute(path)?;
    // A loop of links has already failed above; the bound covers one made since.
    for _ in 0..64 {
        let Ok(link) = fs::read_link(&resolved) else { break };
        resolved.pop();
        resolved.push(link);
    }
    draft_for(&resolved).map(|_| Some(resolved))
}

fn draft_for(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let existing = fs::metadata(target).ok().map(|found| found.permissions());
    let create = |path: &Path| {
        let mut options = File::options();
        // Nobody may open the draft who could not open the file it replaces.
        #[cfg(unix)]
        if existing.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        options.write(true).create_new(true).open(path)
    };
    let draft = tempfile::Builder::new().prefix(".sdmm-").make_in(folder, create)?;
    if let Some(permissions) = existing {
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(draft)
}
