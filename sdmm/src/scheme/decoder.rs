//! From replies to blocks of the product, with one elimination for all sets of replies.

use gf::{Field, Matrix, Parallelism, linalg};

use super::table::Product;
use super::{Encoding, SchemeError};

/// The most entries in the system that is eliminated: products by workers and blocks.
const MAX_ENTRIES: u64 = 1 << 25;

/// Every way to decode: `weights` plus any combination of `checks`.
#[derive(Clone, Debug)]
pub(super) struct Decoder<E> {
    /// Blocks by workers. It is zero outside the earliest information set.
    weights: Matrix<E>,
    /// Spares by workers: a parity-check matrix of the star product.
    pub(super) checks: Matrix<E>,
}

impl<E: Copy + Default + Eq> Decoder<E> {
    /// Solves for weights that keep each block's own products and cancel all the others.
    pub(super) fn new<F: Field<Element = E>>(encoding: &Encoding<F>) -> Result<Self, SchemeError> {
        let (field, split, workers) = (encoding.field(), encoding.split(), encoding.workers());
        let (a, b) = (encoding.a(), encoding.b());
        let blocks = split.rows() * split.cols();
        let check_size = |products: usize| {
            let entries = products as u64 * (workers + blocks) as u64;
            SchemeError::check_limit("the size of the decoding system", entries, MAX_ENTRIES)
        };
        let products = match encoding.table() {
            Some(table) => table.products()?,
            None => {
                check_size(a.cols() * b.cols())?;
                let pair = |i| Product { a: i / b.cols(), b: i % b.cols(), spills: false };
                (0..a.cols() * b.cols()).map(pair).collect()
            }
        };
        check_size(products.len())?;

        let (a, b) = (a.transpose().to_matrix(), b.transpose().to_matrix());
        let mut system = Matrix::zeros(products.len(), workers + blocks);
        for (i, product) in products.iter().enumerate() {
            let row = system.row_mut(i);
            for ((entry, &x), &y) in row.iter_mut().zip(a.row(product.a)).zip(b.row(product.b)) {
                *entry = field.mul(x, y);
            }
            if let Some(block) = split.block_of(product.a, product.b) {
                row[workers + block] = field.one();
            }
        }
        let pivots = linalg::row_reduce_vartime(field, &mut system);
        if let Some(block) = pivots.iter().find_map(|col| col.checked_sub(workers)) {
            // With fewer workers than products, their number is the likelier cause.
            let table = encoding.table().filter(|table| workers >= table.needed());
            let spill = table.and_then(|table| table.spill(&products, block));
            let block = split.position(block);
            return Err(spill.unwrap_or(SchemeError::Undecodable { block, workers }));
        }

        let spares: Vec<_> = (0..workers).filter(|w| pivots.binary_search(w).is_err()).collect();
        let mut weights = Matrix::zeros(blocks, workers);
        let mut checks = Matrix::zeros(spares.len(), workers);
        for (i, &pivot) in pivots.iter().enumerate() {
            for (block, &weight) in system.row(i)[workers..].iter().enumerate() {
                weights[(block, pivot)] = weight;
            }
            for (check, &spare) in spares.iter().enumerate() {
                checks[(check, pivot)] = field.neg(system[(i, spare)]);
            }
        }
        for (check, &spare) in spares.iter().enumerate() {
            checks[(check, spare)] = field.one();
        }
        Ok(Self { weights, checks })
    }

    /// The weights for these workers' replies, in their order.
    pub(super) fn weights<F: Field<Element = E>>(
        &self,
        field: &F,
        replied: &[usize],
    ) -> Option<Matrix<E>> {
        let mut is_missing = vec![true; self.weights.cols()];
        for &worker in replied {
            std::mem::take(is_missing.get_mut(worker)?).then_some(())?;
        }
        let missing: Vec<_> = (0..is_missing.len()).filter(|&worker| is_missing[worker]).collect();
        let columns = |m: &Matrix<E>, workers: &[usize]| {
            Matrix::from_fn(m.rows(), workers.len(), |i, j| m[(i, workers[j])])
        };
        let lost = columns(&self.weights, &missing);
        if lost.as_slice().iter().all(|&weight| weight == field.zero()) {
            return Some(columns(&self.weights, replied));
        }
        // Subtract the combination of checks that cancels the weights of the missing workers.
        let lost_checks = columns(&self.checks, &missing);
        let (left, right) = (lost_checks.view().transpose(), lost.view().transpose());
        let mix = linalg::solve_vartime(field, left, right).ok()?;
        let checks = columns(&self.checks, replied);
        let shift = gf::multiply(field, mix.view().transpose(), checks.view(), Parallelism::Serial);
        let shift = shift.ok()?;
        let entry = |i, j| field.sub(self.weights[(i, replied[j])], shift[(i, j)]);
        Some(Matrix::from_fn(shift.rows(), shift.cols(), entry))
    }
}
