//! One segment's share on disk, with as many of its bands in memory as there is room for.

use std::fs::File;
use std::io::ErrorKind::{InvalidData, NotFound, UnexpectedEof};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use gf::{Parallelism, Prepared};

use super::cache::{Cache, Charge};
use super::format::{self, Contents};
use crate::carrier::grpc::status::{Code, Status};
use crate::protocol::{Kept, Trouble};
use crate::residues::{Arithmetic, Block, BlockMut, Residues, swap_little_endian};
use crate::{lock, memory};

type Cached = Arc<(Prepared, Charge)>;

pub(in crate::carrier::grpc::server) struct SegmentFile {
    pub(super) contents: Contents,
    path: PathBuf,
    fields: Vec<Arc<dyn Arithmetic>>,
    bands: Vec<Range<usize>>,
    cache: Arc<Cache>,
    /// By prime, then by band.
    cached: Vec<Mutex<Option<Cached>>>,
    /// When a query last named it, by the folder's count of them.
    pub(super) last_used: AtomicU64,
    /// Whether a band was found cut short, or not to match its checksum.
    is_damaged: AtomicBool,
}

impl SegmentFile {
    pub(super) fn new(
        path: PathBuf,
        contents: Contents,
        cache: Arc<Cache>,
    ) -> Result<Self, gf::Error> {
        let fields = contents.task.fields()?;
        let bands = Vec::from_iter((0..contents.band_count()).map(|band| contents.rows(band)));
        let cached = (0..fields.len() * bands.len()).map(|_| Mutex::default()).collect();
        let (last_used, is_damaged) = Default::default();
        Ok(Self { contents, path, fields, bands, cache, cached, last_used, is_damaged })
    }

    pub(super) fn is_damaged(&self) -> bool {
        self.is_damaged.load(Ordering::Relaxed)
    }

    pub(in crate::carrier::grpc::server) fn fields(&self) -> &[Arc<dyn Arithmetic>] {
        &self.fields
    }

    /// About the bytes that it would take to have the rest in memory.
    pub(super) fn uncached_bytes(&self) -> u64 {
        let missing = self.cached.iter().enumerate().filter(|(_, band)| lock(band).is_none());
        missing.map(|(index, _)| self.contents.band_len(index % self.bands.len()) as u64).sum()
    }

    pub(super) fn evict(&self) {
        self.cached.iter().for_each(|band| drop(lock(band).take()));
        self.last_used.store(0, Ordering::Relaxed);
    }

    /// One band's residues, at their width in memory.
    fn read(&self, prime: usize, band: usize) -> Result<Residues, Status> {
        let mut residues = Residues::zeros(self.contents.band_len(band), 1)?;
        let read = File::open(&self.path).and_then(|mut file| {
            let mut sum = [0; 4];
            file.seek(SeekFrom::Start(self.contents.offset(prime, band)))?;
            file.read_exact(&mut residues)?;
            file.read_exact(&mut sum)?;
            if sum == format::checksum(&residues) { Ok(()) } else { Err(format::damaged()) }
        });
        read.map_err(|cause: io::Error| {
            // Other failures, such as having too many files open, may pass.
            if !matches!(cause.kind(), InvalidData | UnexpectedEof | NotFound) {
                return Status::new(Code::INTERNAL, format!("it cannot read its share: {cause}"));
            }
            self.is_damaged.store(true, Ordering::Relaxed);
            Status::new(
                Code::DATA_LOSS,
                format!("its stored share is damaged ({cause}); store the matrix again"),
            )
        })?;
        let width = self.contents.task.least_width();
        swap_little_endian(&mut residues, width);
        Ok(residues.resized(width, self.fields[prime].width())?)
    }
}

impl Kept for SegmentFile {
    fn bands(&self) -> &[Range<usize>] {
        &self.bands
    }

    fn multiply(
        &self,
        (prime, band): (usize, usize),
        out: BlockMut<'_>,
        query: Block<'_>,
        parallelism: Parallelism,
    ) -> Result<(), Trouble> {
        let (arithmetic, slot) =
            (&self.fields[prime], &self.cached[prime * self.bands.len() + band]);
        let cached = lock(slot).clone();
        if let Some(cached) = cached {
            return Ok(arithmetic.multiply_prepared(out, &cached.0, query, parallelism)?);
        }
        let residues = self.read(prime, band)?;
        let block = Block::new(&residues, self.bands[band].len(), self.contents.task.inner());
        // The first bands to come stay, since a scan would push each out just before its next use.
        match self.cache.charge(residues.len()).filter(|_| memory::check(residues.len(), 8).is_ok())
        {
            Some(charge) => {
                let prepared = arithmetic.prepare(block)?;
                arithmetic.multiply_prepared(out, &prepared, query, parallelism)?;
                *lock(slot) = Some(Arc::new((prepared, charge)));
            }
            None => arithmetic.multiply(out, block, query, parallelism)?,
        }
        Ok(())
    }
}
