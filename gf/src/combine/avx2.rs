//! The AVX2 kernel: exact sums of 100-bit products in pairs of doubles.
//!
//! Residues are centred, so a product is below 2^98 in size. A sum is held as `high + low`.
//! `high` starts at [`ANCHOR`], where doubles are 2^50 apart, and takes each product rounded.
//! A second fused multiply-add recovers what the rounding lost, an integer of at most 2^49, and
//! that goes to `low`. After eight products `high` has moved by less than 2^101, so its spacing is
//! unchanged, and `low` is below 2^52 + p, so it is exact. Then the pair is folded into `low`.
//!
//! No value is ever subnormal, which is the only case in which these instructions slow down.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::portable;
use super::tiles::{self, Job, Kernel};
use crate::field::limbs::mask;

/// The widest prime.
pub(super) const MAX_BITS: u64 = 50;

const VECTORS: usize = 5;
const FOLD_EVERY: usize = 8;
const ANCHOR: f64 = (3u128 << 101) as f64;
/// Adding it rounds a number below 2^51 in size to an integer, which lands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

type Strip = [[u64; 4]; VECTORS];
type Sums = [__m256d; VECTORS];

#[target_feature(enable = "avx2,fma")]
pub(super) fn combine(job: Job<'_>) {
    let prime = job.prime[0];
    for weight in job.weights.iter_mut() {
        let centred = weight.wrapping_sub(prime & mask(*weight > prime / 2));
        *weight = (centred as i64 as f64).to_bits();
    }
    tiles::run(&Doubles { prime, inverse: 1.0 / prime as f64 }, job);
}

/// Wider primes gain nothing from these vectors, but something from `mulx`.
#[target_feature(enable = "avx2,bmi2")]
pub(super) fn combine_wide(job: Job<'_>) {
    portable::combine(job);
}

/// Exists only inside [`combine`], and so only where AVX2 and FMA do.
struct Doubles {
    prime: u64,
    inverse: f64,
}

impl Doubles {
    /// Residues as doubles of size below `p / 2`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn centre(&self, residues: [u64; 4]) -> __m256d {
        let (x, rounder) = (cast(residues), _mm256_set1_pd(ROUNDER));
        let upper = _mm256_cmpgt_epi64(x, _mm256_set1_epi64x(self.prime as i64 / 2));
        let excess = _mm256_and_si256(upper, _mm256_set1_epi64x(self.prime as i64));
        let shifted = _mm256_add_epi64(_mm256_sub_epi64(x, excess), cast(rounder));
        _mm256_sub_pd(cast(shifted), rounder)
    }

    /// An integer of size below `p` that is congruent to `high - ANCHOR + low`.
    ///
    /// The true quotient is below `2p <= 2^51 - 54` in size. Rounding the sum and the inverse moves
    /// it by less than a half, and rounding it to an integer by at most a half.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn fold(&self, high: __m256d, low: __m256d) -> __m256d {
        let (high, rounder) =
            (_mm256_sub_pd(high, _mm256_set1_pd(ANCHOR)), _mm256_set1_pd(ROUNDER));
        let rough = _mm256_add_pd(high, low);
        let quotient = _mm256_fmadd_pd(rough, _mm256_set1_pd(self.inverse), rounder);
        let quotient = _mm256_sub_pd(quotient, rounder);
        _mm256_add_pd(_mm256_fnmadd_pd(quotient, _mm256_set1_pd(self.prime as f64), high), low)
    }

    /// The residues of integers of size below `p`, none of which is a negative zero.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn residues(&self, x: __m256d) -> [u64; 4] {
        let (plain, lifted) =
            (_mm256_set1_pd(ROUNDER), _mm256_set1_pd(ROUNDER + self.prime as f64));
        cast(_mm256_xor_pd(_mm256_add_pd(x, _mm256_blendv_pd(plain, lifted, x)), plain))
    }

    /// Ends a run of products: leaves each sum in `low`, with a size below `p`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn fold_all(&self, high: &Sums, low: &mut Sums) {
        for j in 0..VECTORS {
            low[j] = self.fold(high[j], low[j]);
        }
    }
}

