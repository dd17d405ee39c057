//! Power series at an affine place.
//!
//! The local parameter `t` is `x - x(P)`, except at a ramified place, where it is `y`. A series is
//! a polynomial in `t` that is right below a given number of terms.

use gf::{Field, Matrix, Polynomial};

use crate::{Error, FunctionField, Place, limits};

type Series<F> = Polynomial<<F as Field>::Element>;

/// Arithmetic modulo `t^terms`.
pub(crate) struct Truncated<'a, F> {
    pub(crate) field: &'a F,
    pub(crate) terms: usize,
}

impl<F: Field> Truncated<'_, F> {
    pub(crate) fn mul(&self, a: &Series<F>, b: &Series<F>) -> Series<F> {
        Polynomial::new(
            a.mul(self.field, b).coefficients().iter().take(self.terms).copied().collect(),
        )
    }

    /// `factor * base^exponent`.
    fn mul_power(&self, mut factor: Series<F>, base: &Series<F>, mut exponent: u64) -> Series<F> {
        let mut square = base.clone();
        while exponent > 0 {
            if exponent & 1 == 1 {
                factor = self.mul(&factor, &square);
            }
            exponent >>= 1;
            if exponent > 0 {
                square = self.mul(&square, &square);
            }
        }
        factor
    }

    /// `polynomial(x + t)`.
    pub(crate) fn taylor(&self, polynomial: &Series<F>, x: F::Element) -> Series<F> {
        let mut rest = polynomial.clone();
        let next = |_| {
            let value;
            (rest, value) = rest.div_linear(self.field, x);
            value
        };
        Polynomial::new((0..self.terms.min(polynomial.coefficients().len())).map(next).collect())
    }

    /// `c[0] + c[1] * at + c[2] * at^2 + ...`
    pub(crate) fn horner(
        &self,
        c: impl DoubleEndedIterator<Item = Series<F>>,
        at: &Series<F>,
    ) -> Series<F> {
        c.rev().fold(Polynomial::zero(), |high, low| self.mul(&high, at).add(self.field, &low))
    }
}

impl<F: Field> FunctionField<F> {
    /// Whether an affine place with this `y` is ramified, which it then is totally.
    pub(crate) fn ramifies(&self, y: F::Element) -> bool {
        self.degree() > 1 && y == self.field().zero()
    }

    /// `y` as a series in `x - x(P)` at an unramified place.
    pub(crate) fn y_series(&self, (x, y): (F::Element, F::Element), terms: usize) -> Series<F> {
        let (field, s) = (self.field(), self.degree() as u64);
        let ring = Truncated { field, terms };
        let f = ring.taylor(self.polynomial(), x);
        if s == 1 {
            return f;
        }
        // Newton's iteration for 1 / y = f^(-1/s) doubles the right terms and divides only by s.
        let invert = |a| field.invert_vartime(a).unwrap_or_default();
        let (one, share) = (Polynomial::constant(field.one()), invert(field.reduce_u64(s)));
        let (mut reciprocal, mut right) = (Polynomial::constant(invert(y)), 1);
        while right < terms {
            right = terms.min(2 * right);
            let ring = Truncated { field, terms: right };
            let defect = one.sub(field, &ring.mul_power(f.clone(), &reciprocal, s));
            reciprocal = reciprocal.add(field, &ring.mul(&reciprocal, &defect).scale(field, share));
        }
        ring.mul_power(f, &reciprocal, s - 1)
    }

    /// `x` as a series in `y` at a ramified place.
    fn x_series(&self, x: F::Element, terms: usize) -> Series<F> {
        let (field, s) = (self.field(), self.degree());
        let ring = Truncated { field, terms: terms.div_ceil(s).max(2) };
        let f = ring.taylor(self.polynomial(), x);
        // f is square-free, so its slope at a root is not zero.
        let step = field.invert_vartime(f.coefficient(1)).unwrap_or_default();
        let target = Polynomial::from_integers(field, &[0, 1]);
        // Solves f(x + offset) = y^s for a series in y^s, one more term each round.
        let mut offset = Polynomial::zero();
        for terms in 2..=ring.terms {
            let constants = f.coefficients().iter().take(terms).map(|&c| Polynomial::constant(c));
            let reached = Truncated { field, terms }.horner(constants, &offset);
            offset = offset.add(field, &target.sub(field, &reached).scale(field, step));
        }
        let in_powers = offset.add(field, &Polynomial::constant(x));
        let spread = |n: usize| {
            if n.is_multiple_of(s) { in_powers.coefficient(n / s) } else { field.zero() }
        };
        Polynomial::new((0..terms).map(spread).collect())
    }

    /// The first coefficients of monomials as power series at an affine place: a row for each pole
    /// number, and a column for each power of the local parameter.
    ///
    /// The local parameter is `x - x(P)`, except at a ramified place, where it is `y`.
    ///
    /// # Errors
    /// If a pole number is a gap, the place is at infinity or not on the curve, or the request is
    /// beyond the [`limits`].
    pub fn expand_monomials(
        &self,
        pole_numbers: &[u64],
        place: Place<F::Element>,
        terms: usize,
    ) -> Result<Matrix<F::Element>, Error> {
        let (count, width) = (pole_numbers.len() as u64, terms as u64);
        limits::check("the number of terms", &[width], limits::TERMS)?;
        limits::check("the number of coefficients", &[count, width], limits::ENTRIES)?;
        self.check_work("the work of the expansion", &[count, width, width])?;
        let (x, y) = self.locate(place)?.ok_or(Error::InfinitePlace)?;
        let field = self.field();
        let (x_series, y_series) = if self.ramifies(y) {
            (self.x_series(x, terms), Polynomial::from_integers(field, &[0, 1]))
        } else {
            (Polynomial::new(vec![x, field.one()]), self.y_series((x, y), terms))
        };
        let ring = Truncated { field, terms };
        let mut expansions = Matrix::zeros(pole_numbers.len(), terms);
        let mut y_part = Polynomial::constant(field.one());
        let (mut current, mut x_power, mut y_power) = (y_part.clone(), 0, 0);
        for (row, monomial) in self.monomials_in_steps(pole_numbers)? {
            if monomial.y_power() > y_power {
                y_part = ring.mul_power(y_part, &y_series, monomial.y_power() - y_power);
                (current, x_power) = (y_part.clone(), 0);
            }
            current = ring.mul_power(current, &x_series, monomial.x_power() - x_power);
            (x_power, y_power) = (monomial.x_power(), monomial.y_power());
            expansions
                .row_mut(row)
                .iter_mut()
                .zip(current.coefficients())
                .for_each(|(to, &c)| *to = c);
        }
        Ok(expansions)
    }
}
