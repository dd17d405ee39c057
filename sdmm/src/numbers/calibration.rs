//! The numbers of a stored matrix, whose primes are fixed before any query is known.
//!
//! The stored matrix stands on the left here, and its lines are its rows.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use serde::{Deserialize, Serialize};

use super::accuracy::Promise;
use super::digits::Digits;
use super::embedded::{Embedded, Rule};
use super::embedding::{limit_for, operand_len};
use super::integers::Largest;
use super::norms::{Reach, error_factor};
use super::primes::{self, Class};
use super::profile::Lines;
use super::rounding::FloatFormat;
use super::{NumberError, NumberOptions, Operand, Precision, Recovery, entry_count};
use crate::Error;
use crate::protocol::Fill;
use crate::source::{NumberKind, Reader};

/// What a stored matrix holds.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Content {
    /// Residues modulo the one prime.
    Residues,
    /// Integers of magnitude at most `2^bits`, or below it if that was declared, for queries too.
    Integers { bits: u32, declared: bool },
    /// Floats, with the power of two that undoes each row's scale.
    Floats { format: FloatFormat, exponents: Arc<[i32]> },
}

/// What a first look at a matrix to be stored has found.
pub(crate) struct Survey {
    content: Content,
    inner: usize,
    modulus: Option<BigUint>,
    /// For floats, the logarithm of the least norm to scale rows to.
    precision: u32,
}

impl Survey {
    pub(crate) fn new(reader: &Reader, options: &NumberOptions) -> Result<Self, Error> {
        options.check()?;
        let (limit, mut precision) = (limit_for(operand_len(reader)?), 0);
        let content = if reader.holds_floats() {
            options.check_floats(reader.operand)?;
            let format = format_of(reader.kind);
            precision = match options.precision() {
                Precision::Auto => format.digits(),
                Precision::Bits(bits) => bits,
                Precision::Exact => return Err(NumberError::ExactStored.into()),
            };
            Content::Floats { format, exponents: Arc::default() }
        } else if options.modulus().is_some() {
            Content::Residues
        } else {
            let bound =
                Largest::of(reader, &reader.whole())?.bound(reader, options.value_bits())?;
            let (bits, declared) = (power_above(&bound), options.value_bits());
            let primes = primes::count_for(2 * bits + u64::from(reader.cols.max(1).ilog2()));
            if primes > limit {
                return Err(NumberError::TooManyPrimes { primes, limit }.into());
            }
            Content::Integers {
                bits: declared.unwrap_or(bits as u32),
                declared: declared.is_some(),
            }
        };
        Ok(Self { content, inner: reader.cols, modulus: options.modulus().cloned(), precision })
    }

    /// The numbers of a matrix with no rows yet, over primes of this class that are 1 modulo
    /// `root_order` and hold queries as wide as the matrix. None if the class has too few.
    pub(crate) fn calibrate(&self, class: Class, root_order: u64) -> Option<Calibration> {
        let enough = |product: &BigUint| {
            let capacity = capacity(product, product.bits() <= primes::PRIME_BITS);
            match self.content {
                Content::Integers { bits, .. } => {
                    capacity >> (2 * bits) >= self.inner.max(1).into()
                }
                _ => Reach::within(log2(&capacity), self.inner).bits() >= self.precision.into(),
            }
        };
        let primes = match &self.modulus {
            Some(modulus) => vec![modulus.clone()],
            None => class.choose(root_order, enough)?,
        };
        Some(Calibration { primes, inner: self.inner, content: self.content.clone() })
    }
}

/// All that the client keeps of a stored matrix's numbers. The scales are secret.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Calibration {
    #[serde(with = "crate::decimal")]
    primes: Vec<BigUint>,
    inner: usize,
    content: Content,
}

impl Calibration {
    pub(crate) fn primes(&self) -> &[BigUint] {
        &self.primes
    }

    /// The length of a row.
    pub(crate) fn inner(&self) -> usize {
        self.inner
    }

    pub(crate) fn kind(&self) -> NumberKind {
        match self.content {
            Content::Floats { format: FloatFormat::Float32, .. } => NumberKind::Float32,
            Content::Floats { .. } => NumberKind::Float64,
            _ => NumberKind::Integer,
        }
    }

    /// Whether stored numbers make sense for a matrix of so many rows.
    #[cfg(feature = "grpc")]
    pub(crate) fn fits(&self, rows: usize) -> bool {
        match &self.content {
            Content::Residues => self.primes.len() == 1,
            _ if !primes::are_chosen(&self.primes) => false,
            Content::Integers { bits, .. } => self.room(*bits).bits() > 0,
            Content::Floats { exponents, .. } => {
                exponents.len() == rows && self.reach().bits() >= 1.0
            }
        }
    }

    /// The greatest magnitude that the primes can give back.
    fn capacity(&self) -> BigUint {
        capacity(&self.primes.iter().product(), self.primes.len() == 1)
    }

    fn reach(&self) -> Reach {
        Reach::within(log2(&self.capacity()), self.inner)
    }

    /// The greatest magnitude in a query, beside stored integers of at most `2^bits`.
    fn room(&self, bits: u32) -> BigUint {
        (self.capacity() >> bits) / self.inner.max(1)
    }

    /// The prime, if products are residues modulo one that the caller chose.
    pub(crate) fn modulus(&self) -> Option<&BigUint> {
        self.primes().first().filter(|_| matches!(self.content, Content::Residues))
    }

    /// Whether a query of floats is refused.
    pub(crate) fn needs_integers(&self) -> bool {
        matches!(self.content, Content::Residues | Content::Integers { declared: true, .. })
    }

