//! How far a job has come.

/// A snapshot of a running job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(super) bytes_sent: u64,
    pub(super) bytes_to_send: u64,
    pub(super) accepted: usize,
    pub(super) needed: usize,
}

impl Progress {
    /// The bytes of shares given out so far.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent
    }

    /// The bytes in all shares together.
    pub fn bytes_to_send(&self) -> u64 {
        self.bytes_to_send
    }

    /// The good replies so far.
    pub fn accepted(&self) -> usize {
        self.accepted
    }

    /// The good replies that decoding needs.
    pub fn needed(&self) -> usize {
        self.needed
    }
}
