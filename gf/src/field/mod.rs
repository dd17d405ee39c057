//! The trait that all fields share.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod element;
mod extension;
mod identity;
pub(crate) mod limbs;
mod parse;
pub(crate) mod prime;
mod reciprocal;
pub(crate) mod sample;
mod sqrt;
mod unity;
mod visitor;
mod wide;
mod word;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint, Sign};
use rand_core::Rng;
use serde::{Serialize, de::DeserializeOwned};
use subtle::{ConditionallySelectable, ConstantTimeEq, CtOption};

use crate::Error;
pub use element::Element;
pub use extension::ExtensionField;
pub use visitor::{FieldVisitor, MAX_BITS, with_field};
pub use wide::WideField;
pub use word::WordField;

pub(crate) mod sealed {
    /// Raw access for the kernels, which must leave every element in its field.
    pub(crate) trait Limbs: Sized {
        fn limbs(elements: &[Self]) -> &[u64];
        fn limbs_mut(elements: &mut [Self]) -> &mut [u64];
    }

    impl<const LIMBS: usize> Limbs for super::Element<LIMBS> {
        fn limbs(elements: &[Self]) -> &[u64] {
            Self::limbs(elements)
        }
        fn limbs_mut(elements: &mut [Self]) -> &mut [u64] {
            Self::limbs_mut(elements)
        }
    }

    pub(crate) trait Sealed {
        /// The field's arithmetic, unless it is that of an odd prime, as the prime kernels assume.
        fn ring(&self) -> Option<&crate::extension::Ring> {
            None
        }
    }
}

