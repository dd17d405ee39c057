//! Kötter's interpolation with multiplicities.

use gf::{Field, Matrix};

use super::Shape;
use crate::one_point::ring::{Dense, Ring};
use crate::{Error, OnePointCode};

/// One member of a Gröbner basis, over `F[x]`, of the polynomials that meet the conditions so far.
struct Member<F: Field> {
    /// The weight and the power of `z` of the leading term, which is also the order of terms.
    leading: (usize, usize),
    /// By power of `z`.
    terms: Vec<Dense<F>>,
}

/// A non-zero polynomial of this shape, by power of `z`, that vanishes at every (place, symbol).
pub(super) fn interpolate<F: Field>(
    ring: &Ring<'_, F>,
    code: &OnePointCode<F>,
    word: &[F::Element],
    shape: &Shape,
) -> Result<Vec<Dense<F>>, Error> {
    let (field, &Shape { multiplicity, list, top, bound }) = (ring.field, shape);
    let mut basis = Vec::new();
    for power in 0..=list {
        for &least in ring.least.iter().filter(|&&least| least + power * top <= bound) {
            let mut terms = vec![Vec::new(); list + 1];
            terms[power] = ring.monomial(least);
            basis.push(Member { leading: (least + power * top, power), terms });
        }
    }
    let pole_numbers = code.curve().semigroup().members_up_to(bound as u64)?;
    let mut local = vec![field.zero(); bound + 1];
    for (&place, &symbol) in code.places().iter().zip(word) {
        let expansions = code.curve().expand_monomials(&pole_numbers, place, multiplicity)?;
        let shifts = shifted_powers(field, symbol, multiplicity, list);
        // With the powers of the local parameter ascending, a product by x - x(P) turns each
        // condition into earlier ones, as the algorithm needs.
        for order in 0..multiplicity {
            for (row, &pole_number) in pole_numbers.iter().enumerate() {
                local[pole_number as usize] = expansions[(row, order)];
            }
            for z_order in 0..multiplicity - order {
                let miss = |member: &Member<F>| {
                    let parts: Vec<_> = member
                        .terms
                        .iter()
                        .skip(z_order)
                        .map(|term| field.dot(term, &local))
                        .collect();
                    field.dot(&parts, shifts.row(z_order).get(z_order..).unwrap_or_default())
                };
                let misses: Vec<_> = basis.iter().map(miss).collect();
                impose(ring, &mut basis, misses, place.x().unwrap_or_default(), bound);
            }
        }
    }
    // There are more unknowns than conditions, so a member is left.
    let least = basis.into_iter().min_by_key(|member| member.leading);
    least.map(|member| member.terms).ok_or(Error::TooManyErrors)
}

/// At `(i, k)`, the coefficient of `z^i` in `(z + symbol)^k`.
fn shifted_powers<F: Field>(
    field: &F,
    symbol: F::Element,
    orders: usize,
    list: usize,
) -> Matrix<F::Element> {
    let mut table = Matrix::zeros(orders, list + 1);
    table[(0, 0)] = field.one();
    for k in 1..=list {
        for i in 0..orders {
            let carried = if i == 0 { field.zero() } else { table[(i - 1, k - 1)] };
            table[(i, k)] = field.add(carried, field.mul(symbol, table[(i, k - 1)]));
        }
    }
    table
}

/// Makes every member meet one more condition, which they miss by these amounts.
fn impose<F: Field>(
    ring: &Ring<'_, F>,
    basis: &mut Vec<Member<F>>,
    mut misses: Vec<F::Element>,
    x: F::Element,
    bound: usize,
) {
    let field = ring.field;
    let missing = (0..basis.len()).filter(|&index| misses[index] != field.zero());
    let Some(least) = missing.min_by_key(|&index| basis[index].leading) else { return };
    let mut pivot = basis.swap_remove(least);
    let cancel = ring.ratio(field.neg(field.one()), misses.swap_remove(least));
    for (member, miss) in basis.iter_mut().zip(misses).filter(|(_, miss)| *miss != field.zero()) {
        for (term, source) in member.terms.iter_mut().zip(&pivot.terms) {
            ring.add_shifted(term, field.mul(cancel, miss), 0, source);
        }
    }
    // A member above the bound could only ever change members that are above it too.
    pivot.leading.0 += ring.s;
    if pivot.leading.0 <= bound {
        pivot.terms.iter_mut().for_each(|term| ring.mul_linear(term, x));
        basis.push(pivot);
    }
}
