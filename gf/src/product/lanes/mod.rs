//! The vector instructions that the kernels use.
//!
//! The kernels are generic over these traits. A real implementation is an intrinsic a method.
//! `Model` is the same in plain Rust, so that tests run the AVX-512 kernels on any x86-64 processor.

/// Implements methods on vectors of type `$vector` as intrinsics with the same arguments.
macro_rules! intrinsics {
    ($vector:ident: $($method:ident($($argument:ident),*) = $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: $vector),*) -> $vector {
            // SAFETY: `self` exists only on a processor that has the instruction.
            $vector(unsafe { $intrinsic($($argument.0),*) })
        }
    )*};
}

mod avx2;
mod avx512;
#[cfg(test)]
mod model;

#[cfg(test)]
pub(crate) use model::Model;
pub(crate) use {avx2::Avx2, avx2::Ymm, avx512::Avx512};

/// Proof that the processor has an instruction set.
pub(crate) trait Lanes: Copy + Send + Sync + 'static {
    type Vector: bytemuck::Pod;

    /// Panics if the processor lacks the instructions, which [`Backend`](super::Backend) rules out.
    fn new() -> Self;

    /// Runs `work` with the instructions enabled. It and all it calls must be `#[inline(always)]`,
    /// or each instruction becomes a call.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;
}

/// Signed 32-bit lanes, each of which is also a pair of signed 16-bit halves. Sums wrap.
pub(crate) trait Pairs: Lanes {
    /// The 32-bit lanes in a vector.
    const LANES: usize = size_of::<Self::Vector>() / 4;
    /// The rows of two vectors that fit the registers as sums.
    const ROWS: usize;
    /// The instructions in [`dot`](Self::dot).
    const DOT_COST: usize;
    /// Roughly, the cycles that it takes.
    const DOT_CYCLES: f64;

    fn splat(self, lane: i32) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// For counts below 32.
    fn shift_left(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// For counts below 32. It keeps the sign.
    fn shift_right(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// In each lane, the product of the low halves plus that of the high halves.
    fn multiply_pairs(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum` plus [`multiply_pairs`](Self::multiply_pairs).
    #[inline(always)]
    fn dot(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.add(sum, self.multiply_pairs(a, b))
    }
    /// The low halves of `low` with the high halves of `high`.
    fn blend(self, low: Self::Vector, high: Self::Vector) -> Self::Vector;
    /// The bits of `a * factor + ROUNDER` in single precision, where `factor` holds a float's bits.
    /// If the product is below 2^22 in size, the low halves hold the nearest integer to it.
    fn scale(self, a: Self::Vector, factor: Self::Vector) -> Self::Vector;

    fn add_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_add_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones in the halves where `a > b`.
    fn greater_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// 1.5 * 2^23, around which single precision has a spacing of 1.
const ROUNDER: f32 = 12_582_912.0;

/// Unsigned 64-bit lanes with IFMA's multiplier, which reads the low 52 bits of each factor.
/// Sums wrap.
pub(crate) trait Lanes52: Lanes {
    fn splat64(self, lane: u64) -> Self::Vector;
    fn add64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// For counts below 64. It treats `a` as signed.
    fn shift_right64(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// `sum` plus the low 52 bits of the product.
    fn add_low52(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum` plus the high 52 bits of the product.
    fn add_high52(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}
