//! The distinct products of a table, and the rule that keeps blocks apart.

use num_integer::Integer;

use super::{Domain, Table};
use crate::scheme::SchemeError;

/// One function of A times one of B, standing for all the pairs that give the same function.
#[derive(Clone, Copy, Debug)]
pub(in crate::scheme) struct FunctionPair {
    /// The column of A's encoding matrix.
    pub(in crate::scheme) a: usize,
    /// The column of B's.
    pub(in crate::scheme) b: usize,
    /// Whether y reaches the curve's exponent, so that f(x) brings in lower terms.
    pub(in crate::scheme) spills: bool,
}

/// For each pole number, the j < s in the monomial x^i y^j that has it, and none for a gap.
pub(super) fn y_powers(domain: Domain, poles: &[u64]) -> Vec<Option<u64>> {
    let Domain::Curve { exponent, degree } = domain else { return vec![Some(0); poles.len()] };
    let (s, e) = (exponent as i64, degree as i64);
    let inverse = e.extended_gcd(&s).x.rem_euclid(s) as u64;
    let power = |&pole: &u64| Some(pole * inverse % exponent).filter(|j| j * degree <= pole);
    poles.iter().map(power).collect()
}

impl Table {
    /// The distinct products, by rising pole number.
    ///
    /// Fails if one of them would stand for a term of a block and for anything else.
    pub(in crate::scheme) fn products(&self) -> Result<Vec<FunctionPair>, SchemeError> {
        let domain = self.domain();
        let [poles_a, poles_b] = self.sides();
        let (powers_a, powers_b) = (y_powers(domain, &poles_a), y_powers(domain, &poles_b));
        // A sum fixes the power of y modulo s, so at most two products share it. Each has a slot
        // for the first pair that gives it, counted from 1. Few are filled if the poles are sparse.
        let mut found = vec![(0u32, 0u32); 2 * self.recovery_threshold()];
        let mut filled = Vec::new();
        for (a, &pole_a) in poles_a.iter().enumerate() {
            for (b, &pole_b) in poles_b.iter().enumerate() {
                let sum = domain.reduce(pole_a + pole_b);
                let power = powers_a[a].unwrap_or(0) + powers_b[b].unwrap_or(0);
                let slot = 2 * sum as usize + usize::from(power >= domain.exponent());
                if found[slot].0 == 0 {
                    found[slot] = (a as u32 + 1, b as u32 + 1);
                    filled.push(slot);
                }
                let first = (found[slot].0 as usize - 1, found[slot].1 as usize - 1);
                let blocks = [self.split.block_of(first.0, first.1), self.split.block_of(a, b)];
                if blocks[0] != blocks[1] {
                    let own = usize::from(blocks[0].is_none());
                    let poles = [first, (a, b)].map(|(a, b)| (poles_a[a], poles_b[b]));
                    let block = self.split.position(blocks[own].unwrap_or(0));
                    let (own, other) = (poles[own], poles[1 - own]);
                    return Err(SchemeError::Collision { block, sum, own, other });
                }
            }
        }
        filled.sort_unstable();
        let pair = |slot: usize| {
            let (a, b) = found[slot];
            FunctionPair { a: a as usize - 1, b: b as usize - 1, spills: slot % 2 == 1 }
        };
        Ok(filled.into_iter().map(pair).collect())
    }

    /// The pole numbers of the monomials that span the products, or none if one of them spills.
    pub(in crate::scheme) fn sums(&self) -> Result<Option<Vec<u64>>, SchemeError> {
        let [a, b] = self.sides();
        let sum = |product: FunctionPair| {
            (!product.spills).then(|| self.domain().reduce(a[product.a] + b[product.b]))
        };
        Ok(self.products()?.into_iter().map(sum).collect())
    }

    /// Blames a product with lower terms for a `block` that cannot be decoded, if one can reach it.
    pub(in crate::scheme) fn spill(
        &self,
        products: &[FunctionPair],
        block: usize,
    ) -> Option<SchemeError> {
        let [poles_a, poles_b] = self.sides();
        let sum_of = |product: &FunctionPair| poles_a[product.a] + poles_b[product.b];
        let is_own =
            |product: &&FunctionPair| self.split.block_of(product.a, product.b) == Some(block);
        products.iter().filter(is_own).map(sum_of).find_map(|sum| {
            let reaches = |other: &&FunctionPair| {
                let drop = sum_of(other).checked_sub(sum);
                drop.is_some_and(|drop| drop.is_multiple_of(self.domain().exponent()))
            };
            let other =
                products.iter().filter(|other| other.spills && !is_own(other)).find(reaches)?;
            let other = (poles_a[other.a], poles_b[other.b]);
            Some(SchemeError::Spill { block: self.split.position(block), sum, other })
        })
    }
}
