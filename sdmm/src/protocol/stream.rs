//! The shares going out. Together they far outweigh the inputs, so each is made as it is read.

use std::sync::Arc;

use bytemuck::cast_slice;

use super::pool::Pooled;
use super::pump::Pump;
use super::{ClientError, Encoder, Meter, Share, Task, TaskError, Trouble};
use crate::Operand;
use crate::residues::{Residues, WORD};

/// The next words of a share. Wiped with the job's masks at the latest, and redacted in `Debug`.
pub struct Chunk(Pooled);

impl std::ops::Deref for Chunk {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        cast_slice(&self.0)
    }
}

impl std::fmt::Debug for Chunk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Chunk([{} redacted])", self.len())
    }
}

/// What the streams of one round have in common.
struct Common {
    task: Task,
    /// One for each operand that is sent, in order.
    pumps: Vec<Pump>,
    meter: Meter,
}

impl Common {
    fn share_len(&self) -> u64 {
        self.pumps.iter().map(|pump| pump.encoder.share_len() as u64).sum()
    }
}

/// The shares not yet given out.
pub(crate) struct Shares {
    common: Arc<Common>,
    given: Vec<bool>,
}

impl Shares {
    /// Shares of these operands, of which `needed` must reach their workers.
    pub(crate) fn new(task: Task, encoders: &[Arc<Encoder>], needed: usize) -> Self {
        let workers = encoders.first().map_or(0, |encoder| encoder.code().workers);
        let pumps = encoders.iter().map(|encoder| Pump::new(encoder.clone(), needed)).collect();
        let common = Arc::new(Common { task, pumps, meter: Meter::default() });
        Self { common, given: vec![false; workers] }
    }

    /// The task that every worker has.
    pub(crate) fn task(&self) -> &Task {
        &self.common.task
    }

    /// A worker's share, the first time it is asked for.
    pub(crate) fn take(&mut self, worker: usize) -> Option<ShareStream> {
        if std::mem::replace(self.given.get_mut(worker)?, true) {
            return None;
        }
        self.common.pumps.iter().for_each(|pump| pump.open(worker));
        Some(ShareStream { worker, common: self.common.clone(), pump: 0 })
    }

    /// The residues in all shares together.
    pub(crate) fn len(&self) -> u64 {
        self.common.share_len().saturating_mul(self.given.len() as u64)
    }

    pub(crate) fn meter(&self) -> &Meter {
        &self.common.meter
    }

    /// Fails if an operand changed while it was read, or a share could not be made.
    pub(crate) fn confirm(&self) -> Result<(), Trouble> {
        self.common.pumps.iter().try_for_each(|pump| pump.encoder.confirm())?;
        self.meter().take_trouble().map_or(Ok(()), Err)
    }
}

impl std::fmt::Debug for Shares {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shares").field("task", self.task()).finish_non_exhaustive()
    }
}

/// One worker's share, encoded as it is read. It can be read once, and must go to that worker
/// alone: whoever holds two shares counts as two colluders.
pub struct ShareStream {
    worker: usize,
    common: Arc<Common>,
    /// The pump that the next chunk is sought from.
    pump: usize,
}

impl ShareStream {
    /// The primes and the shape.
    pub fn task(&self) -> &Task {
        &self.common.task
    }

    /// The next words, at most 256 KiB, or none at the end.
    ///
    /// This takes processor time, but never waits for another stream to be read. If an input
    /// cannot be read, the stream ends early and the job fails with the cause.
    pub fn next_chunk(&mut self) -> Option<Chunk> {
        self.next_at(self.task().limbs() * WORD).map(Chunk)
    }

    /// The whole share at once.
    ///
    /// # Errors
    /// If some of it was read already, it ended early, or it does not fit in memory.
    pub fn into_share(mut self) -> Result<Share, TaskError> {
        let (task, mut found) = (self.task().clone(), 0);
        let mut words = Residues::zeros(task.share_words(), WORD)?;
        while let Some(Chunk(chunk)) = self.next_chunk() {
            words[found..][..chunk.len()].copy_from_slice(&chunk);
            found += chunk.len();
        }
        match found == words.len() {
            true => Share::from_residues(task, words),
            false => Err(TaskError::Length { expected: task.share_words(), found: found / WORD }),
        }
    }

    pub(crate) fn worker(&self) -> usize {
        self.worker
    }

    /// The residues in the whole share, of which there is at least one.
    #[cfg(feature = "grpc")]
    pub(crate) fn len(&self) -> u64 {
        self.common.share_len()
    }

    /// The next residues, at `width` bytes each.
    pub(crate) fn next_at(&mut self, width: usize) -> Option<Pooled> {
        loop {
            let operand = self.common.pumps.get(self.pump)?.encoder.operand();
            if let Some(chunk) = self.next_of(operand, width) {
                return Some(chunk);
            }
            self.pump += 1;
        }
    }

    /// The next residues of one operand. The operands may be read in either order.
    pub(crate) fn next_of(&mut self, operand: Operand, width: usize) -> Option<Pooled> {
        let Common { pumps, meter, .. } = &*self.common;
        let pump = pumps.iter().find(|pump| pump.encoder.operand() == operand)?;
        if meter.has_failed() {
            return None;
        }
        let (mut chunk, own) =
            (pump.next(self.worker, meter)?, pump.encoder.code().arithmetic.width());
        if own != width {
            let copy = Residues::copied(&chunk, own, width).map_err(ClientError::from);
            chunk = meter.time(|| Ok(copy?))?.into();
        }
        meter.count(chunk.len(), width);
        Some(chunk)
    }

    /// Whether this stream had better wait for others, so that each band is read and masked once.
    /// If so, `waker` is woken when that may have changed. Nothing obliges it to wait.
    #[cfg(any(feature = "grpc", feature = "mpi"))]
    pub(crate) fn is_ahead(&self, waker: &std::task::Waker) -> bool {
        self.common.pumps.get(self.pump).is_some_and(|pump| pump.is_ahead(self.worker, waker))
    }
}

impl Drop for ShareStream {
    fn drop(&mut self) {
        self.common.pumps.iter().for_each(|pump| pump.close(self.worker));
    }
}

impl std::fmt::Debug for ShareStream {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ShareStream").field("worker", &self.worker).finish_non_exhaustive()
    }
}
