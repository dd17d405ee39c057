//! From the product's residues back to numbers.

use std::sync::Arc;

use bytemuck::cast_slice;
use num_bigint::{BigInt, BigUint, Sign};
use serde::{Deserialize, Serialize};

use super::accuracy::Promise;
use super::crt::Crt;
use super::digits::Digits;
use super::record::Record;
use super::rounding::FloatFormat;
use super::{Accuracy, Entries, NumberError, NumberMatrix};
use crate::protocol::ClientError;
use crate::residues::{NARROW, Residues, WORD};
use crate::{Error, memory};

/// What is known of a product's entries before the work is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultKind {
    /// Integers or residues, which will come in the narrowest type that holds them all.
    Integers,
    /// Integers or residues of which some are known to need [`Entries::BigInt`].
    BigIntegers,
    /// Floats.
    Floats,
}

/// All that the client keeps of the embedding. It is secret, since the scales describe the data.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Record", into = "Record")]
pub(crate) struct Recovery {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(super) primes: Vec<BigUint>,
    pub(super) promise: Promise,
    /// No entry of the integer product exceeds `2^bits`.
    pub(super) bits: u64,
    pub(super) known_wide: bool,
    /// For floats, the powers of two that multiply each row and each column. A side that was not
    /// scaled may have none.
    pub(super) exponents: [Arc<[i32]>; 2],
    /// Present if each column of B was cut into several.
    pub(super) digits: Option<Digits>,
}

impl Recovery {
    /// For exact integers, with no primes yet.
    pub(super) fn new(rows: usize, cols: usize) -> Self {
        let (primes, bits, known_wide, exponents, digits) = Default::default();
        Self { rows, cols, primes, promise: Promise::Integers, bits, known_wide, exponents, digits }
    }

    pub(crate) fn primes(&self) -> &[BigUint] {
        &self.primes
    }

    pub(crate) fn accuracy(&self) -> Accuracy {
        Accuracy(self.promise)
    }

    pub(crate) fn kind(&self) -> ResultKind {
        match self.promise.format() {
            Some(_) => ResultKind::Floats,
            None if self.known_wide => ResultKind::BigIntegers,
            None => ResultKind::Integers,
        }
    }

    /// The product, from its residues modulo each prime, which have `width` bytes each.
    pub(crate) fn finish(
        &self,
        residues: Vec<Residues>,
        width: usize,
    ) -> Result<NumberMatrix, Error> {
        let len = self.rows * self.cols * self.digits.map_or(1, |digits| digits.count);
        if residues.len() != self.primes.len()
            || residues.iter().any(|residues| residues.len() != len * width)
            || (width > WORD && self.promise != Promise::Residues)
        {
            return Err(NumberError::ForeignResidues.into());
        }
        let entries = match (self.promise, &self.primes[..], self.digits) {
            (Promise::Residues, ..) if width > WORD => {
                narrow_limbs(residues[0].words(), width / WORD)?
            }
            (Promise::Residues, ..) => narrow_words(into_words(residues, width)?.swap_remove(0)),
            (Promise::Integers, [prime], None) => centre(residues, width, prime, self.bits)?.into(),
            _ => {
                let words = into_words(residues, width)?;
                self.reconstruct(&Vec::from_iter(words.iter().map(Vec::as_slice)))?
            }
        };
        Ok(NumberMatrix::new(self.rows, self.cols, entries)?)
    }

    fn reconstruct(&self, residues: &[&[u64]]) -> Result<Entries, Error> {
        let crt = Crt::new(&self.primes).ok_or(NumberError::ForeignResidues)?;
        let values = Lifting { crt, residues, digits: self.digits, len: self.rows * self.cols };
        let Some(format) = self.promise.format() else { return values.integers(self.bits) };
        if format == FloatFormat::Float32 {
            let single = |bits| f32::from_bits(bits as u32);
            let (values, underflowed) = self.floats(&values, format, single)?;
            // Underflow in float32 would break a bound whose absolute term is float64's.
            if !underflowed || self.promise == Promise::Rounded(format) {
                return Ok(values.into());
            }
        }
        Ok(self.floats(&values, FloatFormat::Float64, f64::from_bits)?.0.into())
    }

    /// The rounded entries, and whether any lost bits to underflow.
    fn floats<T: Copy + Default>(
        &self,
        integers: &Lifting<'_>,
        format: FloatFormat,
        from_bits: impl Fn(u64) -> T,
    ) -> Result<(Vec<T>, bool), Error> {
        let exponent =
            |side: usize, at: usize| self.exponents[side].get(at).map_or(0, |&e| e.into());
        let mut values = memory::zeros(integers.len).map_err(ClientError::from)?;
        let (mut row, mut col, mut underflowed) = (0, 0, false);
        integers.each(
            #[inline(always)]
            |negative, magnitude| {
                let exponent: i64 = exponent(0, row) + exponent(1, col);
                let Some(rounded) = format.round(negative, magnitude, exponent) else {
                    return Err(NumberError::Overflow { row, col, format: format.name() });
                };
                underflowed |= rounded.tiny & rounded.inexact;
                values[row * self.cols + col] = from_bits(rounded.bits);
                (row, col) = if col + 1 == self.cols { (row + 1, 0) } else { (row, col + 1) };
                Ok(())
            },
        )?;
        Ok((values, underflowed))
    }
}

