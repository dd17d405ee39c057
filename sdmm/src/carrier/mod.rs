//! The ways shares reach workers and replies come back.
//!
//! A carrier only moves bytes. [`Round`] checks the replies and decides when enough have come.

mod fault;
#[cfg(feature = "grpc")]
pub mod grpc;
pub(crate) mod keepers;
#[cfg(feature = "mpi")]
pub mod mpi;
mod progress;
#[cfg(any(feature = "grpc", feature = "mpi"))]
mod remote;
mod round;
mod threads;

use std::time::Duration;

pub(crate) use fault::Errand;
pub use fault::{Fault, FaultKind, Shortfall};
pub use keepers::Host;
pub(crate) use keepers::{Hosting, Keepers, Placement, SegmentId, StoreId};
pub use progress::Progress;
pub use round::Round;
pub(crate) use round::{Controls, Crew, Tally};
pub use threads::Threads;

/// A failure of the carrier as a whole. One worker's failure goes to [`Round::lose`].
pub type CarrierError = Box<dyn std::error::Error + Send + Sync>;

/// Moves one job's shares and replies.
pub trait Carrier {
    /// The workers it can reach, or none if there is no limit.
    fn workers(&self) -> Option<usize>;

    /// How long a job may wait for replies when the caller sets no limit: an hour by default.
    fn default_timeout(&self) -> Option<Duration> {
        Some(Duration::from_secs(3600))
    }

    /// Gives each worker its own share and hands the replies to `round`, until
    /// [`Round::is_over`]. Then it cancels what is still running.
    ///
    /// Shares and replies both need a private channel.
    ///
    /// # Errors
    /// If the carrier itself cannot run.
    fn carry(&mut self, round: &mut Round<'_>) -> Result<(), CarrierError>;
}
