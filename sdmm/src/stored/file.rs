//! Handles on disk. One is replaced whole or not at all, and by one process at a time.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::handle::{self, Handle, MatrixRecord};
use super::{BRIEF_WAIT, StoreError, StoreId, StoredMatrix, confirm_discard};
use crate::carrier::grpc::Cluster;
use crate::carrier::{Carrier, Controls};
use crate::printable::Printable;
use crate::record::{self, Unread};
use crate::source::Source;
use crate::{Error, Options};

/// Whether a file is meant as a handle: by its extension `.sdmm`, or by how it begins.
pub fn is_handle(path: impl AsRef<Path>) -> bool {
    let (path, mut start) = (path.as_ref(), [0; handle::START.len()]);
    let read = record::check_regular(path).and_then(|_| File::open(path)?.read_exact(&mut start));
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sdmm"))
        || read.is_ok() && start == handle::START
}

/// Checks that a new handle can be saved at `path`, so as to know before any share is sent. It
/// leaves nothing there.
///
/// # Errors
/// If anything is there, or its folder is not writable.
pub fn check_new_handle(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    if path.symlink_metadata().is_ok() {
        return Err(StoreError::Exists { path: path.into() }.into());
    }
    draft_beside(path).map(drop).map_err(|cause| unwritable(path, cause))
}

impl StoredMatrix {
    /// Opens a handle. No worker is contacted.
    ///
    /// The holders of the shares are found by their keys, wherever they stand in the cluster. In
    /// reports they keep the numbers that they had when the matrix was stored.
    ///
    /// # Errors
    /// If the file is unreadable or damaged, or the cluster lists too few of the holders.
    pub fn load(path: impl AsRef<Path>, cluster: &Cluster) -> Result<Self, Error> {
        let path = path.as_ref();
        let (stored, present) =
            read(path)?.restore(cluster).map_err(|reason| damaged(path, reason))?;
        let (workers, needed) = (stored.fixed.codes[0].workers, stored.fixed.codes[0].needed);
        if present < needed {
            return Err(StoreError::OtherCluster { present, workers, needed }.into());
        }
        Ok(Self {
            exposure: record::exposure(path, "the key to a stored matrix's checks"),
            ..stored
        })
    }

    /// Writes the handle, owner-only. It replaces nothing but an earlier handle of this matrix
    /// that has no rows which this one lacks.
    ///
    /// # Errors
    /// If the matrix is on threads, something else is at `path`, or writing fails.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, new) = (path.as_ref(), self.record()?);
        if path.symlink_metadata().is_err() {
            return write(path, &new, false);
        }
        let exists = || StoreError::Exists { path: path.into() }.into();
        let held =
            Held::acquire(path, &Options::default(), BRIEF_WAIT).map_err(|error| match error {
                Error::Store(StoreError::Busy { .. }) => error,
                _ => exists(),
            })?;
        match read(&held.path) {
            Ok(old) if old.id == new.id && new.segments.starts_with(&old.segments) => {
                write(&held.path, &new, true)
            }
            _ => Err(exists()),
        }
    }

    /// Loads a handle, [appends](Self::append), and saves it. Another process that does the same
    /// waits its turn, for up to the timeout.
    ///
    /// # Errors
    /// As those three. The handle is then as it was.
    pub fn append_saved(
        path: impl AsRef<Path>,
        cluster: &Cluster,
        more: &dyn Source,
        options: &Options,
    ) -> Result<Self, Error> {
        let patience = cluster.default_timeout().unwrap_or(Duration::MAX);
        let held = Held::acquire(path.as_ref(), options, patience)?;
        let stored = Self::load(path, cluster)?;
        draft_beside(&held.path).map_err(|cause| unwritable(&held.path, cause))?;
        let before = stored.state().segments.len();
        stored.append(more, options)?;
        stored.record().and_then(|record| write(&held.path, &record, true)).inspect_err(|_| {
            // No handle names these shares, and they would use up the quota of a second try.
            stored.state().segments[before..].iter().for_each(|segment| stored.tidy(segment.id));
        })?;
        Ok(stored)
    }

    /// [Discards](Self::discard) the matrix of a handle, and then deletes the handle.
    ///
    /// # Errors
    /// As [`load`](Self::load) and `discard`. The handle is then kept.
    pub fn discard_saved(
        path: impl AsRef<Path>,
        cluster: &Cluster,
        options: &Options,
    ) -> Result<(), Error> {
        let held = Held::acquire(path.as_ref(), options, BRIEF_WAIT)?;
        Self::load(path, cluster)?.discard(options)?;
        fs::remove_file(&held.path).map_err(|cause| unwritable(&held.path, cause))
    }

    /// Has every worker of the cluster delete what it holds of a matrix whose handle is lost.
    /// [`Cluster::health`] lists the ids.
    ///
    /// # Errors
    /// As [`discard`](Self::discard).
    pub fn discard_id(id: StoreId, cluster: &Cluster, options: &Options) -> Result<(), Error> {
        confirm_discard(cluster.discard(id, options.controls.timeout.unwrap_or(BRIEF_WAIT)))
    }

    fn record(&self) -> Result<MatrixRecord, Error> {
        let workers = self.keepers.identities().ok_or(StoreError::OnThreads)?;
        MatrixRecord::new(self, workers).map_err(|cause| Error::Carrier(cause.into()))
    }
}

