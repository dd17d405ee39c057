//! The folder in which a worker keeps its shares.

mod cache;
mod format;
mod opening;
mod segment;
mod upload;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use cache::Cache;
pub(super) use cache::default_limit;
use format::Contents;
use segment::SegmentFile;
use sha2::{Digest, Sha256};
use upload::{Claim, Upload};

use super::Limits;
use super::event::Log;
use crate::carrier::grpc::identity::Identity;
use crate::carrier::grpc::status::{Code, Status};
use crate::carrier::grpc::wire::{HoldingMessage, ListResponse};
use crate::carrier::{Placement, SegmentId, StoreId};
use crate::protocol::Task;
use crate::{hex, lock, record};

/// The extension of a share that is still arriving.
const PARTIAL: &str = "partial";

/// Hashes of a matrix's name and of a segment's, so that nothing a client chooses is in a path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FileName([u8; 16], [u8; 16]);

impl FileName {
    fn new(matrix: StoreId, segment: SegmentId) -> Self {
        let hash = |name: StoreId| {
            let digest = Sha256::digest(name.0);
            std::array::from_fn(|index| digest[index])
        };
        Self(hash(matrix), hash(segment))
    }

    fn parse(text: &str) -> Option<Self> {
        let (matrix, segment) = text.strip_suffix(".share")?.split_once('-')?;
        Some(Self(hex::decode_array(matrix)?, hex::decode_array(segment)?))
    }

    /// The names of one segment, or of all.
    fn range(matrix: StoreId, segment: Option<SegmentId>) -> RangeInclusive<Self> {
        let name = Self::new(matrix, segment.unwrap_or(matrix));
        if segment.is_some() {
            name..=name
        } else {
            Self(name.0, [0; 16])..=Self(name.0, [255; 16])
        }
    }
}

struct Entry {
    /// What it counts against the quota.
    bytes: u64,
    held: Held,
}

enum Held {
    /// With the serial number of its claim.
    Arriving(u64),
    Whole(Arc<SegmentFile>),
    Damaged,
}

pub(super) struct DataFolder {
    path: PathBuf,
    quota: u64,
    cache: Arc<Cache>,
    entries: Mutex<BTreeMap<FileName, Entry>>,
    /// Numbers uploads and queries.
    counter: AtomicU64,
    _lock: File,
}

fn unwritable(cause: io::Error) -> Status {
    let is_full = matches!(
        cause.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
    );
    let code = if is_full { Code::RESOURCE_EXHAUSTED } else { Code::INTERNAL };
    Status::new(code, format!("it cannot write to its data folder: {cause}"))
}

impl DataFolder {
    pub(super) fn open(
        path: &Path,
        owner: Identity,
        limits: &Limits,
        log: &Log,
    ) -> io::Result<Self> {
        let (_lock, quota) = (opening::claim(path, owner)?, limits.data_bytes);
        let cache = Arc::new(Cache::new(limits.cache_bytes.unwrap_or(0)));
        let entries = Mutex::new(opening::survey(path, &cache, log)?);
        Ok(Self { path: path.into(), quota, cache, entries, counter: AtomicU64::new(1), _lock })
    }

    fn path_of(&self, FileName(matrix, segment): FileName) -> PathBuf {
        self.path.join(format!("{}-{}.share", hex::encode(&matrix), hex::encode(&segment)))
    }

    fn whole(
        entries: &BTreeMap<FileName, Entry>,
        name: FileName,
    ) -> Result<&Arc<SegmentFile>, Status> {
        match entries.get(&name).map(|entry| &entry.held) {
            Some(Held::Whole(segment)) if !segment.is_damaged() => Ok(segment),
            Some(Held::Whole(_) | Held::Damaged) => Err(Status::new(
                Code::DATA_LOSS,
                "its stored share is damaged; store the matrix again",
            )),
            _ => Err(Status::new(
                Code::NOT_FOUND,
                "it holds no share of this matrix; store the matrix again",
            )),
        }
    }

    /// Makes room for a segment, within the quota.
    pub(super) fn begin(
        self: Arc<Self>,
        placement: Placement,
        task: Task,
    ) -> Result<Upload, Status> {
        let ((contents, header), name) =
            (Contents::new(placement, task), FileName::new(placement.store, placement.segment));
        let (bytes, serial) = (contents.file_len(), self.counter.fetch_add(1, Ordering::Relaxed));
        let mut entries = lock(&self.entries);
        if let Some(after) = placement.after {
            Self::whole(&entries, FileName::new(placement.store, after))?;
        }
        if entries.contains_key(&name) {
            return Err(Status::new(
                Code::ALREADY_EXISTS,
                "it holds a share under this name already",
            ));
        }
        let free = self.quota.saturating_sub(entries.values().map(|entry| entry.bytes).sum());
        if bytes > free {
            let quota = self.quota;
            return Err(Status::new(
                Code::RESOURCE_EXHAUSTED,
                format!(
                    "a share of {bytes} bytes is over the {free} left of its quota of {quota}; drop a \
                     stored matrix or raise the worker's data_bytes"
                ),
            ));
        }
        entries.insert(name, Entry { bytes, held: Held::Arriving(serial) });
        drop(entries);
        Upload::new(Claim { folder: self, name, serial }, contents, &header)
    }

