//! Why numbers were refused.

use super::MAX_ENTRIES;
use super::options::{MAX_PRECISION, MAX_VALUE_BITS};
use crate::Operand;

/// Why numbers could not be embedded or recovered.
///
/// The fields count rows and columns from 0, and the messages from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The entries do not fill the shape.
    #[error("{found} entries do not make a {rows}x{cols} matrix; give one for each position")]
    #[non_exhaustive]
    EntryCount {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        cols: usize,
        /// The entries given.
        found: usize,
    },
    /// An operand or the product has too many entries.
    #[error(
        "a {rows}x{cols} matrix is past the limit of {MAX_ENTRIES} entries; multiply it in parts"
    )]
    #[non_exhaustive]
    TooLarge {
        /// Its rows.
        rows: usize,
        /// Its columns.
        cols: usize,
    },
    /// The values need more primes than a job of this shape may have.
    #[error(
        "values this wide need {primes} primes, and the limit for matrices of this size is {limit}; multiply them in parts, or use --prime or --precision"
    )]
    #[non_exhaustive]
    TooManyPrimes {
        /// The primes needed.
        primes: usize,
        /// The most allowed.
        limit: usize,
    },
    /// Too few word-size primes have the roots of unity that the scheme needs.
    #[error("too few primes below 2^50 have roots of unity of order {0}; choose another scheme")]
    RootOrder(u64),
    /// An entry is NaN or infinite.
    #[error("{operand} holds {value} at row {}, column {}; replace it with a finite number", row + 1, col + 1)]
    #[non_exhaustive]
    NotFinite {
        /// Which matrix.
        operand: Operand,
        /// The entry's row.
        row: usize,
        /// The entry's column.
        col: usize,
        /// `NaN`, `inf` or `-inf`.
        value: String,
    },
    /// An entry is wider than was declared.
    #[error("{operand} holds a value of {bits} bits at row {}, column {}, beyond --value-bits {declared}; declare at least {bits}", row + 1, col + 1)]
    #[non_exhaustive]
    BeyondValueBits {
        /// Which matrix.
        operand: Operand,
        /// The entry's row.
        row: usize,
        /// The entry's column.
        col: usize,
        /// The bits of its magnitude.
        bits: u64,
        /// The declared width.
        declared: u32,
    },
    /// An option for integers was given with floats.
    #[error(
        "{option} needs integers, but {operand} holds floats; leave {option} out, or save {operand} as integers"
    )]
    #[non_exhaustive]
    NeedsIntegers {
        /// The option's flag.
        option: &'static str,
        /// The matrix of floats.
        operand: Operand,
    },
    /// Two options exclude each other.
    #[error("{0} and {1} do not go together; leave one out")]
    Contradictory(&'static str, &'static str),
    /// The precision is neither a word that names one nor a number of bits in range.
    #[error("the precision must be `exact`, `auto` or from 1 to {MAX_PRECISION} bits")]
    Precision,
    /// The declared width is out of range.
    #[error("--value-bits must be from 1 to {MAX_VALUE_BITS}")]
    ValueBits,
    /// The text is not a modulus.
    #[error("the modulus {0}; write a prime such as 65521, 0xfff1, 2^61-1 or 2^64-2^32+1")]
    ModulusSyntax(&'static str),
    /// The modulus gives no field.
    #[error(transparent)]
    Field(#[from] gf::Error),
    /// An entry of the product is too large for its type.
    #[error("the product overflows {format} at row {}, column {}; scale the inputs down", row + 1, col + 1)]
    #[non_exhaustive]
    Overflow {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        col: usize,
        /// `float32` or `float64`.
        format: &'static str,
    },
    /// The decoded residues are not those of this job's product.
    #[error("the decoded residues do not belong to this job; run it again from the start")]
    ForeignResidues,
}
