//! The versioned JSON files of a job folder.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use super::{FolderError, VERSION};

/// Refuses all but a regular file: opening a named pipe would block for ever.
pub(super) fn check_regular(path: &Path) -> io::Result<()> {
    if std::fs::metadata(path)?.is_file() {
        Ok(())
    } else {
        Err(io::Error::other("it is not a regular file"))
    }
}

/// Reads a record, judging its version before its content. `expected` names the kind of folder.
pub(super) fn read<T: serde::de::DeserializeOwned>(
    path: &Path,
    expected: &'static str,
) -> Result<T, FolderError> {
    let bytes = check_regular(path)
        .and_then(|()| std::fs::read(path))
        .map_err(|cause| FolderError::Read { path: path.to_owned(), cause, expected })?;
    // Editors on Windows add a byte-order mark.
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let record: Value =
        serde_json::from_slice(text).map_err(|cause| FolderError::damaged(path, cause))?;
    match record["version"].as_u64() {
        Some(VERSION) => {
            serde_json::from_value(record).map_err(|cause| FolderError::damaged(path, cause))
        }
        Some(version) => Err(FolderError::Version { path: path.to_owned(), version }),
        None => Err(FolderError::damaged(path, "it has no version")),
    }
}

/// Writes a record to a new, owner-only file.
pub(super) fn write(path: &Path, record: &impl serde::Serialize) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(path)?;
    file.write_all(&serde_json::to_vec(record)?)?;
    file.write_all(b"\n")?;
    file.sync_all()
}
