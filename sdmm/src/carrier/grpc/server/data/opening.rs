//! Taking a folder into use: its version, its owner, its lock, and what an earlier run left in it.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use super::cache::Cache;
use super::format::{Contents, VERSION};
use super::segment::SegmentFile;
use super::{Entry, FileName, Held, PARTIAL};
use crate::carrier::grpc::identity::Identity;
use crate::carrier::grpc::server::event::{Event, Log};
use crate::record;

const MARKER: &str = "format";
const TITLE: &str = "sdmm worker data, version ";

/// Creates the folder if need be, and locks it for this process, whose key is `owner`. The error
/// says what is wrong.
pub(super) fn claim(path: &Path, owner: Identity) -> io::Result<File> {
    let refuse = |problem: &str| Err(io::Error::new(io::ErrorKind::InvalidInput, problem));
    if !path.exists() {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        record::create_folder(path)?;
        record::sync_folder(&path.join(".."))?;
    }
    let marker = path.join(MARKER);
    if !marker.exists() {
        // A file system of its own has this one entry when it is new.
        if fs::read_dir(path)?.flatten().any(|entry| entry.file_name() != "lost+found") {
            return refuse("it holds other files; name a new or empty folder");
        }
        #[cfg(unix)]
        fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
        record::create_file(&marker)?;
    }
    record::check_regular(&marker)?;
    let mut file = File::options().read(true).write(true).open(&marker)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            return refuse("another worker is using it; give each its own");
        }
        locked => locked?,
    }
    let mut text = String::new();
    (&file).take(200).read_to_string(&mut text)?;
    let (title, holder) = text.split_once('\n').unwrap_or((&text, ""));
    match title.strip_prefix(TITLE).and_then(|version| version.trim().parse::<u32>().ok()) {
        Some(VERSION) if Identity::parse(holder.trim()) == Some(owner) => return Ok(file),
        Some(VERSION) => {}
        Some(version) => {
            return refuse(&format!("it has format version {version}; use a newer sdmm"));
        }
        None if text.is_empty() => {}
        None => return refuse("its file `format` is not a worker's; name a new or empty folder"),
    }
    // An append would mix this worker's shares with the other's, and neither would serve again.
    let is_share = |entry: fs::DirEntry| entry.file_name().to_str().and_then(FileName::parse);
    if fs::read_dir(path)?.flatten().filter_map(is_share).next().is_some() {
        return refuse(
            "it holds the shares of a worker with another key; name this one's own folder, or a new one",
        );
    }
    file.set_len(0)?;
    file.rewind()?;
    file.write_all(format!("{TITLE}{VERSION}\n{owner}\n").as_bytes())?;
    file.sync_all()?;
    record::sync_folder(path).map(|()| file)
}

/// Deletes the uploads that were broken off, and reads the headers of the others.
pub(super) fn survey(
    path: &Path,
    cache: &Arc<Cache>,
    log: &Log,
) -> io::Result<BTreeMap<FileName, Entry>> {
    let mut entries = BTreeMap::new();
    for entry in fs::read_dir(path)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == PARTIAL) {
            fs::remove_file(&path)?;
        }
        let Some(name) = path.file_name().and_then(|name| FileName::parse(name.to_str()?)) else {
            continue;
        };
        let bytes = record::check_regular(&path).unwrap_or(0);
        let file = (bytes > 0).then(|| File::open(&path).ok()).flatten();
        let contents = file.and_then(|file| Contents::read(file, bytes).ok());
        let segment = contents
            .filter(|contents| {
                FileName::new(contents.placement.store, contents.placement.segment) == name
            })
            .and_then(|contents| SegmentFile::new(path.clone(), contents, cache.clone()).ok());
        if segment.is_none() {
            log(Event::Damaged { path });
        }
        entries.insert(
            name,
            Entry { bytes, held: segment.map_or(Held::Damaged, |file| Held::Whole(file.into())) },
        );
    }
    Ok(entries)
}
