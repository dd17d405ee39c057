//! Job folders, for batch systems and for workers written in other software.
//!
//! [`NewFolder`] writes `DIR/job.json`, which is secret and stays with the client, and one
//! `DIR/share-K` for each worker. [`work`] adds `c.npy` to a share's folder. [`JobFolder`] checks
//! and decodes the replies, and needs neither the inputs nor the shares.

mod create;
mod error;
mod job_file;
mod share;

use std::path::{Path, PathBuf};

pub use create::NewFolder;
pub use error::FolderError;
use job_file::JobFile;
pub use share::work;

use crate::carrier::{Controls, Errand, Round};
use crate::files::{FileErrorKind, Layout};
use crate::job::Awaited;
use crate::protocol::{ClientError, Shares};
use crate::record::{self, Unread};
use crate::{Error, Product, Setup};

/// The version of `job.json` and `task.json`.
const VERSION: u64 = 1;

fn share_dir(job: &Path, worker: usize) -> PathBuf {
    job.join(format!("share-{worker}"))
}

/// Reads `job.json` or `task.json`. `expected` names the kind of folder.
fn read_record<T: serde::de::DeserializeOwned>(
    path: &Path,
    expected: &'static str,
) -> Result<T, FolderError> {
    record::read(path, VERSION).map_err(|unread| match unread {
        Unread::Io(cause) => FolderError::Read { path: path.to_owned(), cause, expected },
        Unread::Damaged(reason) => FolderError::damaged(path, reason),
        Unread::Version(version) => FolderError::Version { path: path.to_owned(), version },
    })
}

/// A job that waits in a folder for its replies.
#[derive(Debug)]
pub struct JobFolder {
    path: PathBuf,
    awaited: Awaited,
    layout: Layout,
}

impl JobFolder {
    /// Reads and validates `job.json`.
    ///
    /// # Errors
    /// If it is missing, damaged, or from a later release.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, FolderError> {
        let path = path.into();
        let file = path.join(job_file::NAME);
        let record: JobFile = read_record(&file, "the folder that the job was encoded into")?;
        let (awaited, layout) =
            record.open().map_err(|reason| FolderError::damaged(&file, reason))?;
        Ok(Self { path, awaited, layout })
    }

    /// The scheme, the primes and the promises.
    pub fn setup(&self) -> &Setup {
        &self.awaited.setup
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
        self.awaited.decoder.check_own_memory()?;
        let none_left = Shares::new(self.awaited.decoder.task().clone(), &[], 0);
        self.awaited.collect(Errand::Multiply, none_left, &Controls::default(), &mut |round| {
            // Reading on past the last reply needed costs little, and names every liar.
            (0..round.workers())
                .for_each(|worker| hear(&share_dir(&self.path, worker), worker, round));
            Ok(())
        })
    }
}

/// Hands the round whatever a worker left in its folder.
fn hear(dir: &Path, worker: usize, round: &mut Round<'_>) {
    match record::check_regular(&dir.join(share::REPLY)) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => {
            round.lose(worker, format_args!("no {}", share::REPLY));
        }
        Err(cause) => round.reject(worker, format_args!("{}: {cause}", share::REPLY)),
        Ok(size) => match share::read_reply(dir, round.task()) {
            Ok(reply) => round.accept(worker, reply),
            Err(cause) if cause.kind() == FileErrorKind::System => {
                round.give_up(ClientError::from(crate::memory::Shortage(size)));
            }
            Err(cause) => round.reject(worker, cause),
        },
    }
}
