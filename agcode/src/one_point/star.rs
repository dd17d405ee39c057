//! Star products from pole numbers.
//!
//! The product of two monomials is the monomial `m` of the sum of their pole numbers, unless their
//! powers of `y` add up to `s` or more. Then it *spills*: it is `f(x)` times a lower monomial, and
//! has terms below `m`. Either way the sum and the fact of spilling determine it.

use std::collections::BTreeSet;

use gf::{Field, Matrix, linalg};

use super::OnePointCode;
use crate::{Error, LinearCode, limits};

/// The distinct products of two codes' monomials, each list ascending.
struct Products {
    /// The pole numbers of those that are monomials.
    plain: Vec<u64>,
    /// For each of the others, the pole number of the monomial that multiplies `f(x)`.
    spilled: Vec<u64>,
}

impl<F: Field> OnePointCode<F> {
    /// The span of the position-wise products of a codeword of each.
    ///
    /// Only the distinct products of monomials are evaluated: at most two for each sum of pole
    /// numbers.
    ///
    /// # Errors
    /// If the curves or the places differ, or the product is beyond the [`limits`].
    pub fn star_product(&self, other: &Self) -> Result<LinearCode<F>, Error> {
        let products = self.products(other)?;
        if let Some(pole_numbers) = self.monomial_span(&products)? {
            return Ok(Self::subcode(&self.curve, &self.places, &pole_numbers)?.linear);
        }
        let (field, all) = (self.curve.field(), [&products.plain[..], &products.spilled].concat());
        limits::check_elimination(all.len(), self.length())?;
        let mut values = self.curve.evaluate_monomials(&all, &self.places)?;
        let xs = self.places.iter().filter_map(|place| place.x());
        let factors: Vec<_> = xs.map(|x| self.curve.polynomial().evaluate(field, x)).collect();
        for row in products.plain.len()..all.len() {
            for (value, &factor) in values.row_mut(row).iter_mut().zip(&factors) {
                *value = field.mul(*value, factor);
            }
        }
        LinearCode::new(field, values)
    }

    /// The [star product](Self::star_product) as a subcode by pole numbers, which can be decoded.
    ///
    /// None if monomials do not span the products of the two codes' functions. That takes powers
    /// of `y` in both codes: on an elliptic curve, `y * y = x^3 + a*x + b` alone is no monomial.
    ///
    /// # Errors
    /// If the curves or the places differ, or the product is beyond the [`limits`].
    pub fn star_subcode(&self, other: &Self) -> Result<Option<Self>, Error> {
        let span = self.monomial_span(&self.products(other)?)?;
        span.map(|pole_numbers| Self::subcode(&self.curve, &self.places, &pole_numbers)).transpose()
    }

    fn products(&self, other: &Self) -> Result<Products, Error> {
        if self.curve != other.curve || self.places != other.places {
            return Err(Error::DifferentCodes);
        }
        let pairs = [self.pole_numbers.len(), other.pole_numbers.len()];
        limits::check("the number of products", &pairs, limits::WORK)?;
        let with_y_powers = |code: &Self| -> Vec<_> {
            let pair = |&n: &u64| Some((n as usize, code.curve.monomial(n)?.y_power() as usize));
            code.pole_numbers.iter().filter_map(pair).collect()
        };
        let (left, right) = (with_y_powers(self), with_y_powers(other));
        let top = left.last().zip(right.last()).map_or(0, |(a, b)| a.0 + b.0);
        let s = self.curve.degree();
        let mut seen = vec![[false; 2]; top + 1];
        for &(a, a_power) in &left {
            for &(b, b_power) in &right {
                seen[a + b][usize::from(a_power + b_power >= s)] = true;
            }
        }
        let sums = |kind: usize| seen.iter().zip(0u64..).filter(move |(seen, _)| seen[kind]);
        let pole_of_f = (s * self.curve.polynomial().degree().unwrap_or(0)) as u64;
        Ok(Products {
            plain: sums(0).map(|(_, sum)| sum).collect(),
            spilled: sums(1).map(|(_, sum)| sum - pole_of_f).collect(),
        })
    }

    /// The pole numbers of the monomials that span the products, if any do.
    fn monomial_span(
        &self,
        Products { plain, spilled }: &Products,
    ) -> Result<Option<Vec<u64>>, Error> {
        let (field, f) = (self.curve.field(), self.curve.polynomial());
        let s = self.curve.degree() as u64;
        let terms = (0..).step_by(s as usize).zip(f.coefficients());
        let offsets: Vec<u64> =
            terms.filter(|(_, c)| **c != field.zero()).map(|(n, _)| n).collect();
        limits::check(
            "the number of spilled terms",
            &[16, spilled.len(), offsets.len()],
            limits::WORK,
        )?;
        // Modulo the plain products, the spilled ones must span every monomial that they involve.
        let mut extra = BTreeSet::new();
        for base in spilled {
            extra.extend(
                offsets.iter().map(|n| base + n).filter(|n| plain.binary_search(n).is_err()),
            );
            if extra.len() > spilled.len() {
                return Ok(None);
            }
        }
        let extra = Vec::from_iter(extra);
        let highest = offsets.last().copied().unwrap_or(0);
        let leads = |n: &u64| {
            n.checked_sub(highest).is_some_and(|base| spilled.binary_search(&base).is_ok())
        };
        // If each of them leads a product, the system is triangular and needs no elimination.
        if !extra.iter().all(leads) {
            limits::check_elimination(spilled.len(), extra.len())?;
            let entry = |i: usize, j: usize| match extra[j].checked_sub(spilled[i]) {
                Some(offset) if offset % s == 0 => f.coefficient((offset / s) as usize),
                _ => field.zero(),
            };
            let system = Matrix::from_fn(spilled.len(), extra.len(), entry);
            if linalg::rank_vartime(field, system.view()) < extra.len() {
                return Ok(None);
            }
        }
        Ok(Some([&plain[..], &extra].concat()))
    }
}
