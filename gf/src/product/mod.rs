//! Matrix products.

mod backend;

pub use backend::{Backend, BackendError};

use crate::{Error, Field, MatMut, MatRef, Matrix};

/// How many threads an operation may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parallelism {
    /// Only the calling thread.
    Serial,
    /// The current rayon pool.
    Rayon,
}

/// Sets `out` to `a * b`.
///
/// # Errors
/// If the shapes do not match.
pub fn multiply_into<F: Field>(
    field: &F,
    mut out: MatMut<'_, F::Element>,
    a: MatRef<'_, F::Element>,
    b: MatRef<'_, F::Element>,
    _parallelism: Parallelism,
) -> Result<(), Error> {
    if a.cols != b.rows || (out.rows, out.cols) != (a.rows, b.cols) {
        let (left, right) = ((a.rows, a.cols), (b.rows, b.cols));
        return Err(Error::Shape { operation: "the product", left, right });
    }
    let (a, b) = (a.to_matrix(), b.transpose().to_matrix());
    for i in 0..a.rows() {
        for (j, entry) in out.row_mut(i).iter_mut().enumerate() {
            *entry = field.dot(a.row(i), b.row(j));
        }
    }
    Ok(())
}

/// `a * b`.
///
/// # Errors
/// If the shapes do not match.
pub fn multiply<F: Field>(
    field: &F,
    a: MatRef<'_, F::Element>,
    b: MatRef<'_, F::Element>,
    parallelism: Parallelism,
) -> Result<Matrix<F::Element>, Error> {
    let mut out = Matrix::zeros(a.rows, b.cols);
    multiply_into(field, out.view_mut(), a, b, parallelism)?;
    Ok(out)
}
