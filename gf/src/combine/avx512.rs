//! The real instructions behind the IFMA kernel.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::ifma::{self, Lanes, Vector};
use super::tiles::Job;

#[target_feature(enable = "avx512f,avx512ifma")]
pub(super) fn combine(job: Job<'_>) {
    ifma::combine(Avx512, job);
}

/// Exists only inside [`combine`], and so only where AVX-512 IFMA does.
#[derive(Clone, Copy)]
struct Avx512;

macro_rules! instruction {
    ($method:ident($($operand:ident),*) = $intrinsic:expr) => {
        #[inline(always)]
        fn $method(self, $($operand: Vector),*) -> Vector {
            // SAFETY: `self` shows that the instruction exists, and both types are 64 plain bytes.
            unsafe {
                transmute::<__m512i, Vector>($intrinsic($(transmute::<Vector, __m512i>($operand)),*))
            }
        }
    };
}

impl Lanes for Avx512 {
    instruction!(add(a, b) = _mm512_add_epi64);
    instruction!(sub(a, b) = _mm512_sub_epi64);
    instruction!(min(a, b) = _mm512_min_epu64);
    instruction!(shift_right_52(a) = _mm512_srli_epi64::<52>);
    instruction!(add_low_product(sum, a, b) = _mm512_madd52lo_epu64);
    instruction!(add_high_product(sum, a, b) = _mm512_madd52hi_epu64);

    #[inline(always)]
    fn prefetch(self, line: *const u64) {
        // SAFETY: every x86-64 processor has the instruction, and it never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(line.cast()) }
    }
}
