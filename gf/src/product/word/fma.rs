//! 50-bit arithmetic in AVX2's doubles. Entries are integers of size at most `p / 2 + 3`,
//! except that those of C, which are never factors, may be as large as 2^52.
//!
//! No value is ever subnormal, infinite or NaN, so every instruction takes its fixed time.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Cell, Sum, TileSums, Words, fma_tile};
use crate::product::grid::Tile;
use crate::product::lanes::{Avx2, Lanes, Ymm};
use crate::product::strassen::Ring;

const fn power(exponent: u64) -> f64 {
    f64::from_bits((1023 + exponent) << 52)
}

/// Doubles within 2^102 of this are 2^51 apart, and their bits count those steps.
const HIGH: f64 = 1.5 * power(103);
/// Doubles within 2^51 of this are 1 apart.
const LOW: f64 = 1.5 * power(52);

#[derive(Clone, Copy)]
pub(in crate::product) struct Fma {
    lanes: Avx2,
    prime: f64,
    reciprocal: f64,
}

/// Defines methods as intrinsics on doubles.
macro_rules! doubles {
    ($($method:ident($($argument:ident),*) = $intrinsic:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: Ymm),*) -> Ymm {
            // SAFETY: `self.lanes` exists only on a processor with AVX2 and FMA.
            unsafe { Ymm(_mm256_castpd_si256($intrinsic($(_mm256_castsi256_pd($argument.0)),*))) }
        }
    )*};
}

impl Fma {
    doubles! {
        plus(a, b) = _mm256_add_pd;
        minus(a, b) = _mm256_sub_pd;
        times(a, b) = _mm256_mul_pd;
        times_plus(a, b, c) = _mm256_fmadd_pd;
        times_minus(a, b, c) = _mm256_fmsub_pd;
        times_from(a, b, c) = _mm256_fnmadd_pd;
        round(a) = _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>;
    }

    intrinsics! { Ymm:
        wrapping_add(a, b) = _mm256_add_epi64;
        greater(a, b) = _mm256_cmpgt_epi64;
        shift_right(a, counts) = _mm256_srlv_epi64;
        and(a, b) = _mm256_and_si256;
        or(a, b) = _mm256_or_si256;
    }

    #[inline(always)]
    fn double(self, value: f64) -> Ymm {
        self.splat(value.to_bits())
    }

    /// The double `digits * 2^shift - less`, for integer lanes below 2^52.
    #[inline(always)]
    fn to_double(self, digits: Ymm, shift: u64, less: f64) -> Ymm {
        let unit = power(52 + shift);
        self.minus(self.or(digits, self.double(unit)), self.double(unit + less))
    }

    /// The integer `a` less a multiple of the prime, of size at most `p / 2 + |a| / 2^52` (and a
    /// hair). The fused operation is exact, since that is an integer below 2^53.
    #[inline(always)]
    fn centre(self, a: Ymm) -> Ymm {
        let quotient = self.round(self.times(a, self.double(self.reciprocal)));
        self.times_from(quotient, self.double(self.prime), a)
    }
}

impl Ring for Fma {
    type Vector = Ymm;

    #[inline(always)]
    fn run(self, work: impl FnOnce()) {
        self.lanes.run(work);
    }

    #[inline(always)]
    fn add(self, a: Ymm, b: Ymm) -> Ymm {
        self.centre(self.plus(a, b))
    }

    #[inline(always)]
    fn sub(self, a: Ymm, b: Ymm) -> Ymm {
        self.centre(self.minus(a, b))
    }
}

impl Words for Fma {
    const TILE: Tile = Tile { rows: 2, width: 8, overhead: 10 };
    const CYCLES: f64 = 0.28;
    const BIAS: [u64; 2] = [LOW.to_bits(), HIGH.to_bits()];
    /// Makes both parts positive, as AVX2 has no signed shift. It is worth 2^112 in all.
    const OFFSET: [u64; 2] = [1 << 62, (1 << 61) - (1 << 11)];

    fn new(prime: u64) -> Self {
        Self { lanes: Avx2::new(), prime: prime as f64, reciprocal: 1.0 / prime as f64 }
    }

    intrinsics! { Ymm: wrapping_sub(a, b) = _mm256_sub_epi64; }

    #[inline(always)]
    fn splat(self, lane: u64) -> Ymm {
        // SAFETY: `self.lanes` exists only on a processor with AVX2.
        Ymm(unsafe { _mm256_set1_epi64x(lane.cast_signed()) })
    }

    #[inline(always)]
    fn enter(self, residues: Ymm) -> Ymm {
        self.centre(self.to_double(residues, 0, 0.0))
    }

    #[inline(always)]
    fn leave(self, entries: Ymm) -> Ymm {
        let low = self.double(LOW);
        let signed = self.wrapping_sub(self.plus(self.centre(entries), low), low);
        let prime = self.wrapping_sub(self.double(self.prime + LOW), low);
        self.wrapping_add(signed, self.and(self.greater(self.splat(0), signed), prime))
    }

    #[inline(always)]
    fn multiply_tile(self, sums: &mut TileSums<Self>, a: &[Cell<Self>], panel: &[Cell<Self>]) {
        let constants = [self.double(HIGH), self.double(HIGH + LOW)];
        // SAFETY: `self.lanes` exists only on a processor with AVX2 and FMA.
        unsafe { fma_tile::multiply(sums, a, panel, constants) }
    }

    /// The product is below 2^101. Adding `HIGH` rounds it to a multiple of 2^51, and a second
    /// fused operation gives what was rounded off, of size at most 2^50, plus `LOW`.
    #[inline(always)]
    fn add_product(self, [low, high]: Sum<Self>, a: Ymm, b: Ymm) -> Sum<Self> {
        let rounded = self.times_plus(a, b, self.double(HIGH));
        let rest = self.times_minus(a, b, self.minus(rounded, self.double(HIGH + LOW)));
        [self.wrapping_add(low, rest), self.wrapping_add(high, rounded)]
    }

    /// Before the offsets, `|low| <= 3 * 1024 * 2^50` and `|high| < 2^59`.
    #[inline(always)]
    fn reduce(self, [low, high]: Sum<Self>) -> Ymm {
        let high = self.wrapping_add(high, self.shift_right(low, self.splat(51)));
        let top = self.to_double(self.shift_right(high, self.splat(32)), 32, power(61));
        let middle = self.to_double(self.and(high, self.splat(0xffff_ffff)), 0, 0.0);
        let bottom = self.to_double(self.and(low, self.splat((1 << 51) - 1)), 0, 0.0);
        // Horner's rule. The sums stay below 2^50 and 2^52, so they are exact.
        let high = self.times(self.plus(self.centre(top), middle), self.double(power(51)));
        self.plus(self.centre(high), bottom)
    }
}
