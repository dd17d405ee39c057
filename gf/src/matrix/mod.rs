//! Dense row-major matrices.

mod pages;
mod view;

use std::ops::{Index, IndexMut};

pub(crate) use pages::advise_huge_pages;
pub use view::{MatMut, MatRef};

use crate::Error;

/// An owned row-major matrix. Indexing outside it panics, as with slices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<E> {
    rows: usize,
    cols: usize,
    entries: Vec<E>,
}

impl<E: Copy + Default> Matrix<E> {
    /// The zero matrix.
    pub fn zeros(rows: usize, cols: usize) -> Self {
        let len = rows.saturating_mul(cols);
        let mut entries = pages::with_capacity(len);
        entries.resize(len, E::default());
        Self { rows, cols, entries }
    }

    /// The matrix with `entry(row, column)` at each position, called row by row.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        let mut entries = pages::with_capacity(rows.saturating_mul(cols));
        for i in 0..rows {
            entries.extend((0..cols).map(|j| entry(i, j)));
        }
        Self { rows, cols, entries }
    }

    /// The matrix with these entries, row by row.
    ///
    /// # Errors
    /// If there are not `rows * cols` of them.
    pub fn from_vec(rows: usize, cols: usize, entries: Vec<E>) -> Result<Self, Error> {
        MatRef::from_slice(rows, cols, &entries)?;
        Ok(Self { rows, cols, entries })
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
    pub fn row(&self, i: usize) -> &[E] {
        &self.entries[i * self.cols..][..self.cols]
    }

    /// One row, to write to.
    pub fn row_mut(&mut self, i: usize) -> &mut [E] {
        &mut self.entries[i * self.cols..][..self.cols]
    }

    /// The entries, row by row.
    pub fn as_slice(&self) -> &[E] {
        &self.entries
    }

    /// The entries, row by row, to write to.
    pub fn as_mut_slice(&mut self) -> &mut [E] {
        &mut self.entries
    }

    /// Gives up the entries, row by row.
    pub fn into_vec(self) -> Vec<E> {
        self.entries
    }

    /// A borrowed view.
    pub fn view(&self) -> MatRef<'_, E> {
        MatRef::row_major(self.rows, self.cols, &self.entries)
    }

    /// A borrowed view to write through.
    pub fn view_mut(&mut self) -> MatMut<'_, E> {
        MatMut::row_major(self.rows, self.cols, &mut self.entries)
    }
}

impl<E: Copy + Default> Index<(usize, usize)> for Matrix<E> {
    type Output = E;

    fn index(&self, (i, j): (usize, usize)) -> &E {
        &self.row(i)[j]
    }
}

impl<E: Copy + Default> IndexMut<(usize, usize)> for Matrix<E> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut E {
        &mut self.row_mut(i)[j]
    }
}

/// Sets every entry to zero and keeps the shape.
impl<E: zeroize::DefaultIsZeroes> zeroize::Zeroize for Matrix<E> {
    fn zeroize(&mut self) {
        self.entries.as_mut_slice().zeroize();
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<T> {
    rows: usize,
    cols: usize,
    entries: T,
}

impl<E: serde::Serialize> serde::Serialize for Matrix<E> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored { rows: self.rows, cols: self.cols, entries: &self.entries }.serialize(serializer)
    }
}

impl<'de, E: serde::Deserialize<'de> + Copy + Default> serde::Deserialize<'de> for Matrix<E> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { rows, cols, entries } = Stored::deserialize(deserializer)?;
        Self::from_vec(rows, cols, entries).map_err(serde::de::Error::custom)
    }
}
