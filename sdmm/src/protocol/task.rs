//! The public description of a worker's job.

use num_bigint::BigUint;

/// Why a worker refused a task or gave it up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TaskError {
    /// There are no primes, too many, or they differ in limb count.
    #[error(
        "a task needs 1 to {} primes of at most {} bits, all with one limb count; encode it again",
        Task::MAX_PRIMES,
        gf::MAX_BITS
    )]
    Primes,
    /// A dimension is zero, or the matrices could not be held in memory.
    #[error("a task of shape {rows}x{inner}x{cols} is empty or too large; choose a finer split")]
    #[non_exhaustive]
    Shape {
        /// Rows of the share of A.
        rows: usize,
        /// Columns of the share of A, and rows of the share of B.
        inner: usize,
        /// Columns of the share of B.
        cols: usize,
    },
    /// The share's length is not the task's.
    #[error("the share has {found} words where its task needs {expected}; encode it again")]
    #[non_exhaustive]
    Length {
        /// The words the task calls for.
        expected: usize,
        /// The words given.
        found: usize,
    },
    /// The share holds a value that is not a residue.
    #[error("the share has an entry that is not below its prime; encode it again")]
    Unreduced,
    /// The work was cancelled.
    #[error("the task was cancelled")]
    Cancelled,
    /// A modulus is not prime, or the arithmetic could not start.
    #[error(transparent)]
    Field(#[from] gf::Error),
}

/// What every worker is told: the primes, and the shape of its product.
///
/// Shares and replies are flat runs of 64-bit words. A share is the residues of A, as an array of
/// shape (primes, rows, inner), then those of B, as (primes, inner, cols). A reply has shape
/// (primes, rows, cols). Each residue takes [`limbs`](Self::limbs) words, the lowest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    primes: Vec<BigUint>,
    rows: usize,
    inner: usize,
    cols: usize,
}

impl Task {
    /// The most primes in one task.
    pub const MAX_PRIMES: usize = 1 << 16;

    /// Checks the sizes, without allocating for them. [`work`](super::work) tests primality.
    ///
    /// # Errors
    /// If the primes' number or width is out of range, a dimension is zero, or the share and the
    /// reply together exceed the address space.
    pub fn new(
        primes: Vec<BigUint>,
        rows: usize,
        inner: usize,
        cols: usize,
    ) -> Result<Self, TaskError> {
        let limbs = primes.first().map_or(0, limb_count);
        let fits = |prime: &BigUint| prime.bits() <= gf::MAX_BITS && limb_count(prime) == limbs;
        if limbs == 0 || primes.len() > Self::MAX_PRIMES || !primes.iter().all(fits) {
            return Err(TaskError::Primes);
        }
        let bytes = [(rows, inner), (inner, cols), (rows, cols)]
            .into_iter()
            .try_fold(0usize, |sum, (height, width)| sum.checked_add(height.checked_mul(width)?))
            .and_then(|entries| entries.checked_mul(primes.len() * limbs * size_of::<u64>()));
        if rows.min(inner).min(cols) == 0 || bytes.is_none_or(|bytes| bytes > isize::MAX as usize) {
            return Err(TaskError::Shape { rows, inner, cols });
        }
        Ok(Self { primes, rows, inner, cols })
    }

    /// The moduli. The worker computes one product for each.
    pub fn primes(&self) -> &[BigUint] {
        &self.primes
    }

    /// Rows of the share of A, and of the reply.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Columns of the share of A, and rows of the share of B.
    pub fn inner(&self) -> usize {
        self.inner
    }

    /// Columns of the share of B, and of the reply.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The words in one residue: the fewest that hold the primes.
    pub fn limbs(&self) -> usize {
        limb_count(&self.primes[0])
    }

    /// The words in a share.
    pub fn share_words(&self) -> usize {
        self.words(self.rows + self.cols, self.inner)
    }

    /// The words in a reply.
    pub fn reply_words(&self) -> usize {
        self.words(self.rows, self.cols)
    }

    /// The words in one matrix of this shape for each prime.
    pub(crate) fn words(&self, rows: usize, cols: usize) -> usize {
        self.primes.len() * rows * cols * self.limbs()
    }

    /// The error for a task that this machine has no memory for.
    pub(crate) fn too_large(&self) -> TaskError {
        TaskError::Shape { rows: self.rows, inner: self.inner, cols: self.cols }
    }
}

fn limb_count(prime: &BigUint) -> usize {
    prime.iter_u64_digits().len()
}
