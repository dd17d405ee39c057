//! Borrowed slices as matrices.

use std::ops::Range;

use super::{Number, NumberKind, Sink, Source, SourceError};
use crate::numbers::NumberError;

/// A matrix that lies in a borrowed slice, at any strides.
pub struct View<'a, T> {
    values: &'a [T],
    first: usize,
    shape: (usize, usize),
    strides: (isize, isize),
}

impl<'a, T: Number> View<'a, T> {
    /// The matrix with these entries, row by row.
    ///
    /// # Errors
    /// If there are not `rows * cols` of them.
    pub fn new(values: &'a [T], rows: usize, cols: usize) -> Result<Self, NumberError> {
        if rows.checked_mul(cols) != Some(values.len()) {
            return Err(NumberError::EntryCount { rows, cols, found: values.len() });
        }
        Self::strided(values, 0, (rows, cols), (cols as isize, 1))
    }

    /// The matrix of this shape whose entry (i, j) is `values[first + i * strides.0 + j *
    /// strides.1]`. A stride may be negative or zero.
    ///
    /// # Errors
    /// If an entry would lie outside the slice.
    pub fn strided(
        values: &'a [T],
        first: usize,
        shape: (usize, usize),
        strides: (isize, isize),
    ) -> Result<Self, NumberError> {
        let ((rows, cols), found) = (shape, values.len());
        let spans = [(rows, strides.0), (cols, strides.1)]
            .map(|(len, stride)| (len as i128 - 1) * stride as i128);
        let inside =
            |offset: i128| (0..found as i128).contains(&offset.saturating_add(first as i128));
        let corners = [0, spans[0], spans[1], spans[0].saturating_add(spans[1])];
        if rows.min(cols) > 0 && !corners.into_iter().all(inside) {
            return Err(NumberError::EntryCount { rows, cols, found });
        }
        Ok(Self { values, first, shape, strides })
    }

    /// The transpose, of the same slice.
    #[must_use]
    pub fn transpose(self) -> Self {
        let Self { shape, strides, .. } = self;
        Self { shape: (shape.1, shape.0), strides: (strides.1, strides.0), ..self }
    }

    fn index(&self, row: usize, col: usize) -> usize {
        let offset = (row as isize).wrapping_mul(self.strides.0) + col as isize * self.strides.1;
        self.first.wrapping_add_signed(offset)
    }
}

impl<T: Number> Source for View<'_, T> {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn kind(&self) -> NumberKind {
        T::KIND
    }

    fn read(
        &self,
        rows: Range<usize>,
        cols: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<(), SourceError> {
        /// Rows shorter than this are gathered, since a run has a cost of its own.
        const SHORT: usize = 64;
        let rows_are_runs = self.strides.1 == 1 || cols.len() == 1;
        if rows_are_runs && (rows.len() == 1 || self.strides.0 == cols.len() as isize) {
            sink.push(
                &self.values[self.index(rows.start, cols.start)..][..rows.len() * cols.len()],
            );
        } else if rows_are_runs && cols.len() >= SHORT {
            rows.for_each(|row| {
                sink.push(&self.values[self.index(row, cols.start)..][..cols.len()])
            });
        } else {
            sink.push_with(rows, cols, |row, col| self.values[self.index(row, col)].clone());
        }
        Ok(())
    }
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for View<'_, T> {}

/// The entries are secret.
impl<T> std::fmt::Debug for View<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("View").field("shape", &self.shape).finish_non_exhaustive()
    }
}
