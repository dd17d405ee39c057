//! Workers that keep shares between rounds.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use super::{CarrierError, Fault, Round};

/// The random name under which workers keep a stored matrix, written as 32 hexadecimal digits.
/// It is no secret.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StoreId(pub(crate) [u8; 16]);

/// The text is not a [`StoreId`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a stored matrix's id is 32 hexadecimal digits")]
#[non_exhaustive]
pub struct ParseIdError;

impl StoreId {
    pub(crate) fn random(rng: &mut dyn rand_core::CryptoRng) -> Self {
        let mut bytes = [0; 16];
        rng.fill_bytes(&mut bytes);
        Self(bytes)
    }
}

impl fmt::Display for StoreId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&crate::hex::encode(&self.0))
    }
}

impl fmt::Debug for StoreId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for StoreId {
    type Err = ParseIdError;

    fn from_str(text: &str) -> Result<Self, ParseIdError> {
        crate::hex::decode_array(text).map(Self).ok_or(ParseIdError)
    }
}

/// The name of the rows that were stored or appended in one go. Their shares never change.
pub(crate) type SegmentId = StoreId;

/// Where new rows belong.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "grpc"), expect(dead_code, reason = "threads keep one matrix each"))]
pub(crate) struct Placement {
    pub(crate) store: StoreId,
    pub(crate) segment: SegmentId,
    /// The segment before it, which the worker must have.
    pub(crate) after: Option<SegmentId>,
}

/// The holders of one stored matrix's shares, in the order of the shares.
pub(crate) trait Keepers: Send + Sync + fmt::Debug {
    /// As [`Carrier::default_timeout`](super::Carrier::default_timeout).
    fn default_timeout(&self) -> Option<Duration>;

    /// Gives each worker its share to keep, and hands `round` an empty reply for each that has it.
    fn put(&self, placement: Placement, round: &mut Round<'_>) -> Result<(), CarrierError>;

    /// Gives each worker its share of a query, and hands `round` the replies.
    fn query(
        &self,
        store: StoreId,
        segments: &[SegmentId],
        round: &mut Round<'_>,
    ) -> Result<(), CarrierError>;

    /// Has the workers delete one segment or all, and says which did not confirm it in time.
    fn discard(
        &self,
        store: StoreId,
        segment: Option<SegmentId>,
        timeout: Duration,
    ) -> Result<Vec<Fault>, CarrierError>;

    /// What endangers their shares, if so many may collude.
    fn warnings(&self, _colluding: usize) -> Vec<String> {
        Vec::new()
    }

    /// Who they are, if they outlive this process.
    #[cfg(feature = "grpc")]
    fn identities(&self) -> Option<Vec<String>>;
}

/// Workers that can keep a [stored matrix](crate::stored): [`Threads`](super::Threads), or with
/// the feature `grpc` a `Cluster`.
#[expect(private_bounds, reason = "the protocol for stored matrices is not open to other carriers")]
pub trait Host: Hosting {}

pub(crate) trait Hosting {
    /// As [`Carrier::workers`](super::Carrier::workers).
    fn available(&self) -> Option<usize>;

    /// The first so many workers, which must be available.
    fn keepers(&self, workers: usize) -> Arc<dyn Keepers>;
}
