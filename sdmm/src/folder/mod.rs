//! Job folders, for batch systems and for workers written in other software.
//!
//! [`NewFolder`] writes `DIR/job.json`, which is secret and stays with the client, and one
//! `DIR/share-K` for each worker. [`work`] adds `c.npy` to a share's folder. [`JobFolder`] checks
//! and decodes the replies, and needs neither the inputs nor the shares.

mod create;
mod error;
mod record;
mod share;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

pub use create::NewFolder;
pub use error::FolderError;
pub use share::work;

use crate::carrier::{Carrier, CarrierError, Round};
use crate::files::Layout;
use crate::job::StoredJob;
use crate::{Error, Job, Product, Setup};

/// The version of `job.json` and `task.json`.
const VERSION: u64 = 1;

fn share_dir(job: &Path, worker: usize) -> PathBuf {
    job.join(format!("share-{worker}"))
}

/// `job.json`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct JobRecord {
    version: u64,
    /// Guards against accidents. No reply check would notice a changed scale or label.
    sha256: String,
    job: Value,
    layout: Value,
}

impl JobRecord {
    const FILE: &str = "job.json";

    fn seal(job: &StoredJob, layout: &Layout) -> serde_json::Result<Self> {
        let (job, layout) = (serde_json::to_value(job)?, serde_json::to_value(layout)?);
        Ok(Self { version: VERSION, sha256: digest(&job, &layout), job, layout })
    }

    fn open(self) -> Result<(Job, Layout), String> {
        if self.sha256 != digest(&self.job, &self.layout) {
            return Err("its checksum does not match".into());
        }
        let job: StoredJob = serde_json::from_value(self.job).map_err(|cause| cause.to_string())?;
        let layout = serde_json::from_value(self.layout).map_err(|cause| cause.to_string())?;
        Ok((job.restore()?, layout))
    }
}

/// The hash of `[job, layout]` as compact JSON with sorted keys, so that spacing and order are free.
fn digest(job: &Value, layout: &Value) -> String {
    let mut both = Value::from(vec![job.clone(), layout.clone()]);
    both.sort_all_objects();
    Sha256::digest(both.to_string()).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A job that waits in a folder for its replies.
#[derive(Debug)]
pub struct JobFolder {
    path: PathBuf,
    job: Job,
    layout: Layout,
}

impl JobFolder {
    /// Reads and validates `job.json`.
    ///
    /// # Errors
    /// If it is missing, damaged, or from a later release.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, FolderError> {
        let path = path.into();
        let file = path.join(JobRecord::FILE);
        let record: JobRecord = record::read(&file, "the folder that the job was encoded into")?;
        let (job, layout) = record.open().map_err(|reason| FolderError::damaged(&file, reason))?;
        Ok(Self { path, job, layout })
    }

    /// The scheme, the primes and the promises.
    pub fn setup(&self) -> &Setup {
        self.job.setup()
    }

    /// How to write the product.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Checks every reply that is there, and decodes. The folder is left as it is.
    ///
    /// # Errors
    /// If too few replies are good, or a float result overflows.
    pub fn decode(self) -> Result<Product, Error> {
        self.job.run(&mut Replies(&self.path))
    }
}

/// The carrier whose workers have all had their turn.
struct Replies<'a>(&'a Path);

impl Carrier for Replies<'_> {
    fn workers(&self) -> Option<usize> {
        None
    }

    fn default_timeout(&self) -> Option<std::time::Duration> {
        None
    }

    fn carry(&mut self, round: &mut Round<'_>) -> Result<(), CarrierError> {
        // Reading on past the last reply needed costs little, and names every liar.
        for worker in 0..round.workers() {
            let dir = share_dir(self.0, worker);
            match record::check_regular(&dir.join(share::REPLY)) {
                Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => {
                    round.lose(worker, format_args!("no {}", share::REPLY));
                }
                Err(cause) => round.reject(worker, format_args!("{}: {cause}", share::REPLY)),
                Ok(()) => match share::read_reply(&dir, round.task()) {
                    Ok(reply) => round.accept(worker, reply),
                    Err(cause) => round.reject(worker, cause),
                },
            }
        }
        Ok(())
    }
}
