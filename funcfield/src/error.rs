//! The crate's error type.

/// Why a curve, place, function, divisor or semigroup was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The generators leave infinitely many gaps.
    #[error(
        "the generators have greatest common divisor {0}, not 1; add one that is coprime to it"
    )]
    NotNumerical(u64),
    /// The characteristic divides `s`, or `s` is zero.
    #[error(
        "s = {0} in y^s = f(x) is a multiple of the modulus; choose another s or another characteristic"
    )]
    WildExtension(usize),
    /// `f` is constant.
    #[error("f in y^s = f(x) is constant; give a polynomial of degree 1 or more")]
    ConstantPolynomial,
    /// `s` and the degree of `f` have a common factor.
    #[error(
        "s = {extension} and deg f = {polynomial} have a common factor; choose coprime degrees"
    )]
    #[non_exhaustive]
    NotCoprime {
        /// `s`.
        extension: usize,
        /// The degree of `f`.
        polynomial: usize,
    },
    /// `f` has a repeated factor, so the curve is singular.
    #[error("f has a repeated factor, so y^s = f(x) is singular; choose a square-free f")]
    NotSquareFree,
    /// The degree of `f` does not give a hyperelliptic curve with one place at infinity.
    #[error(
        "deg f = {0} does not give a hyperelliptic curve here; choose an odd degree of 5 or more"
    )]
    NotHyperelliptic(usize),
    /// An element's number is the field's size or more.
    #[error(
        "an element is not below the modulus, or the size of an extension field; make elements with the curve's own field"
    )]
    NotInField,
    /// The coordinates do not satisfy the curve's equation.
    #[error("the point is not on the curve; take places from `places_above` or `sample_places`")]
    NotOnCurve,
    /// The place at infinity was given where values are wanted.
    #[error("monomials have their pole at infinity; give affine places only")]
    InfinitePlace,
    /// The field has too few rational places.
    #[error(
        "{wanted} places with distinct x are wanted and the curve has {found}; choose a larger field"
    )]
    #[non_exhaustive]
    TooFewPlaces {
        /// How many were asked for.
        wanted: usize,
        /// How many there are.
        found: usize,
    },
    /// No function has a pole of this order at infinity and none elsewhere.
    #[error("{0} is a gap of the Weierstrass semigroup; choose a pole number")]
    Gap(u64),
    /// The operands belong to different function fields.
    #[error("the operands belong to different function fields; make both from one")]
    DifferentCurves,
    /// The zero function was inverted, or its divisor was asked for.
    #[error("the zero function has no inverse and no divisor; test with `is_zero` first")]
    ZeroFunction,
    /// The function was evaluated at one of its poles.
    #[error("the function has a pole at this place; ask for its valuation instead")]
    Pole,
    /// A zero or pole of the function is not a rational place. Nothing returns it, since a divisor
    /// holds places of any degree.
    #[error("the function has a zero or pole of degree above 1; ask for single valuations instead")]
    HigherDegreePlace,
    /// A divisor's coefficient or degree does not fit an `i64`.
    #[error("a divisor's coefficient or degree does not fit 64 bits; use smaller coefficients")]
    Overflow,
    /// The request is beyond one of the [`limits`](crate::limits).
    #[error("{what} would be {size}, above the limit of {limit}; choose smaller parameters")]
    #[non_exhaustive]
    TooLarge {
        /// What was measured.
        what: &'static str,
        /// Its size, or `u64::MAX` if that is less.
        size: u64,
        /// The greatest size allowed.
        limit: u64,
    },
    /// The stored value has a format that this release does not know.
    #[error("the stored format has version {0}, which this release cannot read; upgrade it")]
    Version(u32),
    /// The field, which this names, has no Hermitian curve.
    #[error("the size of {0} is not a square; choose an extension field of even degree")]
    NotSquareOrder(String),
    /// The polynomial in `x` names no place of the line.
    #[error("the polynomial is not monic and irreducible; give a factor from `factor_vartime`")]
    NotIrreducible,
}
