//! Divisors.

mod riemann_roch;
mod stored;
mod sum;

use gf::Field;

use crate::{Error, FunctionField, HigherPlace, Place};
pub(crate) use sum::Sum;

type Terms<F> = Vec<(Place<<F as Field>::Element>, i64)>;
type HigherTerms<F> = Vec<(HigherPlace<<F as Field>::Element>, i64)>;

/// A formal sum of places of one curve, with integer coefficients.
///
/// Its rational places are in [`terms`](Self::terms), and the others in
/// [`higher_terms`](Self::higher_terms).
///
/// ```
/// use funcfield::gf::{Field, WordField};
/// use funcfield::{Divisor, FunctionField};
///
/// let field = WordField::new(5)?;
/// let curve = FunctionField::elliptic(&field, field.zero(), field.one())?;
/// let of_y = curve.y().divisor()?;
/// assert_eq!(of_y.to_string(), "P(4, 0) + P(x^2 + 4*x + 1, y) - 3*P(inf)");
///
/// let point = Divisor::new(&curve, [(curve.place(field.zero(), field.one())?, 1)])?;
/// let basis = (2 * &point).result()?.riemann_roch_basis()?;
/// assert_eq!(basis.iter().map(ToString::to_string).collect::<Vec<_>>(), ["(y + 1) / x^2", "1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Divisor<F: Field> {
    curve: FunctionField<F>,
    /// Distinct places in the order of [`Divisor::terms`], with coefficients that are not zero.
    terms: Terms<F>,
    /// Likewise.
    higher: HigherTerms<F>,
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
        Self::with_higher_places(curve, terms, [])
    }

    /// The sum of these multiples of rational places and of places of higher degree.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if checking a place is beyond the [`limits`](crate::limits).
    pub fn with_higher_places(
        curve: &FunctionField<F>,
        terms: impl IntoIterator<Item = (Place<F::Element>, i64)>,
        higher: impl IntoIterator<Item = (HigherPlace<F::Element>, i64)>,
    ) -> Result<Self, Error> {
        let mut sum = Sum::new(curve);
        for (place, n) in terms {
            curve.locate(place)?;
            sum.add(place, n.into());
        }
        for (place, n) in higher {
            curve.check_higher(&place)?;
            sum.add_higher(place, n.into());
        }
        sum.finish()
    }

    /// The empty sum.
    pub fn zero(curve: &FunctionField<F>) -> Self {
        Self { curve: curve.clone(), terms: Vec::new(), higher: Vec::new(), degree: 0 }
    }

    /// `multiple * P(inf)`.
    pub fn at_infinity(curve: &FunctionField<F>, multiple: i64) -> Self {
        let terms = Vec::from_iter((multiple != 0).then_some((Place::INFINITY, multiple)));
        Self { terms, degree: multiple, ..Self::zero(curve) }
    }

    /// The function field that it belongs to.
    pub fn curve(&self) -> &FunctionField<F> {
        &self.curve
    }

    /// The rational places whose coefficient is not zero, each with it: by `x`, then by `y`, infinity last.
    pub fn terms(&self) -> &[(Place<F::Element>, i64)] {
        &self.terms
    }

    /// The other places whose coefficient is not zero, each with it, by ascending degree.
    pub fn higher_terms(&self) -> &[(HigherPlace<F::Element>, i64)] {
        &self.higher
    }

    /// The rational places whose coefficient is not zero.
    pub fn support(&self) -> impl ExactSizeIterator<Item = Place<F::Element>> {
        self.terms.iter().map(|&(place, _)| place)
    }

    /// The coefficient of a place.
    pub fn coefficient(&self, place: Place<F::Element>) -> i64 {
        self.terms.iter().find(|term| term.0 == place).map_or(0, |term| term.1)
    }

    /// The sum of the coefficients, each times the degree of its place.
    pub fn degree(&self) -> i64 {
        self.degree
    }

    /// Whether no coefficient is negative.
    pub fn is_effective(&self) -> bool {
        self.terms.iter().all(|term| term.1 > 0) && self.higher.iter().all(|term| term.1 > 0)
    }

    fn mapped(&self, map: impl Fn(i128) -> i128) -> Sum<'_, F> {
        Sum::new(&self.curve).and(self, map)
    }

    fn add_multiple(&self, sign: i128, other: &Self) -> Result<Self, Error> {
        self.curve.check_same(&other.curve)?;
        self.mapped(|n| n).and(other, |n| sign * n).finish()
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
        self.mapped(|n| n * i128::from(factor)).finish()
    }

    /// The effective divisors without a common place whose difference this is. For the divisor of
    /// a function they are its zero divisor and its pole divisor.
    ///
    /// # Errors
    /// If a coefficient or a degree does not fit an `i64`.
    pub fn zeros_and_poles(&self) -> Result<(Self, Self), Error> {
        let part = |sign: i128| self.mapped(|n| (sign * n).max(0)).finish();
        Ok((part(1)?, part(-1)?))
    }
}

/// As in `P(0, 1) + 2*P(x^2 + 1, y + 3) - 3*P(inf)`.
impl<F: Field> std::fmt::Display for Divisor<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let named = |(place, n): &(Place<_>, i64)| (place.to_string(), *n);
        let (affine, infinity) =
            self.terms.split_at(self.terms.partition_point(|term| term.0 != Place::INFINITY));
        let higher = self.higher.iter().map(|(place, n)| (place.to_string(), *n));
        let terms = affine.iter().map(named).chain(higher).chain(infinity.iter().map(named));
        for (index, (place, n)) in terms.enumerate() {
            let signs = if index == 0 { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(n < 0)])?;
            match n.unsigned_abs() {
                1 => write!(f, "{place}")?,
                size => write!(f, "{size}*{place}")?,
            }
        }
        if self.terms.is_empty() && self.higher.is_empty() { f.write_str("0") } else { Ok(()) }
    }
}
