//! From the product's residues back to numbers.

use gf::{Field, Matrix};
use num_bigint::{BigInt, BigUint, Sign};
use serde::{Deserialize, Serialize};

use super::accuracy::Promise;
use super::crt::Crt;
use super::primes::{self, MAX_PRIMES, PRIME_BITS};
use super::rounding::FloatFormat;
use super::{Accuracy, Entries, NumberError, NumberMatrix, entry_count, zeroed};

const VERSION: u32 = 1;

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
#[serde(try_from = "Record")]
pub(crate) struct Recovery(pub(super) Record);

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Record {
    version: u32,
    rows: usize,
    cols: usize,
    #[serde(with = "decimal")]
    pub(super) primes: Vec<BigUint>,
    pub(super) promise: Promise,
    /// No entry of the integer product exceeds `2^bits`.
    pub(super) bits: u64,
    pub(super) known_wide: bool,
    /// For floats, the powers of two that multiply each row and each column.
    pub(super) exponents: [Vec<i32>; 2],
}

impl Record {
    pub(super) fn new(rows: usize, cols: usize) -> Self {
        Self {
            version: VERSION,
            rows,
            cols,
            primes: Vec::new(),
            promise: Promise::Integers,
            bits: 0,
            known_wide: false,
            exponents: Default::default(),
        }
    }

    fn has_fitting_primes(&self) -> bool {
        let primes = &self.primes;
        if self.promise == Promise::Residues {
            return matches!(&primes[..], [modulus] if modulus.bits() == self.bits);
        }
        primes.len() <= MAX_PRIMES
            && primes.is_sorted_by(|larger, smaller| larger > smaller)
            && primes.iter().all(|prime| (2..=PRIME_BITS).contains(&prime.bits()))
            && primes::suffices(&primes.iter().product(), self.bits)
    }
}

impl TryFrom<Record> for Recovery {
    type Error = String;

    fn try_from(record: Record) -> Result<Self, String> {
        let Record { version, rows, cols, .. } = record;
        if version != VERSION {
            return Err(format!("the record of the numbers has version {version}, not {VERSION}"));
        }
        let scales = if record.promise.format().is_some() { [rows, cols] } else { [0, 0] };
        if entry_count(rows, cols).is_none() || record.exponents.each_ref().map(Vec::len) != scales
        {
            return Err("the record of the numbers does not fit the product's shape".into());
        }
        if !record.has_fitting_primes() {
            return Err("the recorded primes cannot hold the product".into());
        }
        Ok(Self(record))
    }
}

impl Recovery {
    pub(crate) fn primes(&self) -> &[BigUint] {
        &self.0.primes
    }

    pub(crate) fn accuracy(&self) -> Accuracy {
        Accuracy(self.0.promise)
    }

    pub(crate) fn kind(&self) -> ResultKind {
        match self.0.promise.format() {
            Some(_) => ResultKind::Floats,
            None if self.0.known_wide => ResultKind::BigIntegers,
            None => ResultKind::Integers,
        }
    }

    /// The product, from its residues modulo each prime.
    pub(crate) fn finish<F: Field>(
        &self,
        fields: &[F],
        mut residues: Vec<Matrix<F::Element>>,
    ) -> Result<NumberMatrix, NumberError> {
        let Record { rows, cols, promise, bits, .. } = self.0;
        if !fields.iter().map(F::modulus).eq(self.primes())
            || residues.len() != fields.len()
            || residues.iter().any(|matrix| (matrix.rows(), matrix.cols()) != (rows, cols))
            || (F::LIMBS > 1 && promise != Promise::Residues)
        {
            return Err(NumberError::ForeignResidues);
        }
        let field = &fields[0];
        // With one prime the result takes over the residues' memory.
        let mut words = || {
            let elements = residues.swap_remove(0).into_vec();
            elements.into_iter().map(|element| field.as_limbs(&[element])[0]).collect::<Vec<_>>()
        };
        let entries = match (promise, self.primes()) {
            (Promise::Residues, _) if F::LIMBS == 1 => narrow_words(words()),
            (Promise::Residues, _) => {
                narrow_limbs(field.as_limbs(residues[0].as_slice()), F::LIMBS)
            }
            (Promise::Integers, [prime]) => centre(words(), prime, bits)?,
            _ => {
                let runs: Vec<_> = residues.iter().map(|m| field.as_limbs(m.as_slice())).collect();
                self.reconstruct(&runs)?
            }
        };
        NumberMatrix::new(rows, cols, entries)
    }

