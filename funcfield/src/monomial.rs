//! The function of each pole number, and its values.

use gf::{Field, Matrix};
use serde::{Deserialize, Serialize};

use crate::{Error, FunctionField, Place, limits};

/// The exponents of `x^i * y^j`. With `j < s` there is one such function for each pole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Monomial {
    x_power: u64,
    y_power: u64,
}

impl Monomial {
    /// The exponent of `x`.
    pub fn x_power(&self) -> u64 {
        self.x_power
    }

    /// The exponent of `y`.
    pub fn y_power(&self) -> u64 {
        self.y_power
    }
}

/// As in `1`, `x` or `x^3*y^2`.
impl std::fmt::Display for Monomial {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let factor = |(name, power): (&str, u64)| match power {
            0 => None,
            1 => Some(name.to_owned()),
            _ => Some(format!("{name}^{power}")),
        };
        let powers = [("x", self.x_power), ("y", self.y_power)];
        let factors: Vec<_> = powers.into_iter().filter_map(factor).collect();
        if factors.is_empty() { f.write_str("1") } else { f.write_str(&factors.join("*")) }
    }
}

impl<F: Field> FunctionField<F> {
    /// The monomial whose only pole is at infinity and has this order, or none for a gap.
    pub fn monomial(&self, pole_number: u64) -> Option<Monomial> {
        let ((s, e), y_power) = (self.pole_numbers(), self.y_power(pole_number));
        Some(Monomial { x_power: pole_number.checked_sub(y_power * e)? / s, y_power })
    }

    /// The values of monomials: a row for each pole number, and a column for each place.
    ///
    /// Takes about one product for each entry.
    ///
    /// # Errors
    /// If a pole number is a gap, a place is at infinity or not on the curve, or the matrix would
    /// have more than [`limits::ENTRIES`].
    pub fn evaluate_monomials(
        &self,
        pole_numbers: &[u64],
        places: &[Place<F::Element>],
    ) -> Result<Matrix<F::Element>, Error> {
        let shape = [pole_numbers.len() as u64, places.len() as u64];
        limits::check("the number of values", &shape, limits::ENTRIES)?;
        let affine = |&place| self.locate(place)?.ok_or(Error::InfinitePlace);
        let (xs, ys): (Vec<_>, Vec<_>) = places.iter().map(affine).collect::<Result<_, _>>()?;
        let field = self.field();
        let raise = |values: &mut [F::Element], bases: &[F::Element], exponent: u64| {
            let pairs = values.iter_mut().zip(bases);
            match exponent {
                0 => {}
                1 => pairs.for_each(|(v, &base)| *v = field.mul(*v, base)),
                _ => pairs.for_each(|(v, &base)| {
                    *v = field.mul(*v, field.pow_vartime(base, &[exponent]))
                }),
            }
        };
        let mut values = Matrix::zeros(pole_numbers.len(), places.len());
        let mut y_part = vec![field.one(); places.len()];
        let (mut current, mut reached) = (y_part.clone(), Monomial { x_power: 0, y_power: 0 });
        for (row, monomial) in self.monomials_in_steps(pole_numbers)? {
            if monomial.y_power > reached.y_power {
                raise(&mut y_part, &ys, monomial.y_power - reached.y_power);
                current.copy_from_slice(&y_part);
                reached.x_power = 0;
            }
            raise(&mut current, &xs, monomial.x_power - reached.x_power);
            values.row_mut(row).copy_from_slice(&current);
            reached = monomial;
        }
        Ok(values)
    }

    /// Each monomial with its index, by `y` and then `x`, so that it follows from the one before.
    pub(crate) fn monomials_in_steps(
        &self,
        pole_numbers: &[u64],
    ) -> Result<Vec<(usize, Monomial)>, Error> {
        let indexed =
            |(index, &n): (usize, &u64)| Ok((index, self.monomial(n).ok_or(Error::Gap(n))?));
        let mut steps =
            pole_numbers.iter().enumerate().map(indexed).collect::<Result<Vec<_>, Error>>()?;
        steps.sort_unstable_by_key(|(_, monomial)| (monomial.y_power, monomial.x_power));
        Ok(steps)
    }
}
