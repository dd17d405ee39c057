//! What the carriers that reach other processes have in common.

use std::collections::BTreeMap;

/// Replies travel in chunks of 256 KiB, which stay in cache on their way out.
pub(super) const REPLY_CHUNK_WORDS: usize = 32 << 10;

/// What a worker is doing, for the message that names it as late.
pub(super) mod stage {
    pub(in crate::carrier) const RECEIVING: &str = "receiving its share";
    pub(in crate::carrier) const WORKING: &str = "multiplying";
    pub(in crate::carrier) const REPLYING: &str = "replying";
}

/// A share or a reply that is still arriving. It never grows, so it leaves no copy behind, and
/// what has arrived is wiped if the rest never does.
pub(super) struct Arriving {
    words: Vec<u64>,
    expected: usize,
}

impl Arriving {
    /// Reserves room for `expected` words, or gives `None` if memory is short.
    pub(super) fn new(expected: usize) -> Option<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(expected).ok()?;
        Some(Self { words, expected })
    }

    /// How many words are still to come.
    pub(super) fn missing(&self) -> usize {
        self.expected - self.words.len()
    }

    /// Appends the words, unless there are too many.
    #[must_use]
    pub(super) fn append(&mut self, words: impl ExactSizeIterator<Item = u64>) -> bool {
        let fits = words.len() <= self.missing();
        if fits {
            self.words.extend(words);
        }
        fits
    }

    pub(super) fn into_words(mut self) -> Vec<u64> {
        std::mem::take(&mut self.words)
    }
}

impl Drop for Arriving {
    fn drop(&mut self) {
        // Only the filled part: wiping the whole capacity would fault in pages never written.
        self.words.fill(0);
        zeroize::optimization_barrier(self.words.as_slice());
    }
}

/// A warning for each host that holds more than `colluding` workers, given each worker's host.
pub(super) fn crowded_hosts<'a>(
    hosts: impl IntoIterator<Item = &'a str>,
    colluding: usize,
) -> Vec<String> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for host in hosts {
        *counts.entry(host).or_default() += 1;
    }
    let crowded = counts.into_iter().filter(|&(_, count)| count > colluding);
    crowded
        .map(|(host, count)| {
            format!(
                "{count} workers share the host {host}, but only {colluding} may collude: whoever \
                 controls that host can learn about A and B; use more hosts or allow for more \
                 colluding workers"
            )
        })
        .collect()
}
