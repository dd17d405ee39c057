//! What a worker tells its operator.

use std::fmt;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::printable::shown;
use crate::stored::StoreId;

/// Something that happened at a worker. `Display` gives a line for a log. No event holds an entry
/// of a share. Jobs count from 0 in the order they arrive.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A peer did not prove that it is the client.
    #[non_exhaustive]
    Refused {
        /// Where it connected from.
        peer: SocketAddr,
        /// What it did.
        reason: String,
    },
    /// A job is waiting for a free slot.
    #[non_exhaustive]
    Queued {
        /// The job's number.
        job: u64,
    },
    /// A task was accepted, and its share is on its way.
    #[non_exhaustive]
    Accepted {
        /// The job's number.
        job: u64,
        /// The size of the share.
        share_bytes: u64,
    },
    /// A share has arrived, and is being multiplied.
    #[non_exhaustive]
    Working {
        /// The job's number.
        job: u64,
    },
    /// The last of a reply was handed to the network.
    #[non_exhaustive]
    Replied {
        /// The job's number.
        job: u64,
        /// The time since the call arrived.
        elapsed: Duration,
    },
    /// A job was refused, cancelled or broken off.
    #[non_exhaustive]
    Dropped {
        /// The job's number.
        job: u64,
        /// Why.
        reason: String,
    },
    /// A share of a stored matrix, or of more rows for one, is safely on disk.
    #[non_exhaustive]
    Stored {
        /// The job's number.
        job: u64,
        /// The matrix.
        matrix: StoreId,
        /// What the share takes.
        bytes: u64,
    },
    /// The client had shares of a stored matrix deleted.
    #[non_exhaustive]
    Deleted {
        /// The matrix.
        matrix: StoreId,
        /// What that freed.
        bytes: u64,
    },
    /// A file in the data folder was found damaged at the start. It stays until its matrix is
    /// discarded.
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
    },
}

pub(super) type Log = Arc<dyn Fn(Event) + Send + Sync>;

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { peer, reason } => write!(f, "refused {peer}, which {reason}"),
            Self::Queued { job } => write!(f, "job {job}: waiting for a free slot"),
            Self::Accepted { job, share_bytes } => {
                write!(f, "job {job}: receiving a share of {share_bytes} bytes")
            }
            Self::Working { job } => write!(f, "job {job}: multiplying"),
            Self::Replied { job, elapsed } => {
                write!(f, "job {job}: replied after {:.3} s", elapsed.as_secs_f64())
            }
            Self::Dropped { job, reason } => write!(f, "job {job}: dropped: {reason}"),
            Self::Stored { job, matrix, bytes } => {
                write!(f, "job {job}: stored {bytes} bytes of {matrix}")
            }
            Self::Deleted { matrix, bytes } => write!(f, "deleted {bytes} bytes of {matrix}"),
            Self::Damaged { path } => write!(f, "warning: {} is damaged", shown(path)),
        }
    }
}
