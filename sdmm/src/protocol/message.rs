//! What goes to a worker, and what comes back.

use super::secret::Secret;
use super::{Task, TaskError};

/// One worker's masked blocks of A and B. Wiped on drop and redacted in `Debug`.
#[derive(Debug)]
pub struct Share {
    task: Task,
    words: Secret<u64>,
}

impl Share {
    /// A share as it arrived, laid out as [`Task`] describes.
    ///
    /// # Errors
    /// If its length is not the task's.
    pub fn new(task: Task, words: Vec<u64>) -> Result<Self, TaskError> {
        Self::from_secret(task, words.into())
    }

    pub(crate) fn from_secret(task: Task, words: Secret<u64>) -> Result<Self, TaskError> {
        if words.len() != task.share_words() {
            return Err(TaskError::Length { expected: task.share_words(), found: words.len() });
        }
        Ok(Self { task, words })
    }

    /// The primes and the shape.
    pub fn task(&self) -> &Task {
        &self.task
    }

    /// The residues of A, then those of B.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The words of A and the words of B.
    pub(crate) fn operands(&self) -> (&[u64], &[u64]) {
        self.words.split_at(self.task.words(self.task.rows(), self.task.inner()))
    }
}

/// What a worker claims is the product of its share. Wiped on drop and redacted in `Debug`.
#[derive(Clone, Debug)]
pub struct Reply(pub(super) Secret<u64>);

impl Reply {
    /// A reply as it arrived. Nothing is checked until the client accepts it.
    pub fn new(words: Vec<u64>) -> Self {
        Self(words.into())
    }

    /// The residues, laid out as [`Task`] describes.
    pub fn words(&self) -> &[u64] {
        &self.0
    }
}

/// Copies residues of `from` limbs each into zeroed slots of `to` limbs each.
///
/// Messages use the fewest limbs that hold the prime, and a field type may have more.
pub(super) fn copy_limbs(out: &mut [u64], to: usize, words: &[u64], from: usize) {
    if from == to {
        return out.copy_from_slice(words);
    }
    let kept = from.min(to);
    for (slot, residue) in out.chunks_exact_mut(to).zip(words.chunks_exact(from)) {
        slot[..kept].copy_from_slice(&residue[..kept]);
    }
}

/// The residues at `to` limbs each, or none if they are so already.
pub(super) fn resize_limbs(words: &[u64], from: usize, to: usize) -> Option<Secret<u64>> {
    (from != to).then(|| {
        let mut out = Secret::zeros(words.len() / from * to);
        copy_limbs(&mut out, to, words, from);
        out
    })
}
