//! Elimination by halves, so that nearly all the work is in large products.

use std::ops::Range;

use crate::{Field, MatMut, MatRef, Matrix, Parallelism, subtract_product};

/// A product with a side shorter than this costs more to set up than it saves.
const PRODUCT_SIDE: usize = 12;

/// A matrix on its way to row echelon form.
///
/// Row `k` holds pivot `k`. To the right of its pivot it has been divided by it. The pivot itself
/// and the entries below it keep their values, which record the row operations.
pub(super) struct Echelon<'a, F: Field> {
    field: &'a F,
    pub(super) m: Matrix<F::Element>,
    /// The column of each pivot.
    pub(super) pivots: Vec<usize>,
    inverses: Vec<F::Element>,
    pub(super) swaps: usize,
}

fn halves(range: Range<usize>) -> (Range<usize>, Range<usize>) {
    let middle = range.start + range.len() / 2;
    (range.start..middle, middle..range.end)
}

impl<'a, F: Field> Echelon<'a, F> {
    /// Finds the pivots in the first `searched` columns. Any others only undergo the row operations.
    pub(super) fn new(field: &'a F, m: Matrix<F::Element>, searched: usize) -> Self {
        let carried = searched..m.cols();
        let mut echelon = Self { field, m, pivots: Vec::new(), inverses: Vec::new(), swaps: 0 };
        echelon.eliminate(0..searched);
        echelon.replay(0..echelon.pivots.len(), carried);
        echelon
    }

    /// Finds the pivots in `cols`, to which all earlier pivots have been applied.
    fn eliminate(&mut self, cols: Range<usize>) {
        let top = self.pivots.len();
        if top == self.m.rows() || cols.is_empty() {
            return;
        }
        if cols.len() == 1 {
            return self.take_pivot(cols.start);
        }
        let (left, right) = halves(cols);
        self.eliminate(left);
        self.replay(top..self.pivots.len(), right.clone());
        self.eliminate(right);
    }

    fn take_pivot(&mut self, col: usize) {
        let (top, cols) = (self.pivots.len(), self.m.cols());
        let mut nonzero = (top..self.m.rows()).filter(|&i| self.m[(i, col)] != self.field.zero());
        let Some(found) = nonzero.next() else { return };
        self.inverses.push(self.field.invert_vartime(self.m[(found, col)]).unwrap_or_default());
        self.pivots.push(col);
        if found != top {
            swap_rows(self.m.as_mut_slice(), cols, top, found);
            self.swaps += 1;
        }
    }

    /// Applies the row operations of the pivots `steps` to `cols`.
    fn replay(&mut self, steps: Range<usize>, cols: Range<usize>) {
        if !steps.is_empty() && !cols.is_empty() {
            self.substitute_forward(steps.clone(), cols.clone());
            self.clear(steps.end..self.m.rows(), steps, cols);
        }
    }

    /// The part of [`replay`](Self::replay) that falls in the pivots' own rows.
    fn substitute_forward(&mut self, steps: Range<usize>, cols: Range<usize>) {
        if steps.len() == 1 {
            let inverse = self.inverses[steps.start];
            let row = &mut self.m.row_mut(steps.start)[cols];
            return row.iter_mut().for_each(|x| *x = self.field.mul(*x, inverse));
        }
        let (upper, lower) = halves(steps);
        self.substitute_forward(upper.clone(), cols.clone());
        self.clear(lower.clone(), upper, cols.clone());
        self.substitute_forward(lower, cols);
    }

    /// Takes from `rows`, within `cols`, their multiples of the finished pivot rows `steps`.
    fn clear(&mut self, rows: Range<usize>, steps: Range<usize>, cols: Range<usize>) {
        let factors = self.gather(rows.clone(), &self.pivots[steps.clone()]);
        let finished = self.m.view().block(steps, cols.clone()).to_matrix();
        subtract(self.field, self.m.view_mut().block(rows, cols), &factors, finished.view());
    }

    fn gather(&self, rows: Range<usize>, cols: &[usize]) -> Matrix<F::Element> {
        match cols {
            // They ascend, and mostly without a gap.
            &[first, .., last] if last - first + 1 == cols.len() => {
                self.m.view().block(rows, first..last + 1).to_matrix()
            }
            _ => Matrix::from_fn(rows.len(), cols.len(), |i, j| self.m[(rows.start + i, cols[j])]),
        }
    }

    /// These columns of the reduced row echelon form, without its zero rows. None may hold a pivot.
    pub(super) fn reduced(&self, cols: &[usize]) -> Matrix<F::Element> {
        let mut x = self.gather(0..self.pivots.len(), cols);
        if !cols.is_empty() {
            self.substitute_back(&mut x, 0..self.pivots.len());
        }
        x
    }

    fn substitute_back(&self, x: &mut Matrix<F::Element>, steps: Range<usize>) {
        if steps.len() < 2 {
            return;
        }
        let ((upper, lower), cols) = (halves(steps), 0..x.cols());
        self.substitute_back(x, lower.clone());
        let factors = self.gather(upper.clone(), &self.pivots[lower.clone()]);
        let finished = x.view().block(lower, cols.clone()).to_matrix();
        subtract(self.field, x.view_mut().block(upper.clone(), cols), &factors, finished.view());
        self.substitute_back(x, upper);
    }

    /// The columns without a pivot.
    pub(super) fn free_columns(&self) -> Vec<usize> {
        (0..self.m.cols()).filter(|col| self.pivots.binary_search(col).is_err()).collect()
    }
}

/// Swaps rows `upper < lower` of a row-major matrix.
pub(super) fn swap_rows<E>(entries: &mut [E], cols: usize, upper: usize, lower: usize) {
    let (above, below) = entries.split_at_mut(lower * cols);
    above[upper * cols..][..cols].swap_with_slice(&mut below[..cols]);
}

/// `out -= a * b`.
fn subtract<F: Field>(
    field: &F,
    mut out: MatMut<'_, F::Element>,
    a: &Matrix<F::Element>,
    b: MatRef<'_, F::Element>,
) {
    // The product fails only when no backend can be used. Inner products need none.
    let whole = out.block(0..a.rows(), 0..b.cols());
    if a.rows().min(a.cols()).min(b.cols()) >= PRODUCT_SIDE
        && subtract_product(field, whole, a.view(), b, Parallelism::Serial).is_ok()
    {
        return;
    }
    let columns = b.transpose().to_matrix();
    for i in 0..a.rows() {
        for (x, column) in out.row_mut(i).iter_mut().zip(columns.as_slice().chunks(a.cols())) {
            *x = field.sub(*x, field.dot(a.row(i), column));
        }
    }
}
