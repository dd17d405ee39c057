//! Reading the operands.

use std::ops::Range;

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::modulus::{Modulus, Update, with_limbs};

/// A matrix whose entries take `width` halves of 32 bits: one for a narrow residue, or else two for
/// each limb. The strides count entries, and one of them is 1.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(super) entries: &'a [u32],
    pub(super) width: usize,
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

/// Starts loading a cache line.
#[inline(always)]
#[allow(unsafe_code)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn prefetch(line: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is only a hint, and may name any address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(line.cast());
    }
}

/// Starts loading as much again as `run` has. Blocks are walked from left to right, in runs too
/// short for the processor to notice.
#[inline]
pub(super) fn prefetch_after<T>(run: &[T]) {
    for offset in (0..size_of_val(run)).step_by(64) {
        prefetch(run.as_ptr_range().end.cast::<u8>().wrapping_add(offset));
    }
}

impl<'a> View<'a> {
    /// A matrix stored row by row.
    pub(super) fn new(entries: &'a [u32], width: usize, rows: usize, cols: usize) -> Self {
        Self { entries, width, rows, cols, row_stride: cols, col_stride: 1 }
    }

    /// The same, of whole limbs.
    pub(super) fn row_major(words: &'a [u64], limbs: usize, rows: usize, cols: usize) -> Self {
        Self::new(cast_slice(words), 2 * limbs, rows, cols)
    }

    /// The part of the matrix in these rows and columns, which may overhang it.
    #[inline]
    pub(super) fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let (rows, cols) = (clip(rows, self.rows), clip(cols, self.cols));
        let start = (rows.start * self.row_stride + cols.start * self.col_stride) * self.width;
        let entries = &self.entries[start.min(self.entries.len())..];
        Self { entries, rows: rows.len(), cols: cols.len(), ..self }
    }

    pub(super) fn transpose(self) -> Self {
        let Self { rows, cols, row_stride, col_stride, .. } = self;
        Self { rows: cols, cols: rows, row_stride: col_stride, col_stride: row_stride, ..self }
    }

    /// Whether it is best read row by row. If not, its columns are contiguous.
    pub(super) fn has_contiguous_rows(&self) -> bool {
        self.col_stride == 1 && (self.cols > 1 || self.row_stride != 1)
    }

    /// Row `i` of a view whose rows are contiguous.
    #[inline]
    pub(super) fn halves(&self, i: usize) -> &'a [u32] {
        debug_assert!(self.col_stride == 1 && i < self.rows);
        &self.entries[i * self.row_stride * self.width..][..self.cols * self.width]
    }

    /// The same, for entries of whole limbs.
    #[inline]
    pub(super) fn row(&self, i: usize) -> &'a [u64] {
        cast_slice(self.halves(i))
    }

    /// Copies the matrix to the corner of `target`, whose entries take `width` halves and whose rows
    /// are `stride` entries apart. Only a narrow residue can change its width.
    pub(super) fn copy_to(&self, target: &mut [u32], stride: usize, width: usize) {
        if self.rows == 0 || self.cols == 0 {
            return;
        }
        match (self.width, width) {
            (1, 1) => self.convert(target, stride, |x: u32| x),
            (1, _) => self.convert(target, stride, |x: u32| u64::from(x)),
            (_, 1) => self.convert(target, stride, |x: u64| x as u32),
            _ => with_limbs!(width / 2, L => self.convert(target, stride, |x: [u64; L]| x)),
        }
    }

    fn convert<T: Pod, U: Pod>(&self, target: &mut [u32], stride: usize, convert: impl Fn(T) -> U) {
        /// The columns that are transposed together, so that they fill cache lines.
        const BAND: usize = 16;
        let whole = target.len() - target.len() % (size_of::<U>() / 4);
        let target: &mut [U] = cast_slice_mut(&mut target[..whole]);
        let entries: &[T] = cast_slice(self.entries);
        if self.col_stride == 1 {
            for (i, row) in (0..self.rows).zip(target.chunks_mut(stride)) {
                let from = &entries[i * self.row_stride..][..self.cols];
                prefetch_after(&from[from.len().saturating_sub(4096 / size_of::<T>())..]);
                if size_of::<T>() == size_of::<U>() {
                    // The system's copy has wider vectors than this build may assume.
                    row[..from.len()].copy_from_slice(cast_slice(from));
                } else {
                    row.iter_mut().zip(from).for_each(|(to, &from)| *to = convert(from));
                }
            }
            return;
        }
        // Four rows at a time, so that each column gives a run of entries.
        let fours = self.rows / 4 * 4;
        for cols in pieces(self.cols, if self.col_stride <= BAND { 16 * BAND } else { BAND }) {
            let from =
                |i: usize| entries[i + cols.start * self.col_stride..].chunks(self.col_stride);
            for i in (0..fours).step_by(4) {
                let mut rows =
                    target[i * stride..].chunks_mut(stride).map(|row| &mut row[cols.clone()]);
                let [a, b, c, d] = std::array::from_fn(|_| rows.next().unwrap_or_default());
                for ((((a, b), c), d), from) in a.iter_mut().zip(b).zip(c).zip(d).zip(from(i)) {
                    let from = &from[..4];
                    [*a, *b, *c, *d] = [from[0], from[1], from[2], from[3]].map(&convert);
                }
            }
            for i in fours..self.rows {
                let row = &mut target[i * stride..][cols.clone()];
                row.iter_mut().zip(from(i)).for_each(|(to, from)| *to = convert(from[0]));
            }
        }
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
        let limbs = modulus.limbs;
        if first.rows * first.cols * limbs < strip.len() {
            strip.fill(0);
        }
        first.copy_to(cast_slice_mut(strip), stride, 2 * limbs);
        let Some((update, mut second)) = second.filter(|(_, view)| view.cols > 0) else { return };
        if second.col_stride != 1 || second.width == 1 {
            second.copy_to(cast_slice_mut(spare), second.cols, 2 * limbs);
            second = View::row_major(spare, limbs, second.rows, second.cols);
        }
        for (i, row) in (0..second.rows).zip(strip.chunks_exact_mut(stride * limbs)) {
            prefetch_after(second.row(i));
            modulus.update(update, &mut row[..second.cols * limbs], second.row(i));
        }
    }
}
