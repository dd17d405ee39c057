//! Why a cluster or a worker could not be set up.

use std::io;
use std::path::PathBuf;

use super::Address;
use crate::printable::shown;

/// Why a cluster or a worker could not be set up. No message holds any part of a key.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ClusterError {
    /// The text is not an address.
    #[error("an address is HOST:PORT, such as node1:7000, 192.0.2.1:7000 or [::1]:7000")]
    MalformedAddress,
    /// The address can be listened on, but not connected to.
    #[error(
        "worker {worker} cannot be reached at {address}; give the host and port that the client \
         connects to"
    )]
    #[non_exhaustive]
    WildcardAddress {
        /// The worker's number.
        worker: usize,
        /// Its address.
        address: Address,
    },
    /// Two entries lead to one socket.
    #[error(
        "workers {first} and {second} have one address, {address}, which would get two shares; \
         give each worker its own"
    )]
    #[non_exhaustive]
    DuplicateAddress {
        /// The earlier worker.
        first: usize,
        /// The later worker.
        second: usize,
        /// The address that both lead to.
        address: Address,
    },
    /// Two entries pin one key.
    #[error(
        "workers {first} and {second} have one identity, which would get two shares; give each \
         worker its own key"
    )]
    #[non_exhaustive]
    DuplicateIdentity {
        /// The earlier worker.
        first: usize,
        /// The later worker.
        second: usize,
    },
    /// The list of workers is empty.
    #[error("a cluster needs workers; list at least one")]
    NoWorkers,
    /// A file could not be read.
    #[error("cannot read {}: {source}", shown(path))]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A file's contents are not valid.
    #[error("{}: {problem}", shown(path))]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// The folder already holds a cluster's file.
    #[error("{} exists, and keys are never overwritten; choose another folder", shown(path))]
    #[non_exhaustive]
    Exists {
        /// The file that is in the way.
        path: PathBuf,
    },
    /// A file or folder could not be made.
    #[error("cannot create {}: {source}", shown(path))]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A worker could not open its socket.
    #[error("cannot listen on {address}: {source}; choose a free port on an address of this host")]
    #[non_exhaustive]
    Listen {
        /// The address that was tried.
        address: Address,
        /// The system's reason.
        source: io::Error,
    },
    /// A worker cannot keep its shares in this folder.
    #[error("cannot keep shares in {}: {source}", shown(path))]
    #[non_exhaustive]
    Data {
        /// The folder.
        path: PathBuf,
        /// What is wrong with it.
        source: io::Error,
    },
    /// The system refused threads or randomness.
    #[error("cannot set up the network: {0}")]
    System(#[source] io::Error),
}

impl ClusterError {
    /// Whether the caller's arguments or files are at fault, rather than the system.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Write { source, .. } | Self::Data { source, .. } => !matches!(
                source.kind(),
                io::ErrorKind::StorageFull
                    | io::ErrorKind::QuotaExceeded
                    | io::ErrorKind::FileTooLarge
            ),
            Self::Listen { .. } | Self::System(_) => false,
            _ => true,
        }
    }

    pub(super) fn system(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::System(io::Error::other(cause))
    }
}
