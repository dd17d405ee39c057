//! Buffers that are wiped after use and never printed.

use std::ops::{Deref, DerefMut};

/// A vector that is zeroed on drop. Reserve its full length first: growing leaves copies behind.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
#[serde(transparent)]
pub(crate) struct Secret<T: Copy + Default>(Vec<T>);

impl<T: Copy + Default> Secret<T> {
    pub(crate) fn zeros(len: usize) -> Self {
        Self(gf::Matrix::zeros(1, len).into_vec())
    }
}

impl<T: Copy + Default> From<Vec<T>> for Secret<T> {
    fn from(values: Vec<T>) -> Self {
        Self(values)
    }
}

impl<T: Copy + Default> Deref for Secret<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Copy + Default> AsRef<[T]> for Secret<T> {
    fn as_ref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Copy + Default> DerefMut for Secret<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T: Copy + Default> Drop for Secret<T> {
    fn drop(&mut self) {
        // A plain fill runs at vector speed, where volatile writes go a word at a time.
        self.0.fill(T::default());
        zeroize::optimization_barrier(self.0.as_slice());
    }
}

impl<T: Copy + Default> std::fmt::Debug for Secret<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{} redacted]", self.0.len())
    }
}

/// Whether the allocator will grant this many words, so that an absurd job is an error and not an
/// abort.
pub(crate) fn can_allocate(words: usize) -> bool {
    let mut probe = Vec::<u64>::new();
    let granted = probe.try_reserve_exact(words).is_ok();
    // An allocation that is never used may be optimised away, and would then always succeed.
    std::hint::black_box(&probe);
    granted
}
