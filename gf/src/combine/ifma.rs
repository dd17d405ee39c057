//! The kernel for 52-bit multiply-adds, written over [`Lanes`] so that any machine can test it.
//!
//! A sum is held as `low + high * 2^52`. Each of at most 64 products adds less than 2^52 to each
//! half. Two steps of Montgomery's reduction then divide it by 2^104.

use super::tiles::{self, Job, Kernel};
use crate::field::limbs::negative_inverse;

/// The widest prime.
pub(super) const MAX_BITS: u64 = 52;

/// The power of two by which the kernel divides.
pub(super) const RADIX_BITS: u64 = 104;

const VECTORS: usize = 4;

/// Eight words.
pub(super) type Vector = [u64; 8];

/// One instruction for each method. A value of this type shows that they can run.
pub(super) trait Lanes: Copy {
    fn add(self, a: Vector, b: Vector) -> Vector;
    fn sub(self, a: Vector, b: Vector) -> Vector;
    /// Unsigned.
    fn min(self, a: Vector, b: Vector) -> Vector;
    fn shift_right_52(self, a: Vector) -> Vector;
    /// Multiplies the low 52 bits of `a` and `b`, and adds the low 52 bits of that to `sum`.
    fn add_low_product(self, sum: Vector, a: Vector, b: Vector) -> Vector;
    /// Multiplies the low 52 bits of `a` and `b`, and adds the high 52 bits of that to `sum`.
    fn add_high_product(self, sum: Vector, a: Vector, b: Vector) -> Vector;
    fn prefetch(self, _line: *const u64) {}
}

#[inline(always)]
pub(super) fn combine<V: Lanes>(lanes: V, job: Job<'_>) {
    let prime = job.prime[0];
    let kernel = Ifma { lanes, prime: [prime; 8], negative_inverse: [negative_inverse(prime); 8] };
    tiles::run(&kernel, job);
}

struct Ifma<V> {
    lanes: V,
    prime: Vector,
    negative_inverse: Vector,
}

impl<V: Lanes> Ifma<V> {
    /// A number below `high + low / 2^52 + p` that is congruent to `high + low / 2^52`.
    #[inline(always)]
    fn divide(&self, low: Vector, high: Vector) -> Vector {
        let lanes = self.lanes;
        let multiple = lanes.add_low_product([0; 8], low, self.negative_inverse);
        let carry = lanes.shift_right_52(lanes.add_low_product(low, multiple, self.prime));
        lanes.add(lanes.add_high_product(high, multiple, self.prime), carry)
    }

    /// From below `2p` to below `p`.
    #[inline(always)]
    fn trim(&self, x: Vector) -> Vector {
        self.lanes.min(x, self.lanes.sub(x, self.prime))
    }
}

impl<V: Lanes> Kernel for Ifma<V> {
    const STRIP: usize = 8 * VECTORS;

    #[inline(always)]
    fn prefetch(&self, line: *const u64) {
        self.lanes.prefetch(line);
    }

    #[inline(always)]
    fn sum(&self, out: &mut [u64], accumulate: bool, weights: &[u64], packed: &[u64]) {
        let (mut low, mut high) = ([[0; 8]; VECTORS], [[0; 8]; VECTORS]);
        let strips: &[[Vector; VECTORS]] = packed.as_chunks().0.as_chunks().0;
        for (&weight, strip) in weights.iter().zip(strips) {
            for j in 0..VECTORS {
                low[j] = self.lanes.add_low_product(low[j], [weight; 8], strip[j]);
                high[j] = self.lanes.add_high_product(high[j], [weight; 8], strip[j]);
            }
        }
        let out = &mut out.as_chunks_mut().0[..VECTORS];
        for j in 0..VECTORS {
            // The sum is below 64 p^2. One step leaves less than 65 p, and the next less than 2p.
            let sum = self.trim(self.divide(self.divide(low[j], high[j]), [0; 8]));
            out[j] = if accumulate { self.trim(self.lanes.add(sum, out[j])) } else { sum };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::method::Method;
    use super::super::self_check::{agrees, passes};
    use super::*;
    use crate::WordField;

    /// The instructions in plain Rust. A correct multiplier has 52 `BITS`.
    #[derive(Clone, Copy)]
    struct Model<const BITS: u32>;

    fn zip(a: Vector, b: Vector, operation: impl Fn(u64, u64) -> u64) -> Vector {
        std::array::from_fn(|i| operation(a[i], b[i]))
    }

    impl<const BITS: u32> Model<BITS> {
        fn product(a: u64, b: u64) -> u128 {
            u128::from(a % (1 << BITS)) * u128::from(b % (1 << BITS))
        }

        fn method() -> Method {
            Method::new(RADIX_BITS, |job| combine(Self, job))
        }
    }

    impl<const BITS: u32> Lanes for Model<BITS> {
        fn add(self, a: Vector, b: Vector) -> Vector {
            zip(a, b, u64::strict_add)
        }
        fn sub(self, a: Vector, b: Vector) -> Vector {
            zip(a, b, u64::wrapping_sub)
        }
        fn min(self, a: Vector, b: Vector) -> Vector {
            zip(a, b, u64::min)
        }
        fn shift_right_52(self, a: Vector) -> Vector {
            a.map(|word| word >> 52)
        }
        fn add_low_product(self, sum: Vector, a: Vector, b: Vector) -> Vector {
            self.add(sum, zip(a, b, |x, y| Self::product(x, y) as u64 % (1 << 52)))
        }
        fn add_high_product(self, sum: Vector, a: Vector, b: Vector) -> Vector {
            self.add(sum, zip(a, b, |x, y| (Self::product(x, y) >> 52) as u64))
        }
    }

    #[test]
    fn the_kernel_matches_the_portable_one_on_a_model_of_the_instructions() {
        for prime in [3, 65521, (1 << 32) - 5, (1 << 50) - 27, (1 << 50) + 55, (1 << MAX_BITS) - 47]
        {
            let field = WordField::new(prime).unwrap();
            for inner in [0, 1, 8, 64, 65, 5000] {
                for cols in [1, 32, 101] {
                    let matches = agrees(&field, Model::<52>::method(), 5, inner, cols);
                    assert!(matches, "{prime}, {inner} inputs of {cols}");
                }
            }
        }
    }

    #[test]
    fn the_self_check_tells_a_faulty_multiplier_from_a_sound_one() {
        assert!(passes(|_| Model::<52>::method()));
        assert!(!passes(|_| Model::<51>::method()));
    }
}