impl std::fmt::Debug for Recovery {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recovery").field("primes", &self.primes()).finish_non_exhaustive()
    }
}

/// The residues as words, which take over their memory where they can.
fn into_words(residues: Vec<Residues>, width: usize) -> Result<Vec<Vec<u64>>, ClientError> {
    residues.into_iter().map(|run| Ok(run.resized(width, WORD)?.into_words())).collect()
}

/// The integers nearest zero with these residues, of which there is one run.
fn centre(
    mut residues: Vec<Residues>,
    width: usize,
    prime: &BigUint,
    bits: u64,
) -> Result<Vec<i64>, Error> {
    let prime = i64::try_from(prime).map_err(|_| NumberError::ForeignResidues)?;
    let (residues, mut sizes) = (residues.swap_remove(0), 0);
    let values = if width == NARROW {
        let (prime, residues) = (prime as i32, cast_slice::<u8, i32>(&residues));
        memory::check(residues.len(), WORD).map_err(ClientError::from)?;
        let mut narrow_sizes = 0;
        let signed = |&residue: &i32| {
            let value = residue - (prime & (prime / 2 - residue) >> 31);
            narrow_sizes |= value.unsigned_abs();
            i64::from(value)
        };
        let values = residues.iter().map(signed).collect();
        sizes = narrow_sizes.into();
        values
    } else {
        let signed = |word: u64| {
            let value = word as i64 - (prime & (prime / 2 - word as i64) >> 63);
            sizes |= value.unsigned_abs();
            value
        };
        residues.into_words().into_iter().map(signed).collect()
    };
    if sizes >> bits == 0 { Ok(values) } else { Err(NumberError::ForeignResidues.into()) }
}

/// The product's integers, still as residues.
struct Lifting<'a> {
    crt: Crt,
    residues: &'a [&'a [u64]],
    digits: Option<Digits>,
    len: usize,
}

impl Lifting<'_> {
    /// Calls `each(negative, magnitude)` on every entry in turn.
    #[inline(always)]
    fn each(
        &self,
        each: impl FnMut(bool, &[u64]) -> Result<(), NumberError>,
    ) -> Result<(), NumberError> {
        match self.digits {
            None => self.crt.lift(self.residues, each),
            Some(digits) => digits.join(&self.crt, self.residues, each),
        }
    }

    fn integers(&self, bits: u64) -> Result<Entries, Error> {
        let mut small = memory::zeros::<i64>(self.len).map_err(ClientError::from)?;
        let (mut big, mut shortage) = (Vec::new(), Ok(()));
        small.clear();
        let lifted = self.each(
            #[inline(always)]
            |negative, magnitude| {
                let fits = magnitude[1..].iter().all(|&limb| limb == 0)
                    && magnitude[0] <= i64::MAX as u64 + u64::from(negative);
                if fits && big.is_empty() {
                    let size = magnitude[0] as i64;
                    small.push(std::hint::select_unpredictable(
                        negative,
                        size.wrapping_neg(),
                        size,
                    ));
                    return Ok(());
                }
                if big.is_empty() {
                    shortage = check_memory_for_big(self.len, bits);
                    shortage.clone().or(Err(NumberError::ForeignResidues))?;
                    big.reserve_exact(self.len);
                    big.extend(std::mem::take(&mut small).into_iter().map(BigInt::from));
                }
                big.push(big_integer(negative, magnitude));
                Ok(())
            },
        );
        shortage?;
        lifted?;
        Ok(if big.is_empty() { small.into() } else { big.into() })
    }
}

/// Big integers are allocated one by one, with a word or two of overhead each.
fn check_memory_for_big(count: usize, bits: u64) -> Result<(), ClientError> {
    Ok(memory::check(count, size_of::<BigInt>() + 32 + bits as usize / 8)?)
}

fn big_integer(negative: bool, magnitude: &[u64]) -> BigInt {
    let halves = magnitude.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
    BigInt::new(if negative { Sign::Minus } else { Sign::Plus }, halves.collect())
}

/// Residues as int64 if they all fit.
fn narrow_words(words: Vec<u64>) -> Entries {
    if words.iter().fold(0, |or, word| or | word) >> 63 == 1 {
        return words.into();
    }
    Entries::I64(words.into_iter().map(|word| word as i64).collect())
}

fn narrow_limbs(limbs: &[u64], width: usize) -> Result<Entries, ClientError> {
    let residues = || limbs.chunks_exact(width);
    if residues().all(|residue| residue[1..].iter().all(|&limb| limb == 0)) {
        memory::check(residues().len(), WORD)?;
        return Ok(narrow_words(residues().map(|residue| residue[0]).collect()));
    }
    check_memory_for_big(residues().len(), 64 * width as u64)?;
    Ok(Entries::BigInt(residues().map(|residue| big_integer(false, residue)).collect()))
}
