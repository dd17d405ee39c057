//! From a modulus known at run time to a field type known at compile time.

use num_bigint::BigUint;

use super::{Field, WideField, WordField};
use crate::Error;

/// The width of the widest modulus, in bits.
pub const MAX_BITS: u64 = 521;

/// Work that can be done in any field: a closure that is generic over the field's type.
pub trait FieldVisitor {
    /// What the work yields.
    type Output;

    /// Does the work.
    fn visit<F: Field>(self, field: F) -> Self::Output;
}

/// Calls `visitor` with the narrowest type of field that holds `modulus`.
///
/// ```
/// use gf::{Field, FieldVisitor, num_bigint::BigUint};
///
/// struct Limbs;
/// impl FieldVisitor for Limbs {
///     type Output = usize;
///     fn visit<F: Field>(self, _field: F) -> usize {
///         F::LIMBS
///     }
/// }
///
/// let prime = (BigUint::from(1u32) << 255u32) - 19u32;
/// assert_eq!(gf::with_field(&prime, Limbs), Ok(4));
/// ```
///
/// # Errors
/// If the modulus is not an odd prime, or has more than [`MAX_BITS`] bits.
pub fn with_field<V: FieldVisitor>(modulus: &BigUint, visitor: V) -> Result<V::Output, Error> {
    Ok(match modulus.bits() {
        0..=64 => visitor.visit(WordField::from_modulus(modulus)?),
        65..=128 => visitor.visit(WideField::<2>::from_modulus(modulus)?),
        129..=256 => visitor.visit(WideField::<4>::from_modulus(modulus)?),
        _ => visitor.visit(WideField::<9>::from_modulus(modulus)?),
    })
}