/// A finite field chosen at run time.
///
/// Every method takes time independent of the elements, unless its name ends in `_vartime`.
/// The field itself is public, and cloning it is cheap. [`WordField`] and [`WideField`] are the
/// integers modulo an odd prime, and serialise as that prime, a decimal string.
/// [`ExtensionField`] is any field of fewer than 2^64 elements. Other crates cannot add one.
///
/// ```
/// use gf::{ExtensionField, Field, WordField};
///
/// fn sum_of_cubes<F: Field>(field: &F) -> F::Element {
///     field.elements().fold(field.zero(), |sum, a| field.add(sum, field.pow_vartime(a, &[3])))
/// }
///
/// let (four, seven) = (ExtensionField::with_order(4)?, WordField::new(7)?);
/// assert_eq!(sum_of_cubes(&four), four.one());
/// assert_eq!(sum_of_cubes(&seven), seven.zero());
/// # Ok::<(), gf::Error>(())
/// ```
#[allow(private_bounds, reason = "other crates must not write limbs or add fields")]
pub trait Field:
    sealed::Sealed + Clone + Debug + Display + Eq + Send + Sync + Serialize + DeserializeOwned + 'static
{
    /// A bare [`Element`]. Its default is zero.
    type Element: sealed::Limbs
        + Debug
        + Display
        + Eq
        + Hash
        + Send
        + Sync
        + ConstantTimeEq
        + ConditionallySelectable
        + zeroize::DefaultIsZeroes
        + bytemuck::Pod
        + Serialize
        + DeserializeOwned
        + 'static;

    /// The 64-bit limbs in one element.
    const LIMBS: usize;

    /// The prime field with this modulus.
    ///
    /// # Errors
    /// If the modulus is not a prime, or is too wide for this type. Only [`ExtensionField`] takes 2.
    fn from_modulus(modulus: &BigUint) -> Result<Self, Error>;

    /// The prime `p`: the characteristic, which is the size of a prime field only.
    fn modulus(&self) -> &BigUint;

    /// The number of elements, `p^degree`.
    fn order(&self) -> &BigUint {
        self.modulus()
    }

    /// The dimension over the prime field, which is 1 for a prime field.
    fn degree(&self) -> usize {
        1
    }

    /// About how many products of words one product takes. Not part of the stable interface.
    #[doc(hidden)]
    fn product_cost(&self) -> u64 {
        let (size, is_odd) = ((Self::LIMBS * self.degree()) as u64, self.modulus().bit(0));
        if is_odd { size * size } else { size }
    }

    /// The element that prints as `number`, or none if that is the order or more. Only that fact
    /// leaks. Unlike [`reduce_u64`](Self::reduce_u64), it reaches beyond the prime field.
    fn element(&self, number: u64) -> Option<Self::Element> {
        let mut one = [self.zero()];
        sealed::Limbs::limbs_mut(&mut one)[0] = number;
        self.contains(one[0]).then_some(one[0])
    }

    /// The elements, ascending. In a field of more than 2^64 it gives the first 2^64.
    fn elements(&self) -> impl Iterator<Item = Self::Element> {
        (0..=u64::MAX).map_while(|number| self.element(number))
    }

    /// Reads an element such as `17`, `-1/2` or `2*a^3 + a + 1`. Time depends on the text.
    ///
    /// It is a sum of products and quotients of powers, without brackets. In a prime field a number
    /// is reduced. In a larger field it is the [element](Self::element) that prints so, and `a` is
    /// the [generator](ExtensionField::generator).
    ///
    /// # Errors
    /// If the text has another form, names no element, or divides by zero.
    fn parse_vartime(&self, text: &str) -> Result<Self::Element, Error> {
        parse::element(self, text)
    }

    /// 0.
    fn zero(&self) -> Self::Element {
        Self::Element::default()
    }

    /// 1.
    fn one(&self) -> Self::Element;

    /// `a + b`.
    fn add(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// `a - b`.
    fn sub(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// `-a`.
    fn neg(&self, a: Self::Element) -> Self::Element {
        self.sub(self.zero(), a)
    }

    /// `a * b`.
    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// The sum of `a[i] * b[i]` over the shorter slice.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element;

    /// `base` to a power given as little-endian limbs. Time depends on the exponent only.
    fn pow_vartime(&self, base: Self::Element, exponent: &[u64]) -> Self::Element {
        let Some(top) = exponent.iter().rposition(|&limb| limb != 0) else { return self.one() };
        let (mut power, mut bit) = (base, 64 * top + exponent[top].ilog2() as usize);
        while bit > 0 {
            bit -= 1;
            power = self.mul(power, power);
            if exponent[bit / 64] >> (bit % 64) & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// `1 / a`, or none for zero.
    fn invert(&self, a: Self::Element) -> CtOption<Self::Element> {
        let exponent = (self.order() - 2u32).to_u64_digits();
        CtOption::new(self.pow_vartime(a, &exponent), !a.ct_eq(&self.zero()))
    }

    /// `1 / a`, or none for zero. Time depends on `a`.
    fn invert_vartime(&self, a: Self::Element) -> Option<Self::Element>;

    /// `a / b`, or none if `b` is zero.
    fn div(&self, a: Self::Element, b: Self::Element) -> CtOption<Self::Element> {
        self.invert(b).map(|inverse| self.mul(a, inverse))
    }

    /// `a / b`, or none if `b` is zero. Time depends on `b`.
    fn div_vartime(&self, a: Self::Element, b: Self::Element) -> Option<Self::Element> {
        self.invert_vartime(b).map(|inverse| self.mul(a, inverse))
    }

    /// Inverts every element, for one inversion and three products each. Zeros stay zero.
    ///
    /// Time depends on the elements.
    fn invert_all_vartime(&self, elements: &mut [Self::Element]) {
        let mut product = self.one();
        let mut before = Vec::with_capacity(elements.len());
        for &a in elements.iter().filter(|&&a| a != self.zero()) {
            before.push(product);
            product = self.mul(product, a);
        }
        let mut inverse = self.invert_vartime(product).unwrap_or_default();
        let nonzero = elements.iter_mut().filter(|a| **a != self.zero());
        for (a, before) in nonzero.rev().zip(before.into_iter().rev()) {
            (*a, inverse) = (self.mul(inverse, before), self.mul(inverse, *a));
        }
    }

    /// One square root of `a`, or none if it has none.
    fn sqrt(&self, a: Self::Element) -> CtOption<Self::Element>;

    /// An element of multiplicative order exactly `n`, or none unless `n` divides `order - 1`.
    ///
    /// Each call gives the same one. With `n = order - 1` it is a primitive element.
    fn root_of_unity_vartime(&self, n: u64) -> Option<Self::Element> {
        unity::root(self, n)
    }

    /// `n` modulo the prime.
    fn reduce_u64(&self, n: u64) -> Self::Element;

    /// `n` modulo the prime.
    fn reduce_i64(&self, n: i64) -> Self::Element {
        let negative = limbs::mask(n < 0);
        let size = (n as u64 ^ negative).wrapping_sub(negative);
        self.sub(self.reduce_u64(size & !negative), self.reduce_u64(size & negative))
    }

    /// A natural number of any length, in little-endian limbs, modulo the prime.
    fn reduce_limbs(&self, limbs: &[u64]) -> Self::Element;

    /// `n` modulo the prime. Time depends on the sign and length of `n`.
    fn reduce_bigint_vartime(&self, n: &BigInt) -> Self::Element {
        let size = self.reduce_limbs(&n.magnitude().to_u64_digits());
        if n.sign() == Sign::Minus { self.neg(size) } else { size }
    }

    /// The element's number, in `0..order`. Time depends on its length.
    fn to_biguint_vartime(&self, a: Self::Element) -> BigUint {
        limbs_to_biguint(self.as_limbs(&[a]))
    }

    /// The elements' numbers, [`LIMBS`](Self::LIMBS) little-endian limbs each, without a copy.
    fn as_limbs<'a>(&self, elements: &'a [Self::Element]) -> &'a [u64] {
        sealed::Limbs::limbs(elements)
    }

    /// The reverse of [`as_limbs`](Self::as_limbs), without a copy.
    ///
    /// None if a value is the order or more, or the last one is cut short. Only that fact leaks.
    fn as_elements<'a>(&self, limbs: &'a [u64]) -> Option<&'a [Self::Element]>;

    /// Whether an element of unknown origin, such as a deserialised one, is below the order.
    fn contains(&self, a: Self::Element) -> bool {
        self.as_elements(self.as_limbs(&[a])).is_some()
    }

    /// A uniform element.
    fn random<R: Rng + ?Sized>(&self, rng: &mut R) -> Self::Element {
        let mut one = [self.zero()];
        self.fill_random(&mut one, rng);
        one[0]
    }

    /// Fills `out` with independent uniform elements, by rejection.
    ///
    /// Time depends on the rejected draws, which are independent of the kept ones.
    fn fill_random<R: Rng + ?Sized>(&self, out: &mut [Self::Element], rng: &mut R);
}

/// The part of a field that lives on the heap, shared between its clones.
struct Constants<const LIMBS: usize> {
    modulus: BigUint,
    /// Found at the first square root, since most fields never take one.
    sqrt: OnceLock<sqrt::SqrtConstants<Element<LIMBS>>>,
}

impl<const LIMBS: usize> Constants<LIMBS> {
    fn new(modulus: BigUint) -> Arc<Self> {
        Arc::new(Self { modulus, sqrt: OnceLock::new() })
    }
}

fn limbs_to_biguint(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}
