//! Uniform residues by rejection.

use rand_core::Rng;

use super::limbs::{all_below, sub};

/// Words drawn at once: enough to keep a cipher busy, and few enough to stay in the first cache.
const BATCH_WORDS: usize = 1920;

/// Fills `out` with uniform values below `prime`.
pub(super) fn fill<const L: usize, R: Rng + ?Sized>(
    prime: &[u64; L],
    mut out: &mut [[u64; L]],
    rng: &mut R,
) {
    while !out.is_empty() {
        let len = out.len().min(BATCH_WORDS / L);
        rng.fill_bytes(bytemuck::cast_slice_mut(out[..len].as_flattened_mut()));
        let kept = sift(prime, &mut out[..len]);
        out = &mut out[kept..];
    }
}

/// Cuts random limbs to the prime's width, moves the values below it to the front and counts them.
fn sift<const L: usize>(prime: &[u64; L], draws: &mut [[u64; L]]) -> usize {
    let top = prime.iter().rposition(|&limb| limb != 0).unwrap_or(0);
    let shift = prime[top].leading_zeros();
    for draw in draws.iter_mut() {
        *draw = draw.map(u64::from_le);
        draw[top] >>= shift;
        draw[top + 1..].fill(0);
    }
    if all_below(draws, prime) {
        return draws.len();
    }
    // Up to half are rejected, which no branch predictor could follow.
    let mut kept = 0;
    for i in 0..draws.len() {
        let draw = draws[i];
        draws[kept] = draw;
        kept += usize::from(sub(draw, prime).1);
    }
    kept
}
