//! What can go wrong with a stored matrix, beyond what can with any job.

use std::path::PathBuf;

use crate::Operand;
use crate::carrier::Fault;
use crate::printable::shown;

/// Why a stored matrix could not be appended to, saved, loaded or discarded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// What is to be appended has lines of another length.
    #[error(
        "a {}x{} matrix cannot be appended to the stored {}x{} one; give it as many {}",
        found.0, found.1, stored.0, stored.1, side.lines_first("rows", "columns").1
    )]
    #[non_exhaustive]
    Shape {
        /// The side that the matrix is stored on.
        side: Operand,
        /// Its rows and columns.
        stored: (usize, usize),
        /// Those of what was to be appended.
        found: (usize, usize),
    },
    /// Only one of the stored matrix and what is appended has labels.
    #[error("{}", if *stored {
        "the stored matrix has labels, and what is appended has none; give one for each new line"
    } else {
        "the stored matrix has no labels, and what is appended has some; leave them out"
    })]
    #[non_exhaustive]
    Labels {
        /// Whether the stored matrix has them.
        stored: bool,
    },
    /// The matrix has been appended to as often as it can be.
    #[error(
        "a stored matrix takes at most {} appends; store it again in one piece",
        super::upload::MAX_SEGMENTS - 1
    )]
    TooManyAppends,
    /// The options ask for privacy against more colluders than the matrix was stored for.
    #[error(
        "the matrix is stored for {stored} colluding workers, and {asked} are asked for; store it again"
    )]
    #[non_exhaustive]
    LessPrivate {
        /// The colluders that it was stored for.
        stored: usize,
        /// Those of the options.
        asked: usize,
    },
    /// The options ask for a modulus that the matrix was not stored with.
    #[error("the matrix was not stored with this modulus; leave it out, or store the matrix again")]
    OtherModulus,
    /// Some workers may still hold their shares.
    #[error(
        "some workers may still hold their shares ({}); try again once they can be reached, or \
         delete the handle if they are gone for good",
        Fault::describe(faults)
    )]
    #[non_exhaustive]
    NotDiscarded {
        /// What each of them did.
        faults: Vec<Fault>,
    },
    /// Shares on threads end with the process.
    #[error(
        "a matrix stored on threads ends with this process, so it has no handle; store it on a cluster"
    )]
    OnThreads,
    /// Something is already where the handle should go.
    #[error(
        "{} already exists, and replacing it could lose a stored matrix; choose another name",
        shown(path)
    )]
    #[non_exhaustive]
    Exists {
        /// The file.
        path: PathBuf,
    },
    /// Another process has been changing the handle for longer than the timeout.
    #[error(
        "another process is appending to {} or dropping it; try again when it has ended",
        shown(path)
    )]
    #[non_exhaustive]
    Busy {
        /// The file.
        path: PathBuf,
    },
    /// The handle cannot be read.
    #[error("cannot read {}: {cause}", shown(path))]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// The handle cannot be written. An earlier one is as it was.
    #[error("cannot write {}: {cause}; check the folder and its free space", shown(path))]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// The file is not a handle as it was written.
    #[error(
        "{} is damaged or is not a handle: {reason}; copy it again, or store the matrix again",
        shown(path)
    )]
    #[non_exhaustive]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The handle is in a format that this release does not know.
    #[error(
        "{} has format version {version}, which this release cannot read; use a newer sdmm",
        shown(path)
    )]
    #[non_exhaustive]
    Version {
        /// The file.
        path: PathBuf,
        /// Its version.
        version: u64,
    },
    /// The cluster has too few of the workers that hold the shares.
    #[error(
        "the cluster has {present} of the {workers} workers that hold this matrix, and {needed} are \
         needed; use the cluster that it was stored on"
    )]
    #[non_exhaustive]
    OtherCluster {
        /// The holders that the cluster lists.
        present: usize,
        /// All holders.
        workers: usize,
        /// The replies that a product needs.
        needed: usize,
    },
}

impl StoreError {
    /// Whether the inputs or the handle are at fault, so that trying again cannot help.
    pub fn is_bad_input(&self) -> bool {
        use std::io::ErrorKind::{
            IsADirectory, NotADirectory, NotFound, OutOfMemory, PermissionDenied,
        };
        match self {
            Self::NotDiscarded { .. } | Self::Busy { .. } => false,
            Self::Read { cause, .. } => cause.kind() != OutOfMemory,
            Self::Write { cause, .. } => {
                matches!(cause.kind(), NotFound | PermissionDenied | NotADirectory | IsADirectory)
            }
            _ => true,
        }
    }
}
