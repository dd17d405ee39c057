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
///
/// ```
/// use gf::{Field, WordField};
///
/// let field = WordField::new(101)?;
/// let half = field.parse_vartime("1/2")?;
/// assert_eq!(field.to_u64(half), 51);
/// assert_eq!(field.mul(half, field.reduce_i64(-2)), field.neg(field.one()));
/// # Ok::<(), gf::Error>(())
/// ```
#[derive(Clone)]
pub struct WordField {
    prime: u64,
    reciprocal: Reciprocal,
    /// `floor(2^64 / prime)`.
    radix_quotient: u64,
    /// A multiple of the prime that is at least 2^63, and so lifts any `i64` to a natural number.
    lift: u64,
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
            lift: u64::MAX / prime * prime,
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

    /// An inner product of at most `2^64 / p` terms, whose sum needs no third word.
    #[inline]
    fn short_dot(&self, a: &[u64], b: &[u64]) -> Element<1> {
        #[cfg(target_arch = "x86_64")]
        let (prefix, done) = super::avx2::dot_prefix(self.prime, a, b);
        #[cfg(not(target_arch = "x86_64"))]
        let (prefix, done) = (0, 0);
        let product = |(&x, &y): (&u64, &u64)| u128::from(x).wrapping_mul(y.into());
        self.reduce_wide(
            a[done..].iter().zip(&b[done..]).map(product).fold(prefix, u128::wrapping_add),
        )
    }

    fn long_dot(&self, a: &[u64], b: &[u64]) -> Element<1> {
        // Short pieces are cheaper for each term, but cost a reduction each.
        const PIECE: usize = 4096;
        if self.radix_quotient >= PIECE as u64 {
            let pieces = a.chunks(PIECE).zip(b.chunks(PIECE));
            return pieces.fold(self.zero(), |sum, (a, b)| self.add(sum, self.short_dot(a, b)));
        }
        let mut sum = ProductSum::ZERO;
        a.iter().zip(b).for_each(|(&x, &y)| sum.add_product(&[x], &[y]));
        self.reduce_limbs(&[sum.low[0], sum.high[0], sum.top])
    }

    /// `high * 2^64 + low` modulo the prime.
    #[inline]
    fn append_limb(&self, high: Element<1>, low: u64) -> Element<1> {
        self.reduce_wide(u128::from(high.0[0]) << 64 | u128::from(low))
    }
}

// Inlined into an unoptimised caller, these would be unoptimised too.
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

    #[cfg_attr(not(debug_assertions), inline)]
    fn add(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        Element(add_mod(a.0, &b.0, &[self.prime]))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn sub(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        Element(sub_mod(a.0, &b.0, &[self.prime]))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn mul(&self, a: Element<1>, b: Element<1>) -> Element<1> {
        Element([self.reciprocal.mul(a.0[0], b.0[0])])
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn dot(&self, a: &[Element<1>], b: &[Element<1>]) -> Element<1> {
        let len = a.len().min(b.len());
        let (a, b) = (Element::limbs(&a[..len]), Element::limbs(&b[..len]));
        if len as u64 <= self.radix_quotient { self.short_dot(a, b) } else { self.long_dot(a, b) }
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

    #[cfg_attr(not(debug_assertions), inline)]
    fn reduce_u64(&self, n: u64) -> Element<1> {
        // Barrett's quotient is short by one at most.
        let (_, quotient) = n.carrying_mul(self.radix_quotient, 0);
        let rest = n.wrapping_sub(quotient.wrapping_mul(self.prime));
        self.sub(Element([rest]), Element([self.prime]))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn reduce_i64(&self, n: i64) -> Element<1> {
        self.reduce_u64((self.lift & mask(n < 0)).wrapping_add_signed(n))
    }

    #[cfg_attr(not(debug_assertions), inline)]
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