    fn reconstruct(&self, residues: &[&[u64]]) -> Result<Entries, NumberError> {
        let crt = Crt::new(self.primes()).ok_or(NumberError::ForeignResidues)?;
        let Some(format) = self.0.promise.format() else { return integers(&crt, residues) };
        if format == FloatFormat::Float32 {
            let single = |bits| f32::from_bits(bits as u32);
            let (values, underflowed) = self.floats(&crt, residues, format, single)?;
            // Underflow in float32 would break a bound whose absolute term is float64's.
            if !underflowed || self.0.promise == Promise::Rounded(format) {
                return Ok(values.into());
            }
        }
        Ok(self.floats(&crt, residues, FloatFormat::Float64, f64::from_bits)?.0.into())
    }

    /// The rounded entries, and whether any lost bits to underflow.
    fn floats<T: Copy + Default>(
        &self,
        crt: &Crt,
        residues: &[&[u64]],
        format: FloatFormat,
        from_bits: impl Fn(u64) -> T,
    ) -> Result<(Vec<T>, bool), NumberError> {
        let [row_exponents, col_exponents] = &self.0.exponents;
        let mut values = zeroed(residues[0].len());
        let (mut row, mut col, mut underflowed) = (0, 0, false);
        crt.lift(
            residues,
            #[inline(always)]
            |negative, magnitude| {
                let exponent = i64::from(row_exponents[row]) + i64::from(col_exponents[col]);
                let Some(rounded) = format.round(negative, magnitude, exponent) else {
                    return Err(NumberError::Overflow { row, col, format: format.name() });
                };
                underflowed |= rounded.tiny & rounded.inexact;
                values[row * self.0.cols + col] = from_bits(rounded.bits);
                (row, col) = if col + 1 == self.0.cols { (row + 1, 0) } else { (row, col + 1) };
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

/// The integers nearest zero with these residues.
fn centre(words: Vec<u64>, prime: &BigUint, bits: u64) -> Result<Entries, NumberError> {
    let prime = i64::try_from(prime).map_err(|_| NumberError::ForeignResidues)?;
    let signed = |word: u64| word as i64 - (prime & (prime / 2 - word as i64) >> 63);
    let values: Vec<i64> = words.into_iter().map(signed).collect();
    match values.iter().fold(0, |or, value| or | value.unsigned_abs()) >> bits {
        0 => Ok(values.into()),
        _ => Err(NumberError::ForeignResidues),
    }
}

fn integers(crt: &Crt, residues: &[&[u64]]) -> Result<Entries, NumberError> {
    let (mut small, mut big) = (zeroed::<i64>(residues[0].len()), Vec::new());
    small.clear();
    crt.lift(
        residues,
        #[inline(always)]
        |negative, magnitude| {
            let fits = magnitude[1..].iter().all(|&limb| limb == 0)
                && magnitude[0] <= i64::MAX as u64 + u64::from(negative);
            if fits && big.is_empty() {
                let size = magnitude[0] as i64;
                small.push(std::hint::select_unpredictable(negative, size.wrapping_neg(), size));
            } else {
                big.extend(std::mem::take(&mut small).into_iter().map(BigInt::from));
                big.push(big_integer(negative, magnitude));
            }
            Ok(())
        },
    )?;
    Ok(if big.is_empty() { small.into() } else { big.into() })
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

fn narrow_limbs(limbs: &[u64], width: usize) -> Entries {
    let residues = || limbs.chunks_exact(width);
    if residues().all(|residue| residue[1..].iter().all(|&limb| limb == 0)) {
        return narrow_words(residues().map(|residue| residue[0]).collect());
    }
    Entries::BigInt(residues().map(|residue| big_integer(false, residue)).collect())
}

/// Primes as decimal strings, since JSON numbers lose bits past 2^53.
mod decimal {
    use num_bigint::BigUint;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(super) fn serialize<S: Serializer>(primes: &[BigUint], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(primes.iter().map(BigUint::to_string))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Vec<BigUint>, D::Error> {
        let parse = |text: &String| crate::numbers::parse_modulus(text).map_err(D::Error::custom);
        Vec::<String>::deserialize(from)?.iter().map(parse).collect()
    }
}
