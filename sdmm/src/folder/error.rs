//! Why a job folder could not be written, worked or decoded.

use std::path::{Path, PathBuf};

use crate::files::FileError;
use crate::printable::{Printable, shown};
use crate::protocol::TaskError;

/// Why a job folder could not be written, worked or decoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FolderError {
    /// Something is already where the folder should go.
    #[error(
        "{} already exists; name a new or empty folder, as a job never overwrites another",
        shown(path)
    )]
    #[non_exhaustive]
    Exists {
        /// The folder.
        path: PathBuf,
    },
    /// The folder cannot be made.
    #[error(
        "cannot create {}: {cause}; name a folder whose parent exists and is writable",
        shown(path)
    )]
    #[non_exhaustive]
    Create {
        /// The folder.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// Writing failed part-way. Nothing is left behind.
    #[error("cannot write {}: {cause}; check the free space and try again", shown(path))]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
    /// `job.json` or `task.json` cannot be read.
    #[error("cannot read {}: {cause}; name {expected}", shown(path))]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
        /// What kind of folder was wanted.
        expected: &'static str,
    },
    /// A file is not as it was written.
    #[error("{} is damaged: {reason}; copy it again, or encode the job again", shown(path))]
    #[non_exhaustive]
    Damaged {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A file is in a format that this release does not know.
    #[error(
        "{} has format version {version}, and this release reads {}; use a newer sdmm",
        shown(path),
        super::VERSION
    )]
    #[non_exhaustive]
    Version {
        /// The file.
        path: PathBuf,
        /// Its version.
        version: u64,
    },
    /// An array could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// A share could not be made or multiplied.
    #[error(transparent)]
    Task(#[from] TaskError),
    /// The job itself failed, as when an input cannot be read.
    #[error(transparent)]
    Job(Box<crate::Error>),
}

impl From<crate::Error> for FolderError {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Cancelled => Self::Task(TaskError::Cancelled),
            other => Self::Job(other.into()),
        }
    }
}

impl FolderError {
    pub(super) fn damaged(path: &Path, reason: impl ToString) -> Self {
        Self::Damaged {
            path: path.to_owned(),
            reason: Printable::new(&reason.to_string()).to_string(),
        }
    }

    /// Whether the folder or its name is at fault, so that trying again cannot help.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Write { .. } | Self::Task(TaskError::Cancelled) => false,
            Self::File(cause) => cause.is_bad_input(),
            Self::Job(cause) => cause.is_bad_input(),
            _ => true,
        }
    }
}
