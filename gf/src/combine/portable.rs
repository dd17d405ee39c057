//! The scalar kernel, for every prime: whole sums of products, and one reduction for each.

use super::tiles::{self, Job, Kernel};
use crate::field::limbs::{Montgomery, ProductSum, add_mod};

/// The power of two by which the kernel divides.
pub(super) fn radix_bits(limbs: usize) -> u64 {
    64 * (limbs as u64 + 1)
}

/// Inlined, so that other backends can compile it with their wider choice of multiplications.
#[inline(always)]
pub(super) fn combine(job: Job<'_>) {
    match job.prime.len() {
        1 => run::<1, 3>(job),
        2 => run::<2, 1>(job),
        4 => run::<4, 1>(job),
        _ => run::<9, 1>(job),
    }
}

#[inline(always)]
fn run<const L: usize, const COLS: usize>(job: Job<'_>) {
    let prime = std::array::from_fn(|i| job.prime[i]);
    tiles::run(&Scalar::<L, COLS>(Montgomery::new(prime)), job);
}

/// Sums `COLS` elements of `L` limbs at once.
struct Scalar<const L: usize, const COLS: usize>(Montgomery<L>);

impl<const L: usize, const COLS: usize> Kernel for Scalar<L, COLS> {
    const STRIP: usize = L * COLS;

    #[inline(always)]
    fn sum(&self, out: &mut [u64], accumulate: bool, weights: &[u64], packed: &[u64]) {
        let mut sums = [ProductSum::ZERO; COLS];
        let strips = packed.as_chunks::<L>().0.as_chunks::<COLS>().0;
        for (weight, strip) in weights.as_chunks::<L>().0.iter().zip(strips) {
            for j in 0..COLS {
                sums[j].add_product(weight, &strip[j]);
            }
        }
        for (out, sum) in out.as_chunks_mut::<L>().0.iter_mut().zip(&sums) {
            let sum = self.0.reduce(sum);
            *out = if accumulate { add_mod(sum, out, &self.0.prime) } else { sum };
        }
    }
}
