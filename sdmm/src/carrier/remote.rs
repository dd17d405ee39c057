//! What the carriers that reach other processes have in common.

use std::time::Duration;

use crate::memory::Shortage;
use crate::residues::Residues;

/// Replies travel in chunks of 256 KiB, which stay in cache on their way out.
pub(super) const REPLY_CHUNK_BYTES: usize = 256 << 10;

/// How long a share waits for slower ones that the round needs, before it leaves them behind.
pub(super) const PACING: Duration = Duration::from_secs(1);

/// What a worker is doing, for the message that names it as late.
pub(super) mod stage {
    pub(in crate::carrier) const RECEIVING: &str = "receiving its share";
    pub(in crate::carrier) const WORKING: &str = "multiplying";
    pub(in crate::carrier) const REPLYING: &str = "replying";
}

/// A share or a reply that is still arriving.
pub(super) struct Arriving {
    residues: Residues,
    filled: usize,
}

impl Arriving {
    /// Room for `count` residues of `width` bytes.
    pub(super) fn new(count: usize, width: usize) -> Result<Self, Shortage> {
        Ok(Self { residues: Residues::zeros(count, width)?, filled: 0 })
    }

    /// How many bytes are still to come.
    pub(super) fn missing(&self) -> usize {
        self.residues.len() - self.filled
    }

    /// Appends the bytes, unless there are too many.
    #[must_use]
    pub(super) fn append(&mut self, bytes: &[u8]) -> bool {
        let fits = bytes.len() <= self.missing();
        if fits {
            self.residues[self.filled..][..bytes.len()].copy_from_slice(bytes);
            self.filled += bytes.len();
        }
        fits
    }

    pub(super) fn into_residues(self) -> Residues {
        self.residues
    }
}

/// A warning for each host that holds more than `colluding` workers, given each worker's host.
pub(super) fn crowded_hosts<'a>(
    hosts: impl IntoIterator<Item = &'a str>,
    colluding: usize,
) -> Vec<String> {
    let mut hosts = Vec::from_iter(hosts);
    hosts.sort_unstable();
    let crowded = hosts.chunk_by(|a, b| a == b).filter(|same| same.len() > colluding);
    crowded
        .map(|same| {
            let (host, count) = (same[0], same.len());
            format!(
                "{count} workers share the host {host}, but only {colluding} may collude: whoever \
                 controls that host can learn about A and B; use more hosts or allow for more \
                 colluding workers"
            )
        })
        .collect()
}
