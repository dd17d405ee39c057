//! Divisors on rational places.

use std::collections::HashMap;

use gf::Field;
use serde::{Deserialize, Serialize};

use crate::stored::Version;
use crate::{Error, FunctionField, Place};

pub(crate) type Terms<F> = Vec<(Place<<F as Field>::Element>, i64)>;

/// A formal sum of rational places of one curve, with integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Stored<F>", into = "Stored<F>", bound = "")]
pub struct Divisor<F: Field> {
    curve: FunctionField<F>,
    /// Distinct places in the order of [`Divisor::terms`], with coefficients that are not zero.
    terms: Terms<F>,
    degree: i64,
}

impl<F: Field> Divisor<F> {
    /// The sum of these multiples of places. Places may repeat.
    ///
    /// # Errors
    /// If a place is not on the curve, or a coefficient or the degree does not fit an `i64`.
    pub fn new(
        curve: &FunctionField<F>,
        terms: impl IntoIterator<Item = (Place<F::Element>, i64)>,
    ) -> Result<Self, Error> {
        let checked = |(place, n): (_, i64)| curve.locate(place).map(|_| (place, i128::from(n)));
        Self::collect(curve, terms.into_iter().map(checked).collect::<Result<Vec<_>, _>>()?)
    }

    /// For places that are known to be on the curve.
    fn collect(
        curve: &FunctionField<F>,
        terms: impl IntoIterator<Item = (Place<F::Element>, i128)>,
    ) -> Result<Self, Error> {
        let mut sums = HashMap::new();
        for (place, n) in terms {
            *sums.entry(place).or_insert(0) += n;
        }
        let narrow = |n: i128| i64::try_from(n).map_err(|_| Error::Overflow);
        let present = sums.into_iter().filter(|&(_, n)| n != 0);
        let mut terms = present
            .map(|(place, n)| Ok((place, narrow(n)?)))
            .collect::<Result<Terms<F>, Error>>()?;
        let degree = narrow(terms.iter().map(|&(_, n)| i128::from(n)).sum())?;
        terms.sort_by_cached_key(|(place, _)| {
            let point = place
                .coordinates()
                .map(|(x, y)| [x, y].map(|c| curve.field().to_biguint_vartime(c)));
            (point.is_none(), point)
        });
        Ok(Self { curve: curve.clone(), terms, degree })
    }

    /// The empty sum.
    pub fn zero(curve: &FunctionField<F>) -> Self {
        Self { curve: curve.clone(), terms: Vec::new(), degree: 0 }
    }

    /// The function field that it belongs to.
    pub fn curve(&self) -> &FunctionField<F> {
        &self.curve
    }

    /// The places whose coefficient is not zero, each with it: by `x`, then by `y`, infinity last.
    pub fn terms(&self) -> &[(Place<F::Element>, i64)] {
        &self.terms
    }

    /// The places whose coefficient is not zero.
    pub fn support(&self) -> impl ExactSizeIterator<Item = Place<F::Element>> {
        self.terms.iter().map(|&(place, _)| place)
    }

    /// The coefficient of a place.
    pub fn coefficient(&self, place: Place<F::Element>) -> i64 {
        self.terms.iter().find(|term| term.0 == place).map_or(0, |term| term.1)
    }

    /// The sum of the coefficients.
    pub fn degree(&self) -> i64 {
        self.degree
    }

    /// Whether no coefficient is negative.
    pub fn is_effective(&self) -> bool {
        self.terms.iter().all(|&(_, n)| n > 0)
    }

    fn mapped(
        &self,
        map: impl Fn(i128) -> i128,
    ) -> impl Iterator<Item = (Place<F::Element>, i128)> {
        self.terms.iter().map(move |&(place, n)| (place, map(n.into())))
    }

    fn add_multiple(&self, sign: i128, other: &Self) -> Result<Self, Error> {
        self.curve.check_same(&other.curve)?;
        Self::collect(&self.curve, self.mapped(|n| n).chain(other.mapped(|n| sign * n)))
    }

    /// `self + other`.
    ///
    /// # Errors
    /// If the curves differ, or a coefficient or the degree does not fit an `i64`.
    pub fn add(&self, other: &Self) -> Result<Self, Error> {
        self.add_multiple(1, other)
    }

    /// `self - other`.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn sub(&self, other: &Self) -> Result<Self, Error> {
        self.add_multiple(-1, other)
    }

    /// `factor * self`.
    ///
    /// # Errors
    /// If a coefficient or the degree does not fit an `i64`.
    pub fn scale(&self, factor: i64) -> Result<Self, Error> {
        Self::collect(&self.curve, self.mapped(|n| n * i128::from(factor)))
    }

    /// The effective divisors without a common place whose difference this is. For the divisor of
    /// a function they are its zero divisor and its pole divisor.
    ///
    /// # Errors
    /// If a coefficient or a degree does not fit an `i64`.
    pub fn zeros_and_poles(&self) -> Result<(Self, Self), Error> {
        let part = |sign: i128| Self::collect(&self.curve, self.mapped(|n| (sign * n).max(0)));
        Ok((part(1)?, part(-1)?))
    }
}

/// As in `P(0, 1) + 2*P(3, 4) - 3*P(inf)`.
impl<F: Field> std::fmt::Display for Divisor<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (index, &(place, n)) in self.terms.iter().enumerate() {
            let signs = if index == 0 { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(n < 0)])?;
            match n.unsigned_abs() {
                1 => write!(f, "{place}")?,
                size => write!(f, "{size}*{place}")?,
            }
        }
        if self.terms.is_empty() { f.write_str("0") } else { Ok(()) }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct Stored<F: Field> {
    version: Version,
    curve: FunctionField<F>,
    terms: Terms<F>,
}

impl<F: Field> From<Divisor<F>> for Stored<F> {
    fn from(Divisor { curve, terms, .. }: Divisor<F>) -> Self {
        Self { version: Version, curve, terms }
    }
}

impl<F: Field> TryFrom<Stored<F>> for Divisor<F> {
    type Error = Error;

    fn try_from(stored: Stored<F>) -> Result<Self, Error> {
        Self::new(&stored.curve, stored.terms)
    }
}
