//! 256-bit vectors.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Lanes, Pairs, ROUNDER};
use crate::Backend;

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Ymm(pub(crate) __m256i);

// SAFETY: it has no padding, and every bit pattern is valid.
unsafe impl bytemuck::Zeroable for Ymm {}
// SAFETY: likewise.
unsafe impl bytemuck::Pod for Ymm {}

impl Lanes for Avx2 {
    type Vector = Ymm;

    fn new() -> Self {
        assert!(Backend::Avx2.is_supported());
        Self(())
    }

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `new` checked for these features.
        unsafe { enabled(work) }
    }
}

impl Pairs for Avx2 {
    const ROWS: usize = 4;
    const DOT_COST: usize = 2;
    const DOT_CYCLES: f64 = 0.65;

    intrinsics! { Ymm:
        and(a, b) = _mm256_and_si256;
        xor(a, b) = _mm256_xor_si256;
        add(a, b) = _mm256_add_epi32;
        shift_left(a, counts) = _mm256_sllv_epi32;
        shift_right(a, counts) = _mm256_srav_epi32;
        multiply_pairs(a, b) = _mm256_madd_epi16;
        add_halves(a, b) = _mm256_add_epi16;
        sub_halves(a, b) = _mm256_sub_epi16;
        mul_halves(a, b) = _mm256_mullo_epi16;
        saturating_add_halves(a, b) = _mm256_adds_epi16;
        saturating_sub_halves(a, b) = _mm256_subs_epi16;
        greater_halves(a, b) = _mm256_cmpgt_epi16;
    }

    #[inline(always)]
    fn splat(self, lane: i32) -> Ymm {
        // SAFETY: `self` exists only on a processor that has the instruction.
        Ymm(unsafe { _mm256_set1_epi32(lane) })
    }

    #[inline(always)]
    fn blend(self, low: Ymm, high: Ymm) -> Ymm {
        // SAFETY: as in `splat`.
        Ymm(unsafe { _mm256_blend_epi16::<0xaa>(low.0, high.0) })
    }

    #[inline(always)]
    fn scale(self, a: Ymm, factor: Ymm) -> Ymm {
        // SAFETY: as in `splat`.
        unsafe {
            let (a, factor) = (_mm256_cvtepi32_ps(a.0), _mm256_castsi256_ps(factor.0));
            Ymm(_mm256_castps_si256(_mm256_fmadd_ps(a, factor, _mm256_set1_ps(ROUNDER))))
        }
    }
}
