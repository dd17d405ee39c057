//! Prime fields whose elements fit one word.

use crypto_primes::{Flavor, is_prime};
use num_bigint::BigUint;
use rand_core::Rng;

use super::{Element, Field, sealed};
use crate::Error;

/// The integers modulo an odd prime below 2^64.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WordField {
    prime: u64,
    /// How far the prime must move left to set its top bit.
    shift: u32,
    /// `floor((2^128 - 1) / (prime << shift)) - 2^64`.
    reciprocal: u64,
    modulus: BigUint,
}

/// `yes` if `condition`, else `no`.
#[inline(always)]
fn select(condition: bool, yes: u64, no: u64) -> u64 {
    std::hint::select_unpredictable(condition, yes, no)
}

impl WordField {
    /// The field with this modulus.
    ///
    /// # Errors
    /// If the modulus is not an odd prime.
    pub fn new(prime: u64) -> Result<Self, Error> {
        if prime < 3 || !is_prime(Flavor::Any, &crypto_bigint::U64::from_u64(prime)) {
            return Err(Error::NotOddPrime(prime.into()));
        }
        let shift = prime.leading_zeros();
        let reciprocal = (u128::MAX / u128::from(prime << shift)) as u64;
        Ok(Self { prime, shift, reciprocal, modulus: prime.into() })
    }

    /// The modulus.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The residue in `0..p`.
    #[inline]
    pub fn to_u64(&self, a: Element<1>) -> u64 {
        a.0[0]
    }

    /// `n mod p` for `n < p * 2^64`, by Möller and Granlund's division with a reciprocal.
    #[inline]
    pub(crate) fn reduce_wide(&self, n: u128) -> Element<1> {
        let (n, divisor) = (n << (self.shift & 63), self.prime << self.shift);
        let estimate = (u128::from(self.reciprocal) * (n >> 64)).wrapping_add(n);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (n as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = select(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        Element([select(rest >= divisor, rest.wrapping_sub(divisor), rest) >> self.shift])
    }
}

impl sealed::Sealed for WordField {}

impl Field for WordField {
    type Element = Element<1>;
    const LIMBS: usize = 1;

    fn from_modulus(modulus: &BigUint) -> Result<Self, Error> {
        let too_wide = |_| Error::ModulusTooWide { bits: modulus.bits(), limit: 64 };
        Self::new(u64::try_from(modulus).map_err(too_wide)?)
    }

    fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    #[inline]
    fn one(&self) -> Element<1> {
        Element([1])
    }

    #[inline]
    fn add(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        self.sub(a, Element([self.prime.wrapping_sub(b.0[0])]))
    }

    #[inline]
    fn sub(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        let (difference, borrow) = a.0[0].overflowing_sub(b.0[0]);
        Element([select(borrow, difference.wrapping_add(self.prime), difference)])
    }

    #[inline]
    fn mul(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        self.reduce_wide(u128::from(a.0[0]).wrapping_mul(u128::from(b.0[0])))
    }

    #[inline]
    fn reduce_u64(&self, n: u64) -> Element<1> {
        self.reduce_wide(n.into())
    }

    #[allow(unsafe_code)]
    fn as_elements<'a>(&self, limbs: &'a [u64]) -> Option<&'a [Element<1>]> {
        let in_range = limbs.iter().fold(true, |all, &limb| all & (limb < self.prime));
        // SAFETY: `Element<1>` is a transparent wrapper of `[u64; 1]`.
        in_range.then(|| unsafe { std::slice::from_raw_parts(limbs.as_ptr().cast(), limbs.len()) })
    }

    fn fill_random<R: Rng + ?Sized>(&self, out: &mut [Element<1>], rng: &mut R) {
        let words = Element::limbs_mut(out);
        rng.fill_bytes(bytemuck::cast_slice_mut(words));
        for word in words {
            *word >>= self.shift;
            while *word >= self.prime {
                *word = rng.next_u64() >> self.shift;
            }
        }
    }
}

impl serde::Serialize for WordField {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.prime)
    }
}

impl<'de> serde::Deserialize<'de> for WordField {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_modulus(&super::deserialize_decimal(deserializer)?)
            .map_err(serde::de::Error::custom)
    }
}
