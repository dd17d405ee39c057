//! 512-bit vectors, with VNNI and IFMA.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Lanes, Lanes52, Pairs, ROUNDER};
use crate::Backend;

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Zmm(__m512i);

// SAFETY: it has no padding, and every bit pattern is valid.
unsafe impl bytemuck::Zeroable for Zmm {}
// SAFETY: likewise.
unsafe impl bytemuck::Pod for Zmm {}

impl Lanes for Avx512 {
    type Vector = Zmm;

    fn new() -> Self {
        assert!(Backend::Avx512.is_supported());
        Self(())
    }

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "bmi2,avx512f,avx512bw,avx512dq,avx512vl,avx512ifma,avx512vnni")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `new` checked for these features.
        unsafe { enabled(work) }
    }
}

impl Pairs for Avx512 {
    const ROWS: usize = 8;
    const DOT_COST: usize = 1;
    const DOT_CYCLES: f64 = 0.55;

    intrinsics! { Zmm:
        and(a, b) = _mm512_and_si512;
        xor(a, b) = _mm512_xor_si512;
        add(a, b) = _mm512_add_epi32;
        shift_left(a, counts) = _mm512_sllv_epi32;
        shift_right(a, counts) = _mm512_srav_epi32;
        multiply_pairs(a, b) = _mm512_madd_epi16;
        dot(sum, a, b) = _mm512_dpwssd_epi32;
        add_halves(a, b) = _mm512_add_epi16;
        sub_halves(a, b) = _mm512_sub_epi16;
        mul_halves(a, b) = _mm512_mullo_epi16;
        saturating_add_halves(a, b) = _mm512_adds_epi16;
        saturating_sub_halves(a, b) = _mm512_subs_epi16;
    }

    #[inline(always)]
    fn splat(self, lane: i32) -> Zmm {
        // SAFETY: `self` exists only on a processor that has the instruction.
        Zmm(unsafe { _mm512_set1_epi32(lane) })
    }

    #[inline(always)]
    fn blend(self, low: Zmm, high: Zmm) -> Zmm {
        // SAFETY: as in `splat`.
        Zmm(unsafe { _mm512_mask_blend_epi16(0xaaaa_aaaa, low.0, high.0) })
    }

    #[inline(always)]
    fn scale(self, a: Zmm, factor: Zmm) -> Zmm {
        // SAFETY: as in `splat`.
        unsafe {
            let (a, factor) = (_mm512_cvtepi32_ps(a.0), _mm512_castsi512_ps(factor.0));
            Zmm(_mm512_castps_si512(_mm512_fmadd_ps(a, factor, _mm512_set1_ps(ROUNDER))))
        }
    }

    #[inline(always)]
    fn greater_halves(self, a: Zmm, b: Zmm) -> Zmm {
        // SAFETY: as in `splat`.
        Zmm(unsafe { _mm512_movm_epi16(_mm512_cmpgt_epi16_mask(a.0, b.0)) })
    }
}

impl Lanes52 for Avx512 {
    intrinsics! { Zmm:
        add64(a, b) = _mm512_add_epi64;
        sub64(a, b) = _mm512_sub_epi64;
        min64(a, b) = _mm512_min_epu64;
        shift_right64(a, counts) = _mm512_srav_epi64;
        add_low52(sum, a, b) = _mm512_madd52lo_epu64;
        add_high52(sum, a, b) = _mm512_madd52hi_epu64;
    }

    #[inline(always)]
    fn splat64(self, lane: u64) -> Zmm {
        // SAFETY: `self` exists only on a processor that has the instruction.
        Zmm(unsafe { _mm512_set1_epi64(lane.cast_signed()) })
    }
}
