//! Elimination for tiny matrices, where inversions and allocations would be most of the cost.

use super::echelon::swap_rows;
use crate::{Field, MatRef};

const MAX_ENTRIES: usize = 144;

/// Whether this module takes `m`.
pub(super) fn fits<E: Copy + Default>(m: MatRef<'_, E>) -> bool {
    (1..=MAX_ENTRIES).contains(&m.rows().saturating_mul(m.cols()))
}

/// Eliminates by cross-multiplying, which scales all the rows below a pivot by that pivot.
///
/// Reports the column and value of each pivot, and returns the rank and the number of row swaps.
pub(super) fn eliminate<F: Field>(
    field: &F,
    m: MatRef<'_, F::Element>,
    mut report: impl FnMut(usize, F::Element),
) -> (usize, usize) {
    let (rows, cols) = (m.rows(), m.cols());
    let entries = &mut [field.zero(); MAX_ENTRIES][..rows * cols];
    for i in 0..rows {
        (0..cols).for_each(|j| entries[i * cols + j] = m[(i, j)]);
    }
    let (mut rank, mut swaps) = (0, 0);
    for col in 0..cols {
        let mut nonzero = (rank..rows).filter(|i| entries[i * cols + col] != field.zero());
        let Some(found) = nonzero.next() else { continue };
        if found != rank {
            swap_rows(entries, cols, rank, found);
            swaps += 1;
        }
        let (top, below) = entries[rank * cols..].split_at_mut(cols);
        for i in 0..rows - rank - 1 {
            let row = &mut below[i * cols..][..cols];
            let factors = [top[col], field.neg(row[col])];
            for j in col + 1..cols {
                row[j] = field.dot(&factors, &[row[j], top[j]]);
            }
        }
        report(col, top[col]);
        rank += 1;
    }
    (rank, swaps)
}

/// The determinant of a square matrix.
pub(super) fn determinant<F: Field>(field: &F, m: MatRef<'_, F::Element>) -> F::Element {
    // Each pivot row has been scaled by the product of the pivots before it.
    let (mut product, mut scale) = (field.one(), field.one());
    let (rank, swaps) = eliminate(field, m, |_, pivot| {
        (product, scale) = (field.mul(product, pivot), field.mul(scale, product));
    });
    if rank < m.rows() {
        return field.zero();
    }
    let size = field.mul(product, field.invert_vartime(scale).unwrap_or_default());
    if swaps % 2 == 1 { field.neg(size) } else { size }
}