    /// Takes in more rows, and gives them as integers. `is_surveyed` says that they are the rows
    /// that the primes were chosen for.
    pub(crate) fn extend(
        &mut self,
        reader: Reader,
        is_surveyed: bool,
    ) -> Result<Arc<dyn Fill>, Error> {
        operand_len(&reader)?;
        let (reach, most_bits) = (self.reach(), self.room(0).bits().saturating_sub(1));
        let rule = match &mut self.content {
            Content::Floats { exponents, .. } => {
                let scale = reach.scale(Lines { reader: &reader, side: Operand::A })?;
                *exponents = [&exponents[..], &scale.exponents()].concat().into();
                Rule::Scaled(scale)
            }
            _ if reader.holds_floats() => return Err(NumberError::FloatsOnIntegers.into()),
            Content::Residues => Rule::Whole(None),
            Content::Integers { bits, declared } => {
                if !is_surveyed {
                    let largest = Largest::of(&reader, &reader.whole())?;
                    let needed = power_above(&largest.bound(&reader, declared.then_some(*bits))?);
                    if needed > most_bits {
                        let bits = largest.size.bits();
                        return Err(NumberError::BeyondStored { bits, room: most_bits }.into());
                    }
                    *bits = (*bits).max(needed as u32);
                }
                Rule::Whole(Some(BigUint::one() << *bits))
            }
        };
        Ok(Arc::new(Embedded { reader, rule }))
    }

    /// What turns the product with a query as wide as the matrix into numbers.
    pub(crate) fn recovery(&self, rows: usize, cols: usize) -> Recovery {
        let mut recovery = Recovery::new(rows, cols);
        (recovery.primes, recovery.bits) = (self.primes.clone(), self.capacity().bits());
        match &self.content {
            Content::Residues => recovery.promise = Promise::Residues,
            Content::Integers { .. } => {}
            Content::Floats { format, exponents } => {
                recovery.promise = euclidean([self.reach().error(); 2], *format);
                recovery.exponents[0] = exponents.clone();
            }
        }
        recovery
    }

    /// A query as integers, its number of columns then, and what turns its product with the
    /// stored matrix, which has so many rows, into numbers.
    pub(crate) fn query(
        &self,
        rows: usize,
        mut reader: Reader,
    ) -> Result<(Arc<dyn Fill>, usize, Recovery), Error> {
        operand_len(&reader)?;
        let mut recovery = self.recovery(rows, reader.cols);
        let lines = Lines { reader: &reader, side: Operand::B };
        let rule = match self.content {
            Content::Floats { format, .. } => {
                let format =
                    if reader.kind == NumberKind::Float32 { format } else { FloatFormat::Float64 };
                let scale = self.reach().scale(lines)?;
                recovery.promise = euclidean([self.reach().error(); 2], format);
                recovery.exponents[1] = scale.exponents().into();
                Rule::Scaled(scale)
            }
            _ if self.needs_integers() && reader.holds_floats() => {
                let option = if matches!(self.content, Content::Residues) {
                    "--prime"
                } else {
                    "--value-bits"
                };
                return Err(NumberError::NeedsIntegers { option, operand: reader.operand }.into());
            }
            Content::Residues => Rule::Whole(None),
            Content::Integers { bits, declared } => {
                let room = self.room(bits);
                let digit_bits = (&room + 1u32).bits() - 1;
                if reader.holds_floats() {
                    let reach = Reach::of_bits(format_of(reader.kind).digits(), self.inner);
                    let scale = reach.scale(lines)?;
                    recovery.promise = euclidean([0.0, reach.error()], FloatFormat::Float64);
                    recovery.exponents[1] = scale.exponents().into();
                    let digits = Digits::new(u64::from(reach.width()) + 1, digit_bits);
                    (reader, recovery.digits) = (digits.cut(&reader, Some(&scale))?, Some(digits));
                } else {
                    let largest = Largest::of(&reader, &reader.whole())?;
                    largest.bound(&reader, declared.then_some(bits))?;
                    if largest.size > room {
                        let digits = Digits::new(largest.size.bits(), digit_bits);
                        recovery.bits += largest.size.bits();
                        (reader, recovery.digits) = (digits.cut(&reader, None)?, Some(digits));
                    }
                }
                Rule::Whole(Some(room))
            }
        };
        let cols = reader.cols;
        entry_count(rows, cols).ok_or(NumberError::TooLarge { rows, cols })?;
        Ok((Arc::new(Embedded { reader, rule }), cols, recovery))
    }
}

fn format_of(kind: NumberKind) -> FloatFormat {
    if kind == NumberKind::Float32 { FloatFormat::Float32 } else { FloatFormat::Float64 }
}

fn euclidean(errors: [f64; 2], format: FloatFormat) -> Promise {
    Promise::Euclidean { format, factor: error_factor(errors, format).to_bits() }
}

/// The least n for which the magnitude is at most `2^n`.
fn power_above(magnitude: &BigUint) -> u64 {
    (magnitude.max(&BigUint::one()) - 1u32).bits()
}

/// The greatest magnitude that residues modulo primes with this product determine. Several primes
/// need the margin that [`Crt`](super::crt::Crt) relies on. With one, its sum is a single
/// quotient, which a float still tells from a half at this distance.
fn capacity(product: &BigUint, is_one_prime: bool) -> BigUint {
    if is_one_prime { (product >> 1u32) - (product >> 20u32) } else { product / 3u32 }
}

/// The logarithm, to the precision of a float.
fn log2(value: &BigUint) -> f64 {
    let dropped = value.bits().saturating_sub(64);
    (value >> dropped).to_f64().unwrap_or(0.0).log2() + dropped as f64
}
