//! Dense row-major matrices.

mod display;
mod pages;
mod view;

use std::ops::{Index, IndexMut};

pub(crate) use pages::{HUGE, advise_huge_pages};
pub use view::{MatMut, MatRef};

use crate::{Error, Field};

/// An owned row-major matrix. Indexing outside it panics, as with slices.
///
/// ```
/// use gf::{Matrix, Parallelism, WordField};
///
/// let field = WordField::new(11)?;
/// let m = Matrix::from_integers(&field, &[[1, 2, 3], [0, -1, 5]])?;
/// assert_eq!(m.transpose().to_string(), "[1  0]\n[2 10]\n[3  5]");
/// let identity = Matrix::identity(&field, 3);
/// assert_eq!(gf::multiply(&field, m.view(), identity.view(), Parallelism::Serial)?, m);
/// # Ok::<(), gf::Error>(())
/// ```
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

    /// The matrix with these rows.
    ///
    /// # Errors
    /// If they differ in length.
    pub fn from_rows(rows: &[impl AsRef<[E]>]) -> Result<Self, Error> {
        Self::from_mapped_rows(rows, |entry| entry)
    }

    /// The matrix with these rows of integers, modulo the prime.
    ///
    /// For entries outside the prime field, see [`Field::element`] and [`from_rows`](Self::from_rows).
    ///
    /// # Errors
    /// If the rows differ in length.
    pub fn from_integers<F: Field<Element = E>>(
        field: &F,
        rows: &[impl AsRef<[i64]>],
    ) -> Result<Self, Error> {
        Self::from_mapped_rows(rows, |n| field.reduce_i64(n))
    }

    fn from_mapped_rows<T: Copy>(
        rows: &[impl AsRef<[T]>],
        map: impl Fn(T) -> E,
    ) -> Result<Self, Error> {
        let mut lengths = rows.iter().map(|row| row.as_ref().len());
        let cols = lengths.next().unwrap_or(0);
        if let Some(other) = lengths.find(|&other| other != cols) {
            let (left, right) = ((1, cols), (1, other));
            return Err(Error::Shape { operation: "stacking rows", left, right });
        }
        Ok(Self::from_fn(rows.len(), cols, |i, j| map(rows[i].as_ref()[j])))
    }

    /// The identity matrix with `size` rows.
    pub fn identity<F: Field<Element = E>>(field: &F, size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { field.one() } else { field.zero() })
    }

    /// The transpose, as a copy. [`MatRef::transpose`] makes none.
    #[must_use]
    pub fn transpose(&self) -> Self {
        self.view().transpose().to_matrix()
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
