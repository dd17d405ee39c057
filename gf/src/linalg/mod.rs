//! Elimination. Pivots depend on the entries, so all of it is for public matrices.

use crate::{Error, Field, MatRef, Matrix};

/// Brings `m` to reduced row echelon form, and returns the pivot columns and the product of the
/// pivots with the sign of the row swaps.
fn eliminate<F: Field>(field: &F, m: &mut Matrix<F::Element>) -> (Vec<usize>, F::Element) {
    let (mut pivots, mut scale) = (Vec::new(), field.one());
    for col in 0..m.cols() {
        let top = pivots.len();
        let Some(found) = (top..m.rows()).find(|&i| m[(i, col)] != field.zero()) else { continue };
        let pivot = m[(found, col)];
        let inverse = field.invert(pivot).unwrap_or(field.zero());
        scale = field.mul(scale, if found == top { pivot } else { field.neg(pivot) });
        let row: Vec<_> = m.row(found).iter().map(|&x| field.mul(x, inverse)).collect();
        let displaced = m.row(top).to_vec();
        m.row_mut(found).copy_from_slice(&displaced);
        for i in 0..m.rows() {
            let factor = m[(i, col)];
            for (x, &y) in m.row_mut(i).iter_mut().zip(&row).skip(col) {
                *x = field.sub(*x, field.mul(factor, y));
            }
        }
        m.row_mut(top).copy_from_slice(&row);
        pivots.push(col);
    }
    (pivots, scale)
}

/// Brings `m` to reduced row echelon form and returns its pivot columns, which are the
/// earliest columns that span all the others.
pub fn row_reduce_vartime<F: Field>(field: &F, m: &mut Matrix<F::Element>) -> Vec<usize> {
    eliminate(field, m).0
}

/// The pivot columns that [`row_reduce_vartime`] would return.
pub fn pivot_columns_vartime<F: Field>(field: &F, m: MatRef<'_, F::Element>) -> Vec<usize> {
    row_reduce_vartime(field, &mut m.to_matrix())
}

/// The rank.
pub fn rank_vartime<F: Field>(field: &F, m: MatRef<'_, F::Element>) -> usize {
    pivot_columns_vartime(field, m).len()
}

fn check_square<E>(operation: &'static str, m: &MatRef<'_, E>) -> Result<(), Error> {
    if m.rows == m.cols {
        return Ok(());
    }
    Err(Error::Shape { operation, left: (m.rows, m.cols), right: (m.rows, m.rows) })
}

/// The determinant.
///
/// # Errors
/// If `m` is not square.
pub fn determinant_vartime<F: Field>(
    field: &F,
    m: MatRef<'_, F::Element>,
) -> Result<F::Element, Error> {
    check_square("the determinant", &m)?;
    let (pivots, scale) = eliminate(field, &mut m.to_matrix());
    Ok(if pivots.len() == m.rows { scale } else { field.zero() })
}

/// A solution of `a * x = b`, for `a` of any shape. Rows of `x` outside the pivot columns of `a`
/// are zero.
///
/// # Errors
/// If there is none, or the row counts differ.
pub fn solve_vartime<F: Field>(
    field: &F,
    a: MatRef<'_, F::Element>,
    b: MatRef<'_, F::Element>,
) -> Result<Matrix<F::Element>, Error> {
    if a.rows != b.rows {
        let (left, right) = ((a.rows, a.cols), (b.rows, b.cols));
        return Err(Error::Shape { operation: "solving", left, right });
    }
    let entry = |i, j| if j < a.cols { a[(i, j)] } else { b[(i, j - a.cols)] };
    let mut both = Matrix::from_fn(a.rows, a.cols + b.cols, entry);
    let mut x = Matrix::zeros(a.cols, b.cols);
    for (i, col) in row_reduce_vartime(field, &mut both).into_iter().enumerate() {
        if col >= a.cols {
            return Err(Error::Singular);
        }
        x.row_mut(col).copy_from_slice(&both.row(i)[a.cols..]);
    }
    Ok(x)
}

/// The inverse.
///
/// # Errors
/// If `m` is singular or not square.
pub fn inverse_vartime<F: Field>(
    field: &F,
    m: MatRef<'_, F::Element>,
) -> Result<Matrix<F::Element>, Error> {
    check_square("the inverse", &m)?;
    let identity = Matrix::from_fn(m.rows, m.rows, |i, j| field.reduce_u64((i == j).into()));
    solve_vartime(field, m, identity.view())
}

/// A matrix whose rows are a basis of the vectors `x` with `m * x = 0`.
pub fn null_space_vartime<F: Field>(field: &F, m: MatRef<'_, F::Element>) -> Matrix<F::Element> {
    let mut reduced = m.to_matrix();
    let pivots = row_reduce_vartime(field, &mut reduced);
    let mut basis = Matrix::zeros(m.cols - pivots.len(), m.cols);
    let free = (0..m.cols).filter(|col| pivots.binary_search(col).is_err());
    for (k, col) in free.enumerate() {
        basis[(k, col)] = field.one();
        for (i, &pivot) in pivots.iter().enumerate() {
            basis[(k, pivot)] = field.neg(reduced[(i, col)]);
        }
    }
    basis
}
