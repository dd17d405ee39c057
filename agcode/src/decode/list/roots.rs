//! Roots of a polynomial over the curve's functions, one coefficient at a time from the highest
//! pole number: Roth and Ruckenstein's recursion, at the place at infinity.

use gf::{Field, Polynomial};

use crate::one_point::ring::{Dense, Ring, pole_number};

/// The coefficients at `basis` of every root in its span.
pub(super) fn candidates<F: Field>(
    ring: &Ring<'_, F>,
    polynomial: Vec<Dense<F>>,
    basis: &[u64],
) -> Vec<Dense<F>> {
    // Branches stand for disjoint clusters of roots, so there are never more than the degree in z.
    let mut branches = vec![(polynomial, vec![ring.field.zero(); basis.len()])];
    for (index, &pole) in basis.iter().enumerate().rev() {
        let mut next = Vec::new();
        for branch in branches {
            let choices = edge(ring, &branch.0, pole as usize).roots_vartime(ring.field);
            let copies = std::iter::repeat_n(branch, choices.len());
            for ((mut polynomial, mut message), coefficient) in copies.zip(choices) {
                substitute(ring, &mut polynomial, coefficient, pole as usize);
                message[index] = coefficient;
                next.push((polynomial, message));
            }
        }
        branches = next;
    }
    let roots = branches.into_iter().filter(|(polynomial, _)| polynomial[0].is_empty());
    roots.map(|(_, message)| message).collect()
}

/// The coefficient of the highest pole in `Q(c * monomial + lower terms)`, as a polynomial in `c`.
fn edge<F: Field>(
    ring: &Ring<'_, F>,
    polynomial: &[Dense<F>],
    pole: usize,
) -> Polynomial<F::Element> {
    let weight = |power: usize| {
        (!polynomial[power].is_empty()).then(|| pole_number(&polynomial[power]) + power * pole)
    };
    let highest = (0..polynomial.len()).filter_map(weight).max().unwrap_or(0);
    let coefficient = |power| {
        if weight(power) == Some(highest) {
            ring.leading(&polynomial[power], pole, power)
        } else {
            ring.field.zero()
        }
    };
    Polynomial::new((0..polynomial.len()).map(coefficient).collect())
}

/// Replaces `z` by `z + coefficient * monomial`.
fn substitute<F: Field>(
    ring: &Ring<'_, F>,
    polynomial: &mut [Dense<F>],
    coefficient: F::Element,
    pole: usize,
) {
    for done in 1..polynomial.len() {
        for power in (done..polynomial.len()).rev() {
            let (low, high) = polynomial.split_at_mut(power);
            ring.add_product(&mut low[power - 1], coefficient, pole, &high[0]);
        }
    }
}
