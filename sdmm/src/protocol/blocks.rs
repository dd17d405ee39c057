//! The inputs cut into blocks, beside their masks.

use gf::{Field, MatMut};
use rand_core::CryptoRng;

use super::secret::Secret;
use crate::scheme::Split;

/// Rows and columns of A, and columns of B.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) inner: usize,
    pub(crate) cols: usize,
}

impl Shape {
    /// The shape of the product of matrices with these rows and columns.
    pub(crate) fn of(a: (usize, usize), b: (usize, usize)) -> Result<Self, super::ClientError> {
        if a.1 != b.0 {
            return Err(super::ClientError::Shapes { a, b });
        }
        Ok(Self { rows: a.0, inner: a.1, cols: b.1 })
    }

    /// The shape of one worker's product. It is never empty: zeros pad what is missing.
    pub(super) fn block(self, split: Split) -> Self {
        let cut = |len: usize, parts| len.div_ceil(parts).max(1);
        Self {
            rows: cut(self.rows, split.rows()),
            inner: cut(self.inner, split.inner()),
            cols: cut(self.cols, split.cols()),
        }
    }
}

/// Where residues come from, so that they can be written straight into blocks.
pub(crate) trait Operands<F: Field> {
    /// Writes the part of A whose corner is at `(top, left)`.
    fn fill_a(&self, field: &F, top: usize, left: usize, out: MatMut<'_, F::Element>);

    /// The same for B.
    fn fill_b(&self, field: &F, top: usize, left: usize, out: MatMut<'_, F::Element>);
}

/// One input's blocks in row order, then its masks, each contiguous.
#[derive(Debug)]
pub(super) struct Blocks<F: Field> {
    block_len: usize,
    entries: Secret<F::Element>,
}

impl<F: Field> Blocks<F> {
    /// Cuts a matrix of size `whole` into a `grid` of blocks of size `block`, and draws the masks.
    pub(super) fn new(
        field: &F,
        [whole, grid, block]: [(usize, usize); 3],
        masks: usize,
        fill: impl Fn(usize, usize, MatMut<'_, F::Element>),
        rng: &mut dyn CryptoRng,
    ) -> Result<Self, gf::Error> {
        let (rows, cols) = block;
        let count = grid.0 * grid.1;
        let mut entries = Secret::zeros((count + masks) * rows * cols);
        let (data, noise) = entries.split_at_mut(count * rows * cols);
        for (index, block) in data.chunks_mut(rows * cols).enumerate() {
            let (top, left) = (index / grid.1 * rows, index % grid.1 * cols);
            if top < whole.0 && left < whole.1 {
                let (height, width) = (rows.min(whole.0 - top), cols.min(whole.1 - left));
                fill(top, left, MatMut::from_slice(rows, cols, block)?.block(0..height, 0..width));
            }
        }
        // The padding is masked like the rest.
        field.fill_random(noise, rng);
        Ok(Self { block_len: rows * cols, entries })
    }

    /// The entries in one block.
    pub(super) fn block_len(&self) -> usize {
        self.block_len
    }

    /// Each block and mask as a flat run.
    pub(super) fn runs(&self) -> impl ExactSizeIterator<Item = &[F::Element]> {
        self.entries.chunks(self.block_len())
    }
}
