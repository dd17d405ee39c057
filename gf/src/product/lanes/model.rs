//! Vectors in plain Rust.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::{Lanes, Pairs, ROUNDER};

/// Vectors of `N` 32-bit lanes.
#[derive(Clone, Copy)]
pub(crate) struct Model<const N: usize>;

/// `f` on matching lanes of type `T`.
#[inline(always)]
fn zip<V: Pod, T: Pod>(a: V, b: V, f: impl Fn(T, T) -> T) -> V {
    let mut out = [a];
    for (a, &b) in cast_slice_mut(&mut out).iter_mut().zip(cast_slice(&[b])) {
        *a = f(*a, b);
    }
    out[0]
}

#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(crate) struct Array<const N: usize>([i32; N]);

macro_rules! lanewise {
    ($($method:ident: $lane:ty = $f:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            zip::<_, $lane>(a, b, $f)
        }
    )*};
}

macro_rules! widths {
    ($($n:literal)*) => {$(
        #[allow(unsafe_code)]
        // SAFETY: the lanes fill a multiple of 16 bytes, and every bit pattern is valid.
        unsafe impl bytemuck::Zeroable for Array<$n> {}
        #[allow(unsafe_code)]
        // SAFETY: likewise.
        unsafe impl Pod for Array<$n> {}
    )*};
}
widths!(4 16);

impl<const N: usize> Lanes for Model<N>
where
    Array<N>: Pod,
{
    type Vector = Array<N>;

    fn new() -> Self {
        Self
    }

    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl<const N: usize> Pairs for Model<N>
where
    Array<N>: Pod,
{
    // At 512 bits these match AVX-512, so that tests meet its tiles and its moduli.
    const ROWS: usize = if N == 16 { 8 } else { 4 };
    const DOT_COST: usize = if N == 16 { 1 } else { 2 };
    const DOT_CYCLES: f64 = 1.0;

    lanewise! {
        and: i32 = |a, b| a & b;
        xor: i32 = |a, b| a ^ b;
        add: i32 = i32::wrapping_add;
        shift_left: i32 = |a, count| a.wrapping_shl(count as u32);
        shift_right: i32 = |a, count| a.wrapping_shr(count as u32);
        blend: u32 = |low, high| low & 0xffff | high & 0xffff_0000;
        scale: i32 = |a, factor| (a as f32 * f32::from_bits(factor as u32) + ROUNDER).to_bits() as i32;
        add_halves: i16 = i16::wrapping_add;
        sub_halves: i16 = i16::wrapping_sub;
        mul_halves: i16 = i16::wrapping_mul;
        saturating_add_halves: i16 = i16::saturating_add;
        saturating_sub_halves: i16 = i16::saturating_sub;
        greater_halves: i16 = |a, b| -i16::from(a > b);
    }

    #[inline(always)]
    fn splat(self, lane: i32) -> Array<N> {
        Array([lane; N])
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Array<N>, b: Array<N>) -> Array<N> {
        let (a, b): (&[i16], &[i16]) = (cast_slice(&a.0), cast_slice(&b.0));
        let product = |i: usize| i32::from(a[i]).wrapping_mul(b[i].into());
        Array(std::array::from_fn(|i| product(2 * i).wrapping_add(product(2 * i + 1))))
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
impl super::Lanes52 for Model<16> {
    lanewise! {
        add64: u64 = u64::wrapping_add;
        sub64: u64 = u64::wrapping_sub;
        min64: u64 = u64::min;
        shift_right64: i64 = |a, count| a >> count;
    }

    fn splat64(self, lane: u64) -> Array<16> {
        bytemuck::cast([lane; 8])
    }

    fn add_low52(self, sum: Array<16>, a: Array<16>, b: Array<16>) -> Array<16> {
        self.add64(sum, zip(a, b, |a: u64, b| a.wrapping_mul(b) % (1 << 52)))
    }

    fn add_high52(self, sum: Array<16>, a: Array<16>, b: Array<16>) -> Array<16> {
        let low = |factor: u64| u128::from(factor % (1 << 52));
        self.add64(sum, zip(a, b, |a, b| ((low(a) * low(b)) >> 52) as u64))
    }
}
