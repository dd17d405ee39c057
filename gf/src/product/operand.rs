//! Reading the operands.

use std::ops::Range;

use super::modulus::{Modulus, Update, with_limbs};

/// A matrix of `limbs`-word entries. The strides count entries, and one of them is 1.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) words: &'a [u64],
    pub(super) limbs: usize,
    pub(super) rows: usize,
    pub(super) cols: usize,
    pub(super) row_stride: usize,
    pub(super) col_stride: usize,
}

/// The part of `range` below `len`.
pub(super) fn clip(range: Range<usize>, len: usize) -> Range<usize> {
    range.start.min(len)..range.end.min(len)
}

/// `0..len` in pieces of `step`, the last one shorter.
pub(super) fn pieces(len: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(step).map(move |start| start..len.min(start + step))
}

/// Starts loading as many words again as `run` has. Blocks are walked from left to right, in runs
/// too short for the processor to notice.
#[inline]
#[allow(unsafe_code)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn prefetch_after(run: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..run.len()).step_by(super::workspace::LINE) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: a prefetch is only a hint, and may name any address.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(run.as_ptr_range().end.wrapping_add(offset).cast()) };
    }
}

impl<'a> View<'a> {
    pub(super) fn row_major(words: &'a [u64], limbs: usize, rows: usize, cols: usize) -> Self {
        Self { words, limbs, rows, cols, row_stride: cols, col_stride: 1 }
    }

    /// The part of the matrix in these rows and columns, which may overhang it.
    pub(super) fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let (rows, cols) = (clip(rows, self.rows), clip(cols, self.cols));
        let start = (rows.start * self.row_stride + cols.start * self.col_stride) * self.limbs;
        let words = self.words.get(start..).unwrap_or_default();
        Self { words, rows: rows.len(), cols: cols.len(), ..self }
    }

    pub(super) fn transpose(self) -> Self {
        let Self { rows, cols, row_stride, col_stride, .. } = self;
        Self { rows: cols, cols: rows, row_stride: col_stride, col_stride: row_stride, ..self }
    }

    /// Row `i` of a view whose rows are contiguous.
    pub(super) fn row(&self, i: usize) -> &'a [u64] {
        debug_assert!(self.col_stride == 1 && i < self.rows);
        &self.words[i * self.row_stride * self.limbs..][..self.cols * self.limbs]
    }

    /// Copies the matrix to the corner of `strip`, whose rows are `stride` entries apart.
    fn copy_to(&self, strip: &mut [u64], stride: usize) {
        if self.rows == 0 || self.cols == 0 {
            return;
        }
        if self.col_stride == 1 {
            for (i, row) in (0..self.rows).zip(strip.chunks_exact_mut(stride * self.limbs)) {
                prefetch_after(self.row(i));
                row[..self.cols * self.limbs].copy_from_slice(self.row(i));
            }
            return;
        }
        let columns = self.transpose();
        with_limbs!(self.limbs, L => {
            let strip = strip.as_chunks_mut::<L>().0;
            for j in 0..self.cols {
                for (i, entry) in columns.row(j).as_chunks::<L>().0.iter().enumerate() {
                    strip[i * stride + j] = *entry;
                }
            }
        });
    }
}

/// A matrix, or the sum or difference of two, padded without end by zeros.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) modulus: &'a Modulus,
    pub(super) first: View<'a>,
    pub(super) second: Option<(Update, View<'a>)>,
}

impl Source<'_> {
    pub(super) fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let first = self.first.block(rows.clone(), cols.clone());
        let second = self.second.map(|(update, view)| (update, view.block(rows, cols)));
        Self { first, second, ..self }
    }

    /// Fills `strip`, whose rows hold `stride` entries. `spare` is at least as long.
    pub(super) fn read(&self, strip: &mut [u64], stride: usize, spare: &mut [u64]) {
        let Self { modulus, first, second } = self;
        if first.rows * first.cols * first.limbs < strip.len() {
            strip.fill(0);
        }
        first.copy_to(strip, stride);
        let Some((update, mut second)) = second.filter(|(_, view)| view.cols > 0) else { return };
        if second.col_stride != 1 {
            second.copy_to(spare, second.cols);
            second = View::row_major(spare, second.limbs, second.rows, second.cols);
        }
        for (i, row) in (0..second.rows).zip(strip.chunks_exact_mut(stride * second.limbs)) {
            prefetch_after(second.row(i));
            modulus.update(update, &mut row[..second.cols * second.limbs], second.row(i));
        }
    }
}
