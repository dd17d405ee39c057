//! Versioned JSON files: those of job folders, and handles.

use std::fs::{DirBuilder, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::memory;

/// Why a record could not be read.
pub(crate) enum Unread {
    Io(io::Error),
    Damaged(String),
    Version(u64),
}

/// Refuses all but a regular file, since opening a named pipe would block for ever. Gives its size.
pub(crate) fn check_regular(path: &Path) -> io::Result<u64> {
    let metadata = std::fs::metadata(path)?;
    metadata.is_file().then_some(metadata.len()).ok_or(io::Error::other("it is not a regular file"))
}

/// Reads a record, judging its version before its content.
pub(crate) fn read<T: serde::de::DeserializeOwned>(path: &Path, version: u64) -> Result<T, Unread> {
    // Parsed, a record takes many times its size.
    let size = check_regular(path).map_err(Unread::Io)?;
    memory::check(size as usize, 16).or(Err(Unread::Io(io::ErrorKind::OutOfMemory.into())))?;
    let bytes = zeroize::Zeroizing::new(std::fs::read(path).map_err(Unread::Io)?);
    // Editors on Windows add a byte-order mark.
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let damaged = |cause: serde_json::Error| Unread::Damaged(cause.to_string());
    let record: Value = serde_json::from_slice(text).map_err(damaged)?;
    match record["version"].as_u64() {
        Some(found) if found == version => serde_json::from_value(record).map_err(damaged),
        Some(found) => Err(Unread::Version(found)),
        None => Err(Unread::Damaged("it has no version".into())),
    }
}

/// Writes a record as one line, and syncs it.
pub(crate) fn write(file: &File, record: &impl serde::Serialize) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    serde_json::to_writer(&mut out, record)?;
    out.write_all(b"\n")?;
    out.flush()?;
    file.sync_all()
}

/// The hash of a value as compact JSON with sorted keys, so that spacing and order are free. It
/// guards against accidents: no reply check would notice a changed scale or label.
pub(crate) fn digest(value: &mut Value) -> String {
    value.sort_all_objects();
    crate::hex::encode(&Sha256::digest(value.to_string()))
}

/// Creates a new file that is open to its owner only.
pub(crate) fn create_file(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Creates a new folder that is open to its owner only.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.create(path)
}

/// A warning, if other accounts can read or write a file that holds this `secret`.
#[cfg(feature = "grpc")]
pub(crate) fn exposure(path: &Path, secret: &str) -> Option<String> {
    #[cfg(unix)]
    let mode = std::os::unix::fs::MetadataExt::mode(&path.metadata().ok()?);
    #[cfg(not(unix))]
    let mode = 0;
    let path = crate::printable::shown(path);
    (mode & 0o066 != 0)
        .then(|| format!("{path} holds {secret} but is open to other accounts; chmod 600 it"))
}

/// Makes the names in a folder last through a power cut.
pub(crate) fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(path)?.sync_all() } else { Ok(()) }
}
