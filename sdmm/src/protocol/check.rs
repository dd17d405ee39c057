//! Freivalds' test of replies and of the decoded product, without keeping any share.
//!
//! For secret uniform vectors u and v, a right reply C̃ᵢ has uᵀC̃ᵢv = (uᵀÃᵢ)(B̃ᵢv). Both factors are
//! combinations of the short vectors uᵀAⱼ and Bₖv, taken over blocks and masks alike. An error E
//! passes only if uᵀEv = 0, which has probability below 2/p, so the test is repeated.

use gf::subtle::{Choice, ConstantTimeEq};
use gf::{Field, MatMut, MatRef, Parallelism};
use rand_core::CryptoRng;

use super::blocks::{Blocks, Shape};
use super::secret::Secret;
use crate::scheme::Scheme;

/// A wrong reply passes with probability at most 2 to the minus this.
const SECURITY_BITS: f64 = 80.0;

/// The inner indices taken at a time. For thin inputs, whole vectors would outweigh the blocks.
const SLAB: usize = 4096;

/// The least number of independent tests that reaches [`SECURITY_BITS`].
fn repetitions(field: &impl Field) -> usize {
    let modulus = field.modulus();
    let log = u32::try_from(modulus).map_or((modulus.bits() - 1) as f64, |p| f64::from(p).log2());
    (SECURITY_BITS / (log - 1.0)).ceil() as usize
}

/// The secret vectors for one prime, and what they must give. Each has one row per repetition.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
#[serde(bound = "", deny_unknown_fields)]
pub(super) struct Check<F: Field> {
    left: Secret<F::Element>,
    right: Secret<F::Element>,
    /// A column for each worker.
    replies: Secret<F::Element>,
    /// A column for each block of the product.
    blocks: Secret<F::Element>,
}

impl<F: Field> Check<F> {
    pub(super) fn new(
        scheme: &Scheme<F>,
        block: Shape,
        a: &Blocks<F>,
        b: &Blocks<F>,
        rng: &mut dyn CryptoRng,
    ) -> Result<Self, gf::Error> {
        let (field, split) = (scheme.field(), scheme.split());
        let count = repetitions(field);
        let mut draw = |len| {
            let mut vectors = Secret::zeros(count * len);
            field.fill_random(&mut vectors, &mut *rng);
            vectors
        };
        let (left, right) = (draw(block.rows), draw(block.cols));

        let (a_terms, b_terms) = (a.runs().len(), b.runs().len());
        let u = MatRef::from_slice(count, block.rows, &left)?;
        let v = MatRef::from_slice(count, block.cols, &right)?;
        let pairs = pair_up(field, block, [u, v], [a, b])?;

        let (encode_a, encode_b) = (scheme.encoding_a(), scheme.encoding_b().to_matrix());
        let mut replies = Secret::zeros(count * scheme.workers());
        let mut blocks = Secret::zeros(count * split.rows() * split.cols());
        let outputs = replies
            .chunks_mut(scheme.workers())
            .zip(blocks.chunks_mut(split.rows() * split.cols()));
        for (pairs, (replies, blocks)) in pairs.chunks(a_terms * b_terms).zip(outputs) {
            let pairs = MatRef::from_slice(a_terms, b_terms, pairs)?;
            let halves = product(field, encode_a, pairs)?;
            for (worker, half) in halves.chunks(b_terms).enumerate() {
                replies[worker] = field.dot(half, encode_b.row(worker));
            }
            for (index, value) in blocks.iter_mut().enumerate() {
                let (j, k) = (index / split.cols(), index % split.cols());
                let terms = (0..split.inner())
                    .map(|l| pairs[(j * split.inner() + l, l * split.cols() + k)]);
                *value = terms.fold(field.zero(), |sum, term| field.add(sum, term));
            }
        }
        Ok(Self { left, right, replies, blocks })
    }

    /// Whether stored vectors have the lengths and range that this scheme and shape call for.
    #[cfg(feature = "folders")]
    pub(super) fn fits(&self, scheme: &Scheme<F>, block: Shape) -> bool {
        let (field, split) = (scheme.field(), scheme.split());
        [
            (&self.left, block.rows),
            (&self.right, block.cols),
            (&self.replies, scheme.workers()),
            (&self.blocks, split.rows() * split.cols()),
        ]
        .into_iter()
        .all(|(values, len)| {
            len.checked_mul(repetitions(field)) == Some(values.len())
                && field.as_elements(field.as_limbs(values)).is_some()
        })
    }

    /// A test of one matrix of the task's shape, which is shown to it a few rows at a time.
    pub(super) fn probe<'a>(&'a self, field: &'a F) -> Probe<'a, F> {
        Probe { check: self, field, sums: Secret::zeros(repetitions(field)), rows_seen: 0 }
    }
}