/// Adds the next `N` weighted strips to the sums, if so many remain.
///
/// A known count lets the compiler unroll the loop, and drop its register copies.
///
/// # Safety
/// The processor must have AVX2 and FMA.
#[inline(always)]
unsafe fn add_strips<const N: usize>(
    high: &mut Sums,
    low: &mut Sums,
    terms: &mut (&[u64], &[Strip]),
) {
    let Some((weights, later_weights)) = terms.0.split_first_chunk::<N>() else { return };
    let (strips, later_strips) = terms.1.split_at(N);
    for k in 0..N {
        // SAFETY: the caller vouches for the instructions.
        unsafe {
            let (weight, strip) = (_mm256_set1_pd(f64::from_bits(weights[k])), &strips[k]);
            add_product::<0>(high, low, weight, strip);
            add_product::<1>(high, low, weight, strip);
            add_product::<2>(high, low, weight, strip);
            add_product::<3>(high, low, weight, strip);
            add_product::<4>(high, low, weight, strip);
        }
    }
    *terms = (later_weights, later_strips);
}

/// Adds `weight * strip[J]` to `high[J] + low[J]`.
///
/// Given intrinsics, the compiler puts off the additions to `low` and spills their operands.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn add_product<const J: usize>(high: &mut Sums, low: &mut Sums, weight: __m256d, strip: &Strip) {
    const { assert!(J < VECTORS) };
    // SAFETY: it reads only `strip[J]`, and writes only its register operands.
    unsafe {
        std::arch::asm!(
            "vmovupd {next}, [{strip} + {offset}]",
            "vfmadd213pd {next}, {weight}, {high}",
            "vsubpd {high}, {high}, {next}",
            "vfmadd231pd {high}, {weight}, [{strip} + {offset}]",
            "vaddpd {low}, {low}, {high}",
            high = inout(ymm_reg) high[J] => _,
            next = out(ymm_reg) high[J],
            low = inout(ymm_reg) low[J],
            weight = in(ymm_reg) weight,
            strip = in(reg) strip,
            offset = const 32 * J,
            options(readonly, nostack, preserves_flags),
        );
    }
}

impl Kernel for Doubles {
    const STRIP: usize = 4 * VECTORS;

    #[inline(always)]
    fn pack(&self, packed: &mut [u64], strip: &[u64]) {
        for (packed, &x) in packed.as_chunks_mut::<4>().0.iter_mut().zip(strip.as_chunks().0) {
            // SAFETY: `self` shows that the instructions exist.
            *packed = cast(unsafe { self.centre(x) });
        }
    }

    #[inline(always)]
    fn prefetch(&self, line: *const u64) {
        // SAFETY: every x86-64 processor has the instruction, and it never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(line.cast()) }
    }

    #[inline(always)]
    fn sum(&self, out: &mut [u64], accumulate: bool, weights: &[u64], packed: &[u64]) {
        let out = &mut out.as_chunks_mut().0[..VECTORS];
        let strips: &[Strip] = packed.as_chunks().0.as_chunks().0;
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            let mut sums = [_mm256_setzero_pd(); VECTORS];
            if accumulate {
                for j in 0..VECTORS {
                    sums[j] = self.centre(out[j]);
                }
            }
            let (mut terms, start) = ((weights, strips), [_mm256_set1_pd(ANCHOR); VECTORS]);
            while terms.0.len() >= FOLD_EVERY {
                let mut high = start;
                add_strips::<FOLD_EVERY>(&mut high, &mut sums, &mut terms);
                self.fold_all(&high, &mut sums);
            }
            if !terms.0.is_empty() {
                let mut high = start;
                add_strips::<4>(&mut high, &mut sums, &mut terms);
                add_strips::<2>(&mut high, &mut sums, &mut terms);
                add_strips::<1>(&mut high, &mut sums, &mut terms);
                self.fold_all(&high, &mut sums);
            }
            for j in 0..VECTORS {
                out[j] = self.residues(sums[j]);
            }
        }
    }
}
