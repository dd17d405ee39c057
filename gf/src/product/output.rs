//! Writing the result.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::modulus::{Modulus, Short, Update, update_short};
use super::operand::{View, prefetch_after};

/// A matrix to write to, whose entries take `width` halves as in a [`View`]. Unlike a slice, it can
/// be split between threads by columns.
pub(crate) struct Output<'a> {
    /// For each `i < rows`, the `cols * width` halves at `start + i * stride` are ours alone.
    start: *mut u32,
    stride: usize,
    width: usize,
    rows: usize,
    cols: usize,
    borrow: PhantomData<&'a mut [u32]>,
}

// SAFETY: it is a set of exclusive borrows of halves.
unsafe impl Send for Output<'_> {}

impl<'a> Output<'a> {
    pub(super) fn of_halves(
        halves: &'a mut [u32],
        width: usize,
        rows: usize,
        cols: usize,
        row_stride: usize,
    ) -> Self {
        let fits = || ((rows - 1) * row_stride + cols) * width <= halves.len();
        assert!(rows == 0 || cols == 0 || (cols <= row_stride && fits()));
        let (start, stride) = (halves.as_mut_ptr(), row_stride * width);
        Self { start, stride, width, rows, cols, borrow: PhantomData }
    }

    pub(super) fn new(
        words: &'a mut [u64],
        limbs: usize,
        rows: usize,
        cols: usize,
        row_stride: usize,
    ) -> Self {
        Self::of_halves(cast_slice_mut(words), 2 * limbs, rows, cols, row_stride)
    }

    pub(super) fn size(&self) -> (usize, usize) {
        (self.rows, self.cols)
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
        let start = self.start.wrapping_add(at * self.width);
        (Self { cols: at, ..self }, Self { start, cols: self.cols - at, ..self })
    }

    /// The part of the matrix in these rows and columns, which may overhang it.
    pub(super) fn block(&mut self, rows: Range<usize>, cols: Range<usize>) -> Output<'_> {
        let (bottom, right) = (rows.end.min(self.rows), cols.end.min(self.cols));
        let band = self.reborrow().split_rows(bottom).0.split_rows(rows.start.min(bottom)).1;
        band.split_cols(right).0.split_cols(cols.start.min(right)).1
    }

    #[inline]
    pub(super) fn halves(&mut self, i: usize) -> &mut [u32] {
        assert!(i < self.rows && self.cols > 0);
        let (start, len) = (self.start.wrapping_add(i * self.stride), self.cols * self.width);
        // SAFETY: by the invariant on `start`; the slice borrows `self` exclusively.
        unsafe { std::slice::from_raw_parts_mut(start, len) }
    }

    /// A row whose entries are whole limbs.
    #[inline]
    pub(super) fn row(&mut self, i: usize) -> &mut [u64] {
        cast_slice_mut(self.halves(i))
    }

    /// Updates every entry from the corner of `values`. Unless the prime is below 2^63, the rows of
    /// `values` must be contiguous.
    pub(super) fn update(&mut self, modulus: &Modulus, update: Update, values: View<'_>) {
        let values = values.block(0..self.rows, 0..self.cols);
        match (self.width, values.width) {
            _ if self.rows == 0 || self.cols == 0 => {}
            (1, 1) => self.update_short::<u32, u32>(modulus, update, values),
            (1, _) => self.update_short::<u32, u64>(modulus, update, values),
            (_, 1) => self.update_short::<u64, u32>(modulus, update, values),
            _ if modulus.is_short() && values.col_stride != 1 => {
                self.update_short::<u64, u64>(modulus, update, values)
            }
            _ => (0..self.rows).for_each(|i| {
                prefetch_after(self.row(i));
                modulus.update(update, self.row(i), values.row(i));
            }),
        }
    }

    fn update_short<T: Short, U: Short>(
        &mut self,
        modulus: &Modulus,
        update: Update,
        values: View<'_>,
    ) {
        let ([prime], new): (_, &[U]) = (modulus.prime(), cast_slice(values.entries));
        if values.col_stride == 1 {
            for i in 0..self.rows {
                let old: &mut [T] = cast_slice_mut(self.halves(i));
                prefetch_after(old);
                update_short(prime, update, old.iter_mut().zip(&new[i * values.row_stride..]));
            }
            return;
        }
        assert!(size_of::<T>() == 4 * self.width && self.start.cast::<T>().is_aligned());
        let (start, stride) = (self.start.cast::<T>(), self.stride / self.width);
        for j in 0..self.cols {
            // SAFETY: by the invariant on `start`, and `T` is one entry. Each is borrowed once.
            let old = (0..self.rows).map(|i| unsafe { &mut *start.add(i * stride + j) });
            update_short(prime, update, old.zip(&new[j * values.col_stride..]));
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
