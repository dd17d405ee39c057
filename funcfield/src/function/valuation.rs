//! Valuations and values at rational places.

use gf::Field;

use super::{Function, Poly};
use crate::series::Truncated;
use crate::{Error, Place};

/// The order of a polynomial function at a place, and its first coefficient there. The quotient of
/// two such coefficients is the value of the functions' quotient whenever the orders agree.
type Lowest<F> = (i64, <F as Field>::Element);

/// The multiplicity of `x` as a root of a non-zero polynomial, and the value there of what is left.
pub(super) fn root_order<F: Field>(field: &F, polynomial: &Poly<F>, x: F::Element) -> Lowest<F> {
    let (mut order, (mut rest, mut value)) = (0, polynomial.div_linear(field, x));
    while value == field.zero() && !rest.is_zero() {
        (rest, value) = rest.div_linear(field, x);
        order += 1;
    }
    (order, value)
}

impl<F: Field> Function<F> {
    /// The order of its zero at the place, or minus that of its pole. None stands for the infinite
    /// valuation of the zero function.
    ///
    /// # Errors
    /// If the place is not on the curve, or the order is so high that finding it is beyond the
    /// [`limits`](crate::limits).
    pub fn valuation(&self, place: Place<F::Element>) -> Result<Option<i64>, Error> {
        Ok(self.lowest_terms(place)?.map(|[above, below]| above.0 - below.0))
    }

    /// The value at a place, also at infinity and where the formula reads `0 / 0`.
    ///
    /// # Errors
    /// If the place is a pole, and as for [`valuation`](Self::valuation).
    pub fn evaluate(&self, place: Place<F::Element>) -> Result<F::Element, Error> {
        let field = self.curve.field();
        match self.lowest_terms(place)? {
            Some([above, below]) if above.0 < below.0 => Err(Error::Pole),
            Some([above, below]) if above.0 == below.0 => {
                Ok(field.mul(above.1, field.invert_vartime(below.1).ok_or(Error::Pole)?))
            }
            _ => Ok(field.zero()),
        }
    }

    /// Those of the numerator and the denominator, or none for the zero function.
    fn lowest_terms(&self, place: Place<F::Element>) -> Result<Option<[Lowest<F>; 2]>, Error> {
        let (field, s) = (self.curve.field(), self.curve.degree() as i64);
        let point = self.curve.locate(place)?;
        let Some(free_of_y) = self.numerators.first() else { return Ok(None) };
        // At a totally ramified place the orders of the terms differ modulo s. So the least one is
        // the numerator's, and only the term free of y can match the denominator.
        Ok(Some(match point {
            None => {
                let pole = s * self.denominator.degree().unwrap_or(0) as i64;
                [
                    (-(self.numerator_pole() as i64), free_of_y.leading_coefficient()),
                    (-pole, field.one()),
                ]
            }
            Some((x, y)) if self.curve.ramifies(y) => {
                let term = |(y_power, a): (i64, &Poly<F>)| {
                    let (order, value) = root_order(field, a, x);
                    (s * order + y_power, value)
                };
                let present = (0..).zip(&self.numerators).filter(|(_, a)| !a.is_zero());
                let least = present.map(term).min_by_key(|&(order, _)| order);
                [least.unwrap_or_default(), term((0, &self.denominator))]
            }
            Some((x, y)) => [self.expand_numerator(x, y)?, root_order(field, &self.denominator, x)],
        }))
    }

    /// Doubles the precision until a term shows, as one must: there are only as many zeros as poles.
    fn expand_numerator(&self, x: F::Element, y: F::Element) -> Result<Lowest<F>, Error> {
        let mut ring = Truncated { field: self.curve.field(), terms: 1 };
        loop {
            let (terms, powers) = (ring.terms as u64, self.numerators.len() as u64);
            let each = terms * (powers + 4) + super::size::<F>(&self.numerators);
            self.curve.check_work("the work of the valuation", &[terms, each])?;
            let y_series = if powers > 1 {
                self.curve.y_series((x, y), ring.terms)
            } else {
                Poly::<F>::zero()
            };
            let series = ring.horner(self.numerators.iter().map(|a| ring.taylor(a, x)), &y_series);
            let mut present =
                (0..).zip(series.coefficients()).filter(|(_, c)| **c != ring.field.zero());
            if let Some((order, &coefficient)) = present.next() {
                return Ok((order, coefficient));
            }
            ring.terms *= 2;
        }
    }
}
