//! Roots in the prime field, by Cantor and Zassenhaus's splitting.

use num_bigint::BigUint;

use super::Polynomial;
use crate::Field;

impl<E: Copy + Default + Eq> Polynomial<E> {
    /// The distinct roots in the field, ascending. The zero polynomial is given none.
    ///
    /// Takes about `degree^2 * log2(modulus)` products.
    pub fn roots_vartime<F: Field<Element = E>>(&self, field: &F) -> Vec<E> {
        let mut split = self.monic(field);
        if split.degree() > Some(1) {
            let x = Self::new(vec![field.zero(), field.one()]);
            let frobenius = split.power_of_linear(field, field.zero(), field.modulus());
            split = split.gcd_vartime(field, &frobenius.sub(field, &x));
        }
        let (half, one) = (field.modulus() >> 1u32, Self::constant(field.one()));
        let (mut roots, mut pending) = (Vec::new(), vec![(split, field.zero())]);
        // For any two roots, about every second shift makes just one of them a non-zero square.
        while let Some((factor, shift)) = pending.pop() {
            match factor.degree() {
                None | Some(0) => {}
                Some(1) => roots.push(field.neg(factor.coefficient(0))),
                Some(_) => {
                    let character = factor.power_of_linear(field, shift, &half);
                    let squares = factor.gcd_vartime(field, &character.sub(field, &one));
                    let next = field.add(shift, field.one());
                    pending.extend(factor.div_rem(field, &squares).map(|(rest, _)| (rest, next)));
                    pending.push((squares, next));
                }
            }
        }
        roots.sort_by_cached_key(|&root| field.to_biguint_vartime(root));
        roots
    }

    /// `(x + shift)^exponent` modulo `self`, which is monic and not constant.
    fn power_of_linear<F: Field<Element = E>>(
        &self,
        field: &F,
        shift: E,
        exponent: &BigUint,
    ) -> Self {
        let (base, reversed) = (Self::new(vec![shift, field.one()]), self.reversed());
        (0..exponent.bits()).rev().fold(Self::constant(field.one()), |power, bit| {
            let square = power.mul(field, &power);
            let next = if exponent.bit(bit) { square.mul(field, &base) } else { square };
            next.divide(field, &reversed, field.one()).1
        })
    }
}
