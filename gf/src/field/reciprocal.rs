//! Remainders by a fixed word, without a division instruction.

use super::limbs::{add_if, sub_mod};

/// A nonzero word with its reciprocal, for Möller and Granlund's division.
#[derive(Clone, Copy)]
pub(super) struct Reciprocal {
    /// How far the divisor must move left to set its top bit.
    shift: u32,
    /// The divisor, so moved.
    normal: u64,
    /// `floor((2^128 - 1) / normal) - 2^64`.
    reciprocal: u64,
}

impl Reciprocal {
    pub(super) fn new(divisor: u64) -> Self {
        let shift = divisor.leading_zeros();
        let normal = divisor << shift;
        Self { shift, normal, reciprocal: (u128::MAX / u128::from(normal)) as u64 }
    }

    /// The remainder of `n < divisor * 2^64`.
    #[inline(always)]
    pub(super) fn remainder(&self, n: u128) -> u64 {
        self.remainder_of_shifted(n << (self.shift & 63))
    }

    /// The remainder of `a * b`, for `a < divisor`.
    #[inline(always)]
    pub(super) fn mul(&self, a: u64, b: u64) -> u64 {
        self.remainder_of_shifted(u128::from(a.wrapping_shl(self.shift)).wrapping_mul(b.into()))
    }

    #[inline(always)]
    fn remainder_of_shifted(&self, n: u128) -> u64 {
        let estimate = u128::from(self.reciprocal).wrapping_mul(n >> 64).wrapping_add(n);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (n as u64).wrapping_sub(quotient.wrapping_mul(self.normal));
        let normal = [self.normal];
        let rest = add_if(rest > estimate as u64, [rest], normal);
        sub_mod(rest, &normal, &normal)[0].wrapping_shr(self.shift)
    }
}
