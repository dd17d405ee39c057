//! The check's vectors u for a stored matrix, from its seed.
//!
//! Saved handles depend on every detail of this, so it does not use a field's own sampling, which
//! is free to change.

use gf::AesRng;
use rand_core::Rng;
use zeroize::Zeroizing;

use super::state::{Fixed, Segment};
use crate::protocol::{ClientError, Code, Vectors, repetitions};
use crate::residues::{Arithmetic, Residues, WORD, resize_into};

/// The vectors over these segments, the first of which has the number `first`.
///
/// Segment s modulo prime i takes AES-256-CTR's stream s·2³² + i, one repetition after another.
pub(super) fn expand(
    fixed: &Fixed,
    first: usize,
    segments: &[Segment],
) -> Result<Vectors, ClientError> {
    let one_prime = |(prime, code): (usize, &Code)| {
        let (count, width) = (repetitions(&*code.arithmetic), code.arithmetic.width());
        let heights =
            segments.iter().map(|segment| code.split.block_shape([segment.lines, 0, 0])[0]);
        let row_len = heights.clone().sum::<usize>() * width;
        let (mut vectors, mut start) = (Residues::zeros(count, row_len)?, 0);
        for (number, height) in (first..).zip(heights) {
            let mut rng =
                AesRng::from_seed_and_stream(&fixed.seed, (number as u64) << 32 | prime as u64);
            for row in vectors.chunks_mut(row_len) {
                sample(&*code.arithmetic, &mut row[start..][..height * width], &mut rng);
            }
            start += height * width;
        }
        Ok(vectors)
    };
    fixed.codes.iter().enumerate().map(one_prime).collect()
}

/// Takes as many little-endian words as the prime has, cuts them to its width in bits, and keeps
/// the numbers that are below it. Time depends only on those that are not.
fn sample(arithmetic: &dyn Arithmetic, out: &mut [u8], rng: &mut AesRng) {
    const BATCH: usize = 1024;
    let (prime, width) = (arithmetic.order().to_u64_digits(), arithmetic.width());
    let top_mask = u64::MAX >> prime[prime.len() - 1].leading_zeros();
    let mut batch = Zeroizing::new(vec![0; BATCH.min(out.len() / width) * prime.len()]);
    for out in out.chunks_mut(BATCH * width) {
        let batch = &mut batch[..out.len() / width * prime.len()];
        for draw in batch.chunks_mut(prime.len()) {
            loop {
                draw.fill_with(|| rng.next_u64());
                draw[prime.len() - 1] &= top_mask;
                let borrow = |borrow, (&x, &y): (&u64, &u64)| x.borrowing_sub(y, borrow).1;
                if draw.iter().zip(&prime).fold(false, borrow) {
                    break;
                }
            }
        }
        resize_into(out, width, bytemuck::cast_slice(batch), prime.len() * WORD);
    }
}