/// uᵀCv for each repetition, summed over the rows of C so far.
pub(super) struct Probe<'a, F: Field> {
    check: &'a Check<F>,
    field: &'a F,
    sums: Secret<F::Element>,
    rows_seen: usize,
}

impl<F: Field> Probe<'_, F> {
    /// Takes in the next whole rows.
    pub(super) fn absorb(&mut self, entries: &[F::Element]) {
        let (Check { left, right, .. }, field, count) = (self.check, self.field, self.sums.len());
        let (rows, cols) = (left.len() / count, right.len() / count);
        for row in entries.chunks(cols) {
            for ((sum, u), v) in self.sums.iter_mut().zip(left.chunks(rows)).zip(right.chunks(cols))
            {
                *sum = field.add(*sum, field.mul(u[self.rows_seen], field.dot(row, v)));
            }
            self.rows_seen += 1;
        }
    }

    /// Whether the rows were the worker's true reply.
    pub(super) fn is_reply(&self, worker: usize) -> bool {
        self.matches(&self.check.replies, worker)
    }

    /// Whether the rows were that block of the true product, padding included.
    pub(super) fn is_block(&self, index: usize) -> bool {
        self.matches(&self.check.blocks, index)
    }

    /// Only the verdict leaks, not which repetition failed.
    fn matches(&self, expected: &[F::Element], column: usize) -> bool {
        let expected = expected.chunks(expected.len() / self.sums.len()).map(|row| row[column]);
        self.sums.iter().zip(expected).fold(Choice::from(1), |all, (x, y)| all & x.ct_eq(&y)).into()
    }
}

/// For each repetition, the matrix of uᵀAⱼBₖv over all blocks and masks Aⱼ and Bₖ.
fn pair_up<F: Field>(
    field: &F,
    block: Shape,
    [u, v]: [MatRef<'_, F::Element>; 2],
    [a, b]: [&Blocks<F>; 2],
) -> Result<Secret<F::Element>, gf::Error> {
    let (count, a_terms, b_terms) = (u.rows(), a.runs().len(), b.runs().len());
    let mut pairs = Secret::zeros(count * a_terms * b_terms);
    for start in (0..block.inner).step_by(SLAB) {
        let (slab, len) = (start..block.inner.min(start + SLAB), SLAB.min(block.inner - start));
        let (mut u_a, mut b_v) =
            (Secret::zeros(count * a_terms * len), Secret::zeros(count * b_terms * len));
        let fold = |out: &mut [F::Element], index: usize, vectors, term| {
            let mut out = MatMut::from_slice(count, out.len() / count, out)?;
            let out = out.block(0..count, index * len..(index + 1) * len);
            gf::multiply_into(field, out, vectors, term, Parallelism::Serial)
        };
        for (j, run) in a.runs().enumerate() {
            let term = MatRef::from_slice(block.rows, block.inner, run)?;
            fold(&mut u_a, j, u, term.block(0..block.rows, slab.clone()))?;
        }
        for (k, run) in b.runs().enumerate() {
            let term = MatRef::from_slice(block.inner, block.cols, run)?.transpose();
            fold(&mut b_v, k, v, term.block(0..block.cols, slab.clone()))?;
        }
        let folded = u_a.chunks(a_terms * len).zip(b_v.chunks(b_terms * len));
        for ((u_a, b_v), sums) in folded.zip(pairs.chunks_mut(a_terms * b_terms)) {
            let (u_a, b_v) =
                (MatRef::from_slice(a_terms, len, u_a)?, MatRef::from_slice(b_terms, len, b_v)?);
            let part = product(field, u_a, b_v.transpose())?;
            sums.iter_mut().zip(part.iter()).for_each(|(sum, &term)| *sum = field.add(*sum, term));
        }
    }
    Ok(pairs)
}

fn product<F: Field>(
    field: &F,
    a: MatRef<'_, F::Element>,
    b: MatRef<'_, F::Element>,
) -> Result<Secret<F::Element>, gf::Error> {
    Ok(gf::multiply(field, a, b, Parallelism::Serial)?.into_vec().into())
}

#[cfg(test)]
mod tests {
    use gf::WordField;
    use num_bigint::BigUint;

    #[test]
    fn repetitions_bring_the_chance_of_a_miss_to_two_to_the_minus_eighty() {
        let primes =
            [3, 5, 29, 65521, (1 << 31) - 1, (1 << 40) + 15, (1 << 50) - 27, u64::MAX - 58];
        for p in primes {
            let count = super::repetitions(&WordField::new(p).unwrap()) as u32;
            assert!(BigUint::from(p).pow(count) >= BigUint::from(2u32).pow(80 + count), "p = {p}");
        }
        assert_eq!(super::repetitions(&WordField::new((1 << 50) - 27).unwrap()), 2);
    }
}
