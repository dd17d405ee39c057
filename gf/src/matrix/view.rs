//! Borrowed, strided views, so that blocks and transposes need no copy.

use std::ops::{Index, Range};

use super::{Matrix, pages};
use crate::Error;

/// A read-only view. Indexing outside it panics, as with slices.
///
/// ```
/// let view = gf::MatRef::from_slice(2, 3, &[1, 2, 3, 4, 5, 6])?;
/// assert_eq!(view.block(0..2, 1..3).transpose().to_string(), "[2 5]\n[3 6]");
/// # Ok::<(), gf::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct MatRef<'a, E> {
    /// Entry `(i, j)` is at `i * row_stride + j * col_stride`. One of the strides is 1.
    pub(crate) entries: &'a [E],
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) row_stride: usize,
    pub(crate) col_stride: usize,
}

/// A view to write through, whose rows are contiguous.
#[derive(Debug)]
pub struct MatMut<'a, E> {
    /// Entry `(i, j)` is at `i * row_stride + j`.
    pub(crate) entries: &'a mut [E],
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) row_stride: usize,
}

fn check_len(rows: usize, cols: usize, len: usize) -> Result<(), Error> {
    if rows.checked_mul(cols) == Some(len) {
        return Ok(());
    }
    Err(Error::Shape { operation: "reshaping", left: (1, len), right: (rows, cols) })
}

fn check_range(range: &Range<usize>, len: usize) {
    assert!(range.start <= range.end && range.end <= len, "{range:?} is not within 0..{len}");
}

impl<'a, E: Copy + Default> MatRef<'a, E> {
    pub(crate) fn row_major(rows: usize, cols: usize, entries: &'a [E]) -> Self {
        Self { entries, rows, cols, row_stride: cols, col_stride: 1 }
    }

    /// Views a slice as a matrix, row by row.
    ///
    /// # Errors
    /// If it does not hold `rows * cols` entries.
    pub fn from_slice(rows: usize, cols: usize, entries: &'a [E]) -> Result<Self, Error> {
        check_len(rows, cols, entries.len())?;
        Ok(Self::row_major(rows, cols, entries))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(self) -> Self {
        let Self { entries, rows, cols, row_stride, col_stride } = self;
        Self { entries, rows: cols, cols: rows, row_stride: col_stride, col_stride: row_stride }
    }

    /// The block in these rows and columns.
    #[must_use]
    pub fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        check_range(&rows, self.rows);
        check_range(&cols, self.cols);
        let start = rows.start * self.row_stride + cols.start * self.col_stride;
        let entries = &self.entries[start.min(self.entries.len())..];
        Self { entries, rows: rows.len(), cols: cols.len(), ..self }
    }

    /// An owned copy.
    pub fn to_matrix(self) -> Matrix<E> {
        let Self { rows, cols, row_stride, col_stride, .. } = self;
        let mut entries = pages::with_capacity(rows.saturating_mul(cols));
        for i in 0..if cols == 0 { 0 } else { rows } {
            let row = &self.entries[i * row_stride..];
            match col_stride {
                1 => entries.extend_from_slice(&row[..cols]),
                _ => entries.extend((0..cols).map(|j| row[j * col_stride])),
            }
        }
        Matrix { rows, cols, entries }
    }
}

impl<E> Index<(usize, usize)> for MatRef<'_, E> {
    type Output = E;

    fn index(&self, (i, j): (usize, usize)) -> &E {
        assert!(i < self.rows && j < self.cols, "({i}, {j}) is outside the matrix");
        &self.entries[i * self.row_stride + j * self.col_stride]
    }
}

impl<'a, E: Copy + Default> MatMut<'a, E> {
    pub(crate) fn row_major(rows: usize, cols: usize, entries: &'a mut [E]) -> Self {
        Self { entries, rows, cols, row_stride: cols }
    }

    /// Views a slice as a matrix, row by row.
    ///
    /// # Errors
    /// If it does not hold `rows * cols` entries.
    pub fn from_slice(rows: usize, cols: usize, entries: &'a mut [E]) -> Result<Self, Error> {
        check_len(rows, cols, entries.len())?;
        Ok(Self::row_major(rows, cols, entries))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// One row.
    pub fn row_mut(&mut self, i: usize) -> &mut [E] {
        assert!(i < self.rows, "row {i} is outside the matrix");
        let start = (i * self.row_stride).min(self.entries.len());
        &mut self.entries[start..][..self.cols]
    }

    /// The same entries, read-only.
    pub fn view(&self) -> MatRef<'_, E> {
        let Self { rows, cols, row_stride, .. } = *self;
        MatRef { entries: self.entries, rows, cols, row_stride, col_stride: 1 }
    }

    /// The block in these rows and columns.
    pub fn block(&mut self, rows: Range<usize>, cols: Range<usize>) -> MatMut<'_, E> {
        check_range(&rows, self.rows);
        check_range(&cols, self.cols);
        let start = (rows.start * self.row_stride + cols.start).min(self.entries.len());
        let entries = &mut self.entries[start..];
        MatMut { entries, rows: rows.len(), cols: cols.len(), row_stride: self.row_stride }
    }
}
