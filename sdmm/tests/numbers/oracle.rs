//! Exact products, sharing no code with the embedding.

use num_bigint::BigInt;
use num_traits::{Float, Signed, Zero};
use sdmm::numbers::{Entries, NumberMatrix};

/// Every float is a whole number of these: `2^-1074`.
pub(crate) const UNIT_BITS: usize = 1074;

fn float_units(value: f64) -> BigInt {
    let (mantissa, exponent, sign) = value.integer_decode();
    // Subnormals decode with a doubled mantissa, so the last shift drops only a zero.
    (BigInt::from(mantissa) << (exponent + 1075) >> 1u32) * sign
}

/// An integer entry.
pub(crate) fn integer(matrix: &NumberMatrix, row: usize, col: usize) -> BigInt {
    let index = row * matrix.cols() + col;
    match matrix.entries() {
        Entries::I64(values) => values[index].into(),
        Entries::U64(values) => values[index].into(),
        Entries::BigInt(values) => values[index].clone(),
        other => panic!("expected integers, got {other:?}"),
    }
}

/// Any entry, in units.
pub(crate) fn units(matrix: &NumberMatrix, row: usize, col: usize) -> BigInt {
    let index = row * matrix.cols() + col;
    match matrix.entries() {
        Entries::F32(values) => float_units(values[index].into()),
        Entries::F64(values) => float_units(values[index]),
        _ => integer(matrix, row, col) << UNIT_BITS,
    }
}

/// One entry of AB and the same entry of |A||B|, in squared units.
pub(crate) fn product(a: &NumberMatrix, b: &NumberMatrix, at: (usize, usize)) -> (BigInt, BigInt) {
    let (mut sum, mut absolute) = (BigInt::zero(), BigInt::zero());
    for index in 0..a.cols() {
        let term = units(a, at.0, index) * units(b, index, at.1);
        absolute += term.abs();
        sum += term;
    }
    (sum, absolute)
}

/// A number of squared units as an exact decimal, for the standard library to round.
pub(crate) fn decimal(squared_units: &BigInt) -> String {
    let places = 2 * UNIT_BITS as u32;
    format!("{}e-{places}", squared_units * BigInt::from(5).pow(places))
}
