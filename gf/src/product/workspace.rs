//! Scratch memory that holds secrets.

use std::ops::Range;

use bytemuck::Pod;

use crate::matrix::{HUGE, advise_huge_pages};

/// The words in a cache line, which also aligns the widest vector.
pub(super) const LINE: usize = 8;

/// Zeroed words, wiped when dropped.
pub(super) struct Workspace {
    memory: Vec<u64>,
    used: Range<usize>,
}

impl Workspace {
    /// So many words, starting on a cache line, or on a huge page if they fill two.
    pub(super) fn new(words: usize) -> Self {
        let huge = HUGE / size_of::<u64>();
        let unit = if words >= 2 * huge { huge } else { LINE };
        // A large zeroed allocation is not touched until it is used, so the advice is in time and
        // the words that are skipped take no memory.
        let mut memory = vec![0; words + unit];
        let skip = memory.as_ptr().addr().wrapping_neg() / size_of::<u64>() % unit;
        advise_huge_pages(&mut memory[skip..][..words]);
        Self { memory, used: skip..skip + words }
    }

    pub(super) fn words(&mut self) -> &mut [u64] {
        &mut self.memory[self.used.clone()]
    }

    /// The same words, to read.
    pub(super) fn contents(&self) -> &[u64] {
        &self.memory[self.used.clone()]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.contents())
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // A plain fill is several times faster than volatile stores. The barrier keeps it.
        self.words().fill(0);
        zeroize::optimization_barrier(self.contents());
    }
}

/// The words that [`take`] uses for `len` values.
pub(super) fn words_for<T>(len: usize) -> usize {
    (len * size_of::<T>()).div_ceil(size_of::<u64>()).next_multiple_of(LINE)
}

/// Cuts `len` values off the front of `words`, which stays aligned to a cache line.
pub(super) fn take<'a, T: Pod>(words: &mut &'a mut [u64], len: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(words).split_at_mut(words_for::<T>(len));
    *words = rest;
    bytemuck::cast_slice_mut(&mut bytemuck::cast_slice_mut::<_, u8>(front)[..len * size_of::<T>()])
}
