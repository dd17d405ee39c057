//! Prime fields whose elements fit one word.

use std::sync::Arc;

use num_bigint::BigUint;
use rand_core::Rng;
use subtle::CtOption;

use super::limbs::{ProductSum, add_mod, mask, sub_mod};
use super::prime::is_odd_prime_vartime;
use super::reciprocal::Reciprocal;
use super::{Constants, Element, Field, sample, sqrt};
use crate::Error;

/// The integers modulo an odd prime below 2^64.
#[derive(Clone)]
pub struct WordField {
    prime: u64,
    reciprocal: Reciprocal,
    /// `floor(2^64 / prime)`.
    radix_quotient: u64,
    /// `2^64 mod prime`.
    radix_residue: u64,
    constants: Arc<Constants<1>>,
}

impl WordField {
    /// The field with this modulus.
    ///
    /// The primality test is certain, and cheap enough to search for primes with.
    ///
    /// # Errors
    /// If the modulus is not an odd prime.
    pub fn new(prime: u64) -> Result<Self, Error> {
        if !is_odd_prime_vartime(prime) {
            return Err(Error::NotOddPrime(prime.into()));
        }
        Ok(Self {
            prime,
            reciprocal: Reciprocal::new(prime),
            radix_quotient: u64::MAX / prime,
            radix_residue: u64::MAX % prime + 1,
            constants: Constants::new(prime.into()),
        })
    }

    /// The modulus.
    #[inline]
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The residue in `0..p`.
    #[inline]
    pub fn to_u64(&self, a: Element<1>) -> u64 {
        a.0[0]
    }

    /// `n mod p` for `n < p * 2^64`.
    #[inline]
    pub(crate) fn reduce_wide(&self, n: u128) -> Element<1> {
        Element([self.reciprocal.remainder(n)])
    }

    /// `high * 2^64 + low` modulo the prime.
    #[inline]
    fn append_limb(&self, high: Element<1>, low: u64) -> Element<1> {
        self.reduce_wide(u128::from(high.0[0]) << 64 | u128::from(low))
    }
}

impl Field for WordField {
    type Element = Element<1>;
    const LIMBS: usize = 1;

    fn from_modulus(modulus: &BigUint) -> Result<Self, Error> {
        let too_wide = |_| Error::ModulusTooWide { bits: modulus.bits(), limit: 64 };
        Self::new(u64::try_from(modulus).map_err(too_wide)?)
    }

    fn modulus(&self) -> &BigUint {
        &self.constants.modulus
    }

    #[inline]
    fn one(&self) -> Element<1> {
        Element([1])
    }

    #[inline]
    fn add(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        Element(add_mod(a.0, &b.0, &[self.prime]))
    }

    #[inline]
    fn sub(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        Element(sub_mod(a.0, &b.0, &[self.prime]))
    }

    #[inline]
    fn mul(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        Element([self.reciprocal.mul(a.0[0], b.0[0])])
    }

    fn dot(&self, a: &[Element<1>], b: &[Element<1>]) -> Element<1> {
        let len = a.len().min(b.len());
        // So many products sum to less than `p * 2^64`, and need no third word.
        if len as u64 <= self.radix_quotient {
            return self.reduce_wide(short_dot(&a[..len], &b[..len]));
        }
        let mut sum = ProductSum::ZERO;
        a.iter().zip(b).for_each(|(x, y)| sum.add_product(&x.0, &y.0));
        self.reduce_limbs(&[sum.low[0], sum.high[0], sum.top])
    }

    fn invert_vartime(&self, a: Element<1>) -> Option<Element<1>> {
        // Euclid's algorithm. The cofactors of `a` alternate in sign, so only their sizes are kept.
        let (mut rest, mut cofactor, mut negative) = ((self.prime, a.0[0]), (0, 1), false);
        while rest.1 > 1 {
            cofactor = (cofactor.1, cofactor.0 + rest.0 / rest.1 * cofactor.1);
            rest = (rest.1, rest.0 % rest.1);
            negative = !negative;
        }
        (rest.1 == 1)
            .then(|| Element([if negative { self.prime - cofactor.1 } else { cofactor.1 }]))
    }

    fn sqrt(&self, a: Element<1>) -> CtOption<Element<1>> {
        sqrt::sqrt(self, &self.constants.sqrt, a)
    }

    #[inline]
    fn reduce_u64(&self, n: u64) -> Element<1> {
        // Barrett's quotient is short by one at most.
        let (_, quotient) = n.carrying_mul(self.radix_quotient, 0);
        let rest = n.wrapping_sub(quotient.wrapping_mul(self.prime));
        self.sub(Element([rest]), Element([self.prime]))
    }

    #[inline]
    fn reduce_i64(&self, n: i64) -> Element<1> {
        self.sub(self.reduce_u64(n as u64), Element([self.radix_residue & mask(n < 0)]))
    }

    #[inline]
    fn reduce_limbs(&self, limbs: &[u64]) -> Element<1> {
        let Some((&top, rest)) = limbs.split_last() else { return self.zero() };
        rest.iter().rfold(self.reduce_u64(top), |high, &low| self.append_limb(high, low))
    }

    fn as_elements<'a>(&self, limbs: &'a [u64]) -> Option<&'a [Element<1>]> {
        Element::all_below(limbs, &[self.prime])
    }

    fn fill_random<R: Rng + ?Sized>(&self, out: &mut [Element<1>], rng: &mut R) {
        sample::fill(&[self.prime], Element::limbs_mut(out).as_chunks_mut().0, rng);
    }
}

/// The sum of products of two slices of one length, modulo 2^128.
#[inline]
fn short_dot(a: &[Element<1>], b: &[Element<1>]) -> u128 {
    let add = |sum: u128, (x, y): (&Element<1>, &Element<1>)| {
        sum.wrapping_add(u128::from(x.0[0]).wrapping_mul(y.0[0].into()))
    };
    let ((a_pairs, a_rest), (b_pairs, b_rest)) = (a.as_chunks::<2>(), b.as_chunks::<2>());
    // Two carry chains keep the multiplier busy.
    let (mut even, mut odd) = (a_rest.iter().zip(b_rest).fold(0, add), 0);
    for (x, y) in a_pairs.iter().zip(b_pairs) {
        (even, odd) = (add(even, (&x[0], &y[0])), add(odd, (&x[1], &y[1])));
    }
    even.wrapping_add(odd)
}
