//! Writing the result.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;

use super::modulus::{Modulus, Update};
use super::operand::{View, prefetch_after};

/// A matrix to write to. Unlike a slice, it can be split between threads by columns.
pub(super) struct Output<'a> {
    /// For each `i < rows`, the `cols * limbs` words at `start + i * stride` are ours alone.
    start: *mut u64,
    stride: usize,
    limbs: usize,
    rows: usize,
    cols: usize,
    borrow: PhantomData<&'a mut [u64]>,
}

// SAFETY: it is a set of exclusive borrows of words.
unsafe impl Send for Output<'_> {}

impl<'a> Output<'a> {
    pub(super) fn new(
        words: &'a mut [u64],
        limbs: usize,
        rows: usize,
        cols: usize,
        row_stride: usize,
    ) -> Self {
        let fits = || ((rows - 1) * row_stride + cols) * limbs <= words.len();
        assert!(rows == 0 || cols == 0 || (cols <= row_stride && fits()));
        let (start, stride) = (words.as_mut_ptr(), row_stride * limbs);
        Self { start, stride, limbs, rows, cols, borrow: PhantomData }
    }

    pub(super) fn reborrow(&mut self) -> Output<'_> {
        Output { ..*self }
    }

    /// The rows above `at`, and the rest.
    pub(super) fn split_rows(self, at: usize) -> (Self, Self) {
        assert!(at <= self.rows);
        let start = self.start.wrapping_add(at * self.stride);
        (Self { rows: at, ..self }, Self { start, rows: self.rows - at, ..self })
    }

    /// The columns left of `at`, and the rest.
    pub(super) fn split_cols(self, at: usize) -> (Self, Self) {
        assert!(at <= self.cols);
        let start = self.start.wrapping_add(at * self.limbs);
        (Self { cols: at, ..self }, Self { start, cols: self.cols - at, ..self })
    }

    /// The part of the matrix in these rows and columns, which may overhang it.
    pub(super) fn block(&mut self, rows: Range<usize>, cols: Range<usize>) -> Output<'_> {
        let (bottom, right) = (rows.end.min(self.rows), cols.end.min(self.cols));
        let band = self.reborrow().split_rows(bottom).0.split_rows(rows.start.min(bottom)).1;
        band.split_cols(right).0.split_cols(cols.start.min(right)).1
    }

    pub(super) fn row(&mut self, i: usize) -> &mut [u64] {
        assert!(i < self.rows);
        if self.cols == 0 {
            return &mut [];
        }
        let (start, len) = (self.start.wrapping_add(i * self.stride), self.cols * self.limbs);
        // SAFETY: by the invariant on `start`; the slice borrows `self` exclusively.
        unsafe { std::slice::from_raw_parts_mut(start, len) }
    }

    /// Updates every entry from the corner of `values`, whose rows are contiguous.
    pub(super) fn update(&mut self, modulus: &Modulus, update: Update, values: View<'_>) {
        let values = values.block(0..self.rows, 0..self.cols);
        for i in 0..self.rows {
            prefetch_after(self.row(i));
            modulus.update(update, self.row(i), values.row(i));
        }
    }
}

/// The matrices that one product goes to. What overhangs them is dropped.
pub(super) struct Sink<'a> {
    pub(super) modulus: &'a Modulus,
    pub(super) targets: [Option<(Update, Output<'a>)>; 2],
}

impl Sink<'_> {
    pub(super) fn block(&mut self, rows: Range<usize>, cols: Range<usize>) -> Sink<'_> {
        let targets = self.targets.each_mut().map(|target| {
            target.as_mut().map(|(update, out)| (*update, out.block(rows.clone(), cols.clone())))
        });
        Sink { modulus: self.modulus, targets }
    }

    /// Makes the next product join the last one, rather than replace it.
    pub(super) fn continue_sum(&mut self) {
        for (update, _) in self.targets.iter_mut().flatten() {
            *update = update.continued();
        }
    }

    pub(super) fn write(&mut self, values: View<'_>) {
        for (update, out) in self.targets.iter_mut().flatten() {
            out.update(self.modulus, *update, values);
        }
    }
}
