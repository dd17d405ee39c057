//! The AVX2 kernel: exact sums of 100-bit products in pairs of doubles.
//!
//! Inputs go in pairs, by Winograd's identity, which halves the multiplications:
//! `w0 x0 + w1 x1 = (w0 + x1) (w1 + x0) - w0 w1 - x0 x1`. The last two terms are corrections, worked
//! out once for each output and once for each column.
//!
//! A sum is held as `high + low`. `high` starts at [`ANCHOR`], where doubles are 2^50 apart, and
//! takes each product rounded. A second fused multiply-add recovers what the rounding lost, an
//! integer of at most 2^49, and that goes to `low`.
//!
//! Residues are centred, so their products are below 2^98 in size. A group of eight inputs starts
//! from its corrections, so `high` is never more than eight such products from the anchor, and its
//! spacing stays the same. `low` takes twelve losses on top of a residue, so it stays below
//! 7 * 2^50 and exact. Then the sum is folded into `low`.
//!
//! No value is ever subnormal, which is the only case in which these instructions slow down.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::portable;
use super::tiles::{self, Job, Kernel};

/// The widest prime.
pub(super) const MAX_BITS: u64 = 50;

const VECTORS: usize = 5;
const GROUP: usize = 8;
/// A group's two corrections, high then low, go before its inputs.
const GROUP_SLOTS: usize = 2 + GROUP;
const ANCHOR: f64 = (3u128 << 101) as f64;
/// Adding it rounds a number below 2^51 in size to an integer, which lands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

type Strip = [[u64; 4]; VECTORS];
type Sums = [__m256d; VECTORS];

#[target_feature(enable = "avx2,fma")]
pub(super) fn combine(job: Job<'_>) {
    let prime = job.prime[0];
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

    /// Adds one group, corrections first, to sums of size below `p`, and leaves them so.
    ///
    /// Inlined, so that the loop unrolls where the length is known.
    #[inline(always)]
    fn add_group(&self, low: &mut Sums, weights: &[u64], strips: &[Strip]) {
        let strips = &strips[..weights.len()];
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            let mut high = *low;
            for j in 0..VECTORS {
                high[j] = _mm256_add_pd(splat(weights[0]), cast(strips[0][j]));
                low[j] =
                    _mm256_add_pd(low[j], _mm256_add_pd(splat(weights[1]), cast(strips[1][j])));
            }
            let (weights, last_weight) = weights[2..].as_chunks();
            let (strips, last_strip) = strips[2..].as_chunks();
            for k in 0..weights.len() {
                let ([w0, w1], [x0, x1]) = (weights[k], &strips[k]);
                for j in 0..VECTORS {
                    let a = _mm256_add_pd(splat(w0), cast(x1[j]));
                    let b = _mm256_add_pd(splat(w1), cast(x0[j]));
                    add_product(&mut high[j], &mut low[j], a, b);
                }
            }
            if let ([weight], [strip]) = (last_weight, last_strip) {
                for j in 0..VECTORS {
                    add_product(&mut high[j], &mut low[j], splat(*weight), cast(strip[j]));
                }
            }
            for j in 0..VECTORS {
                low[j] = self.fold(high[j], low[j]);
            }
        }
    }
}

/// `-(v[0] v[1] + v[2] v[3] + ..)` as an anchored high part and a low one, for up to four pairs.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn correction<T>(values: &[T], vector: impl Fn(&T) -> __m256d) -> (__m256d, __m256d) {
    let (mut high, mut low) = (_mm256_set1_pd(ANCHOR), _mm256_setzero_pd());
    for [a, b] in values.as_chunks().0 {
        let next = _mm256_fnmadd_pd(vector(a), vector(b), high);
        let lost = _mm256_fnmadd_pd(vector(a), vector(b), _mm256_sub_pd(high, next));
        (high, low) = (next, _mm256_add_pd(low, lost));
    }
    (high, low)
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn splat(double: u64) -> __m256d {
    _mm256_set1_pd(f64::from_bits(double))
}

/// Adds `a * b` to `high + low`.
///
/// Without the barrier, the compiler puts off the additions to `low` and spills their operands.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn add_product(high: &mut __m256d, low: &mut __m256d, a: __m256d, b: __m256d) {
    let next = _mm256_fmadd_pd(a, b, *high);
    let lost = _mm256_fmadd_pd(a, b, _mm256_sub_pd(*high, next));
    (*high, *low) = (next, _mm256_add_pd(*low, lost));
    // SAFETY: the assembly is only a comment.
    unsafe {
        std::arch::asm!(
            "/* {0} */",
            inout(ymm_reg) * low,
            options(readonly, nostack, preserves_flags)
        );
    }
}

impl Kernel for Doubles {
    const STRIP: usize = 4 * VECTORS;

    #[inline(always)]
    fn slot(input: usize) -> usize {
        input / GROUP * GROUP_SLOTS + 2 + input % GROUP
    }

    #[inline(always)]
    fn pack_weights(&self, packed: &mut [u64], weights: &[u64]) {
        let first_lane = |vector| cast::<__m256d, [u64; 4]>(vector)[0];
        for (group, weights) in packed.chunks_mut(GROUP_SLOTS).zip(weights.chunks(GROUP)) {
            // SAFETY: `self` shows that the instructions exist.
            unsafe {
                for (slot, &weight) in group[2..].iter_mut().zip(weights) {
                    *slot = first_lane(self.centre([weight; 4]));
                }
                let (high, low) = correction(&group[2..], |&weight| splat(weight));
                // The column's correction brings the anchor.
                group[0] = first_lane(_mm256_sub_pd(high, _mm256_set1_pd(ANCHOR)));
                group[1] = first_lane(low);
            }
        }
    }

    #[inline(always)]
    fn pack(&self, packed: &mut [u64], strip: &[u64]) {
        for (packed, &x) in packed.as_chunks_mut::<4>().0.iter_mut().zip(strip.as_chunks().0) {
            // SAFETY: `self` shows that the instructions exist.
            *packed = cast(unsafe { self.centre(x) });
        }
    }

    #[inline(always)]
    fn complete(&self, packed: &mut [u64]) {
        let strips: &mut [Strip] = packed.as_chunks_mut().0.as_chunks_mut().0;
        for group in strips.chunks_mut(GROUP_SLOTS) {
            for j in 0..VECTORS {
                // SAFETY: `self` shows that the instructions exist.
                let (high, low) = unsafe { correction(&group[2..], |strip| cast(strip[j])) };
                (group[0][j], group[1][j]) = (cast(high), cast(low));
            }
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
        let mut sums: Sums = bytemuck::Zeroable::zeroed();
        if accumulate {
            for j in 0..VECTORS {
                // SAFETY: `self` shows that the instructions exist.
                sums[j] = unsafe { self.centre(out[j]) };
            }
        }
        let (weights, last_weights) = weights.as_chunks::<GROUP_SLOTS>();
        let (strips, last_strips) = strips.as_chunks::<GROUP_SLOTS>();
        for (weights, strips) in weights.iter().zip(strips) {
            self.add_group(&mut sums, weights, strips);
        }
        if !last_weights.is_empty() {
            self.add_group(&mut sums, last_weights, last_strips);
        }
        for j in 0..VECTORS {
            // SAFETY: `self` shows that the instructions exist.
            out[j] = unsafe { self.residues(sums[j]) };
        }
    }
}