/// A handle that no other process is changing.
struct Held {
    /// With links resolved.
    path: PathBuf,
    _lock: File,
}

impl Held {
    /// Waits for the options' timeout, or else for `patience`.
    fn acquire(path: &Path, options: &Options, patience: Duration) -> Result<Self, Error> {
        let (start, Controls { timeout, cancel, .. }) = (Instant::now(), &options.controls);
        let unreadable = |cause| StoreError::Read { path: path.into(), cause };
        while !cancel.is_cancelled() {
            if let Some(held) = Self::attempt(path).map_err(unreadable)? {
                return Ok(held);
            }
            if start.elapsed() >= timeout.unwrap_or(patience) {
                return Err(StoreError::Busy { path: path.into() }.into());
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Err(Error::Cancelled)
    }

    fn attempt(path: &Path) -> io::Result<Option<Self>> {
        record::check_regular(path)?;
        let path = path.canonicalize()?;
        // NFS locks a file exclusively only if it is open for writing.
        let file =
            File::options().read(true).write(true).open(&path).or_else(|_| File::open(&path))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Ok(None),
            locked => locked?,
        }
        // Whoever had the lock may have put another file in this one's place.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            if file.metadata()?.ino() != path.metadata()?.ino() {
                return Ok(None);
            }
        }
        Ok(Some(Self { path, _lock: file }))
    }
}

fn read(path: &Path) -> Result<MatrixRecord, StoreError> {
    match record::read::<Handle>(path, handle::VERSION) {
        Ok(handle) => handle.unseal().map_err(|reason| damaged(path, reason)),
        Err(Unread::Io(cause)) => Err(StoreError::Read { path: path.into(), cause }),
        Err(Unread::Damaged(reason)) => Err(damaged(path, reason)),
        Err(Unread::Version(version)) => Err(StoreError::Version { path: path.into(), version }),
    }
}

fn write(path: &Path, matrix: &MatrixRecord, replaces: bool) -> Result<(), Error> {
    let written = draft_beside(path).and_then(|draft| {
        record::write(draft.as_file(), &Handle::seal(matrix)?)?;
        if replaces { draft.persist(path) } else { draft.persist_noclobber(path) }
            .map_err(|failed| failed.error)?;
        // The handle is in place and right, so it is too late to fail.
        let _ = record::sync_folder(folder_of(path));
        Ok(())
    });
    written.map_err(|cause| match cause.kind() {
        io::ErrorKind::AlreadyExists => StoreError::Exists { path: path.into() }.into(),
        _ => unwritable(path, cause),
    })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    tempfile::Builder::new().prefix(".sdmm-").make_in(folder_of(path), record::create_file)
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    StoreError::Write { path: path.into(), cause }.into()
}

fn damaged(path: &Path, reason: String) -> StoreError {
    StoreError::Damaged { path: path.into(), reason: Printable::new(&reason).to_string() }
}
