//! A product that nobody has checked.

use gf::Matrix;

/// A product that the replies point to. **It has not been checked** against the matrices, and is
/// wrong if the liars were more than the method assumed.
///
/// It converts to no other result type of this crate. `Debug` leaves the matrix out.
#[derive(Clone)]
pub struct UncheckedProduct<E> {
    matrix: Matrix<E>,
    suspects: Vec<usize>,
    surplus: usize,
}

impl<E> UncheckedProduct<E> {
    pub(super) fn new(matrix: Matrix<E>, suspects: Vec<usize>, surplus: usize) -> Self {
        Self { matrix, suspects, surplus }
    }

    /// The product that the other replies agree on.
    pub fn unchecked_matrix(&self) -> &Matrix<E> {
        &self.matrix
    }

    /// Gives up the product that the other replies agree on.
    pub fn into_unchecked_matrix(self) -> Matrix<E> {
        self.matrix
    }

    /// The workers, ascending, whose replies disagree with it.
    pub fn suspects(&self) -> &[usize] {
        &self.suspects
    }

    /// How many more replies agree with it than it takes to determine it. At 0 any replies would
    /// have agreed, so no lie could have shown.
    pub fn surplus(&self) -> usize {
        self.surplus
    }
}

impl<E> std::fmt::Debug for UncheckedProduct<E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("UncheckedProduct")
            .field("suspects", &self.suspects)
            .field("surplus", &self.surplus)
            .finish_non_exhaustive()
    }
}