    fn holds(entry: Option<&Entry>, claim: &Claim) -> bool {
        matches!(entry, Some(Entry { held: Held::Arriving(serial), .. }) if *serial == claim.serial)
    }

    /// Gives a synced file its name, unless its matrix was dropped meanwhile.
    fn commit(&self, claim: &Claim, segment: SegmentFile) -> Result<(), Status> {
        let mut entries = lock(&self.entries);
        if !Self::holds(entries.get(&claim.name), claim) {
            return Err(Status::new(
                Code::ABORTED,
                "the matrix was dropped while its share arrived",
            ));
        }
        fs::rename(claim.partial(), self.path_of(claim.name)).map_err(unwritable)?;
        let bytes = segment.contents.file_len();
        entries.insert(claim.name, Entry { bytes, held: Held::Whole(segment.into()) });
        drop(entries);
        record::sync_folder(&self.path).map_err(unwritable)
    }

    fn release(&self, claim: &Claim) {
        let mut entries = lock(&self.entries);
        if Self::holds(entries.get(&claim.name), claim) {
            entries.remove(&claim.name);
        }
    }

    /// The segments of a query, of which there is at least one. Other matrices leave memory if
    /// these need their place, those that have gone unused the longest first.
    pub(super) fn select(
        &self,
        matrix: StoreId,
        ids: &[SegmentId],
        task: &Task,
    ) -> Result<Vec<Arc<SegmentFile>>, Status> {
        let entries = lock(&self.entries);
        let segments =
            ids.iter().map(|&id| Self::whole(&entries, FileName::new(matrix, id)).cloned());
        let segments: Vec<_> = segments.collect::<Result<_, _>>()?;
        let tasks = || segments.iter().map(|segment| &segment.contents.task);
        if tasks().map(Task::rows).fold(0, usize::saturating_add) != task.rows()
            || tasks().any(|own| (own.primes(), own.inner()) != (task.primes(), task.inner()))
        {
            return Err(Status::invalid("the query does not fit the stored share"));
        }

        let now = self.counter.fetch_add(1, Ordering::Relaxed);
        segments.iter().for_each(|segment| segment.last_used.store(now, Ordering::Relaxed));
        let wanted = segments.iter().map(|segment| segment.uncached_bytes()).sum();
        if self.cache.free() < wanted {
            let mut others =
                Vec::from_iter(entries.values().filter_map(|entry| match &entry.held {
                    Held::Whole(other) => Some((other.last_used.load(Ordering::Relaxed), other)),
                    _ => None,
                }));
            others.retain(|&(last_used, _)| (1..now).contains(&last_used));
            others.sort_unstable_by_key(|&(last_used, _)| last_used);
            others
                .iter()
                .take_while(|_| self.cache.free() < wanted)
                .for_each(|(_, other)| other.evict());
        }
        Ok(segments)
    }

    /// Deletes one segment of a matrix or all, and gives the bytes that this freed.
    pub(super) fn delete(
        &self,
        matrix: StoreId,
        segment: Option<SegmentId>,
    ) -> Result<u64, Status> {
        let (mut entries, mut removed) = (lock(&self.entries), Vec::new());
        for name in
            Vec::from_iter(entries.range(FileName::range(matrix, segment)).map(|(&name, _)| name))
        {
            match fs::remove_file(self.path_of(name)) {
                Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(unwritable(cause)),
                _ => removed.extend(entries.remove(&name)),
            }
        }
        drop(entries);
        record::sync_folder(&self.path).map_err(unwritable)?;
        Ok(removed.iter().map(|entry| entry.bytes).sum())
    }

    pub(super) fn list(&self) -> Vec<ListResponse> {
        let (mut holdings, mut damaged) = (BTreeMap::<StoreId, HoldingMessage>::new(), 0);
        for Entry { bytes, held } in lock(&self.entries).values() {
            match held {
                Held::Arriving(_) => {}
                Held::Whole(segment) if !segment.is_damaged() => {}
                _ => damaged += 1,
            }
            let Held::Whole(segment) = held else { continue };
            let Contents { placement, task, .. } = &segment.contents;
            let holding = holdings.entry(placement.store).or_default();
            (holding.matrix, holding.inner) = (placement.store.0.into(), task.inner() as u64);
            holding.segments += 1;
            holding.rows += task.rows() as u64;
            holding.bytes += bytes;
        }
        let holdings = holdings
            .into_values()
            .map(|holding| ListResponse { holding: Some(holding), damaged: 0 });
        holdings.chain((damaged > 0).then_some(ListResponse { holding: None, damaged })).collect()
    }
}
