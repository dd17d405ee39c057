//! What a finished job gives back.

use std::time::Duration;

use serde::{Serialize, Serializer};

use super::Setup;
use crate::carrier::{Fault, FaultKind, Tally};
use crate::numbers::NumberMatrix;
use crate::protocol::ClientError;

const VERSION: u32 = 1;

/// A checked product, and how it came about.
#[derive(Clone, Debug)]
pub struct Product {
    pub(super) matrix: NumberMatrix,
    pub(super) report: Report,
}

impl Product {
    pub(crate) fn transposed(self) -> Result<Self, crate::Error> {
        Ok(Self { matrix: self.matrix.into_transpose().map_err(ClientError::from)?, ..self })
    }

    /// AB.
    pub fn matrix(&self) -> &NumberMatrix {
        &self.matrix
    }

    /// Gives up AB.
    pub fn into_matrix(self) -> NumberMatrix {
        self.matrix
    }

    /// The scheme, the faults, the traffic and the time.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

/// Time spent on each phase. It serialises as seconds.
///
/// Shares are encoded and replies checked while workers run, so the phases overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Phases {
    /// Choosing the scheme and the primes, and building the scheme.
    #[serde(serialize_with = "seconds")]
    pub plan: Duration,
    /// Embedding, masks, check vectors and shares, summed over threads.
    #[serde(serialize_with = "seconds")]
    pub encode: Duration,
    /// From the first share out to the last reply needed.
    #[serde(serialize_with = "seconds")]
    pub work: Duration,
    /// Checking replies.
    #[serde(serialize_with = "seconds")]
    pub check: Duration,
    /// From replies to numbers.
    #[serde(serialize_with = "seconds")]
    pub decode: Duration,
}

fn seconds<S: Serializer>(time: &Duration, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_f64(time.as_secs_f64())
}

/// An account of a finished job. It serialises as the command's JSON report.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    version: u32,
    #[serde(flatten)]
    setup: Setup,
    rejected: Vec<usize>,
    missing: Vec<usize>,
    faults: Vec<Fault>,
    bytes_sent: u64,
    bytes_received: u64,
    #[serde(rename = "seconds")]
    phases: Phases,
}

impl Report {
    pub(super) fn new(setup: Setup, tally: Tally, phases: Phases) -> Self {
        let Tally { faults, bytes_sent, bytes_received, .. } = tally;
        let workers = |rejected: bool| {
            let picked =
                faults.iter().filter(|fault| (fault.kind() == FaultKind::Rejected) == rejected);
            picked.map(Fault::worker).collect()
        };
        let (rejected, missing) = (workers(true), workers(false));
        Self {
            version: VERSION,
            setup,
            rejected,
            missing,
            faults,
            bytes_sent,
            bytes_received,
            phases,
        }
    }

    /// The scheme, the primes and the promises.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The workers whose replies were wrong or malformed.
    pub fn rejected(&self) -> &[usize] {
        &self.rejected
    }

    /// The workers that had not replied when the job ended.
    pub fn missing(&self) -> &[usize] {
        &self.missing
    }

    /// What each rejected or missing worker did.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The bytes of shares given out, without any framing.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent
    }

    /// The bytes of whole replies taken in, without any framing.
    pub fn bytes_received(&self) -> u64 {
        self.bytes_received
    }

    /// Where the time went.
    pub fn phases(&self) -> Phases {
        self.phases
    }
}
