//! The divisor of a function.

use gf::{Field, Polynomial};

use super::Function;
use super::valuation::root_order;
use crate::divisor::Terms;
use crate::{Divisor, Error, Place};

impl<F: Field> Function<F> {
    /// Its zeros minus its poles, with their orders.
    ///
    /// # Errors
    /// If it is zero, one of its zeros or poles is not rational, or the work is beyond the
    /// [`limits`](crate::limits).
    pub fn divisor(&self) -> Result<Divisor<F>, Error> {
        let zeros = self.invert()?.affine_poles()?;
        let poles = self.affine_poles()?.into_iter().map(|(place, order)| (place, -order));
        let infinity = (Place::INFINITY, self.valuation(Place::INFINITY)?.unwrap_or(0));
        Divisor::new(&self.curve, zeros.into_iter().chain(poles).chain([infinity]))
    }

    /// The affine poles and their orders, if all are rational.
    ///
    /// The curve is smooth, so a function without a pole above `x` needs no denominator that
    /// vanishes at `x`. The poles thus lie above the denominator's roots, and some above each.
    fn affine_poles(&self) -> Result<Terms<F>, Error> {
        let (curve, field) = (&self.curve, self.curve.field());
        let degree = self.denominator.degree().unwrap_or(0) as u64;
        curve.check_work(
            "the work of finding roots",
            &[4, degree, degree, field.modulus().bits()],
        )?;
        let (mut poles, mut split) = (Vec::new(), 0);
        for x in self.denominator.roots_vartime(field) {
            split += root_order(field, &self.denominator, x).0 as u64;
            let (fibre, mut deepest) = (curve.places_above(x)?, 0);
            for &place in &fibre {
                let order = -self.valuation(place)?.unwrap_or(0);
                deepest = deepest.max(order);
                poles.extend((order > 0).then_some((place, order)));
            }
            let y = fibre.first().and_then(Place::y).ok_or(Error::HigherDegreePlace)?;
            if fibre.len() < curve.degree() && !curve.ramifies(y) {
                // y^k - y(P)^k vanishes at the k rational places above x and at no other above x.
                let constant = field.neg(field.pow_vartime(y, &[fibre.len() as u64]));
                let mut terms = vec![Polynomial::zero(); fibre.len()];
                terms[0] = Polynomial::constant(constant);
                terms.push(Polynomial::constant(field.one()));
                let cleared = self.mul(&Self::integral(curve, terms).pow(deepest)?)?;
                if cleared.denominator.evaluate(field, x) == field.zero() {
                    return Err(Error::HigherDegreePlace);
                }
            }
        }
        if split == degree { Ok(poles) } else { Err(Error::HigherDegreePlace) }
    }
}
