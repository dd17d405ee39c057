//! From two matrices of numbers to residues whose products give the answer.

use gf::{Field, MatMut};
use num_bigint::BigUint;

use super::accuracy::Promise;
use super::fixed_point::FixedPoint;
use super::primes::{self, MAX_PRIMES};
use super::profile::Lines;
use super::recovery::{Record, Recovery};
use super::{NumberError, NumberMatrix, NumberOptions, Operand, entry_count, integers, scaling};

/// The most residues of A, B and the product together, so that one stray huge value in a large
/// matrix is refused at once rather than exhausting memory.
const MAX_RESIDUES: u64 = 1 << 34;

/// A and B as integers, and the primes to multiply them modulo.
pub(crate) struct Embedding<'a> {
    a: &'a NumberMatrix,
    b: &'a NumberMatrix,
    /// Present if either holds floats.
    fixed_points: Option<[FixedPoint; 2]>,
    recovery: Recovery,
}

impl<'a> Embedding<'a> {
    /// The shapes must match.
    ///
    /// Any primes chosen here are below 2^50 and 1 modulo `root_order`. The values decide only
    /// how many there are, and the result does not depend on which they are.
    pub(crate) fn new(
        a: &'a NumberMatrix,
        b: &'a NumberMatrix,
        options: &NumberOptions,
        root_order: u64,
    ) -> Result<Self, NumberError> {
        options.check()?;
        let limit = prime_limit(a, b)?;
        let afford = |bits| match primes::count_for(bits) {
            primes if primes > limit => Err(NumberError::TooManyPrimes { primes, limit }),
            _ => Ok(bits),
        };
        let operands = [(Operand::A, a), (Operand::B, b)];
        let mut record = Record::new(a.rows(), b.cols());
        let mut fixed_points = None;

        if let Some(&(operand, _)) = operands.iter().find(|(_, matrix)| matrix.holds_floats()) {
            let for_integers = options.modulus().map(|_| "--prime");
            if let Some(option) = for_integers.or(options.value_bits().map(|_| "--value-bits")) {
                return Err(NumberError::NeedsIntegers { option, operand });
            }
            for (operand, matrix) in operands {
                if let Some((row, col, value)) = matrix.find_non_finite() {
                    let value = value.to_string();
                    return Err(NumberError::NotFinite { operand, row, col, value });
                }
                afford(integers::largest(matrix).bits())?;
            }
            let scaling = scaling::choose(a, b, options.precision());
            (record.promise, record.bits) = (scaling.promise, afford(scaling.bits)?);
            record.exponents = scaling.operands.each_ref().map(FixedPoint::exponents);
            fixed_points = Some(scaling.operands);
        } else if let Some(modulus) = options.modulus() {
            (record.promise, record.bits) = (Promise::Residues, modulus.bits());
            record.known_wide = record.bits > 64 && integers::is_known_wide(a, b, Some(modulus));
        } else {
            let mut bound = BigUint::from(a.cols());
            for (operand, matrix) in operands {
                let largest = magnitude_bound(operand, matrix, options.value_bits())?;
                afford(largest.bits())?;
                bound *= largest;
            }
            record.bits = afford(bound.bits())?;
            record.known_wide = record.bits > 63 && integers::is_known_wide(a, b, None);
        }
        record.primes = match options.modulus() {
            Some(modulus) => vec![modulus.clone()],
            None => primes::choose(record.bits, root_order)?,
        };
        Ok(Self { a, b, fixed_points, recovery: Recovery(record) })
    }

    pub(crate) fn primes(&self) -> &[BigUint] {
        self.recovery.primes()
    }

    /// The residues of the block of A whose corner is `(top, left)` and whose shape is `out`'s.
    pub(crate) fn fill_a<F: Field>(
        &self,
        field: &F,
        top: usize,
        left: usize,
        out: MatMut<'_, F::Element>,
    ) {
        self.fill(Lines { matrix: self.a, operand: Operand::A }, field, (top, left), out);
    }

    /// As [`fill_a`](Self::fill_a), for B.
    pub(crate) fn fill_b<F: Field>(
        &self,
        field: &F,
        top: usize,
        left: usize,
        out: MatMut<'_, F::Element>,
    ) {
        self.fill(Lines { matrix: self.b, operand: Operand::B }, field, (top, left), out);
    }

    /// What turns the product's residues back into numbers.
    pub(crate) fn recovery(&self) -> Recovery {
        self.recovery.clone()
    }

    fn fill<F: Field>(
        &self,
        lines: Lines<'_>,
        field: &F,
        corner: (usize, usize),
        out: MatMut<'_, F::Element>,
    ) {
        if out.rows() == 0 || out.cols() == 0 {
            return;
        }
        assert!(
            corner.0 + out.rows() <= lines.matrix.rows()
                && corner.1 + out.cols() <= lines.matrix.cols(),
            "the block lies outside the matrix"
        );
        match &self.fixed_points {
            Some(both) => both[lines.operand as usize].fill(lines, field, corner, out),
            None => integers::fill(lines.matrix, field, corner, out),
        }
    }
}

/// The matrices are secret.
impl std::fmt::Debug for Embedding<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Embedding").field("primes", &self.primes()).finish_non_exhaustive()
    }
}

/// Checks the sizes, and gives the most primes that a job of this size may use.
fn prime_limit(a: &NumberMatrix, b: &NumberMatrix) -> Result<usize, NumberError> {
    let mut entries = 1;
    for (rows, cols) in [(a.rows(), a.cols()), (b.rows(), b.cols()), (a.rows(), b.cols())] {
        entries += entry_count(rows, cols).ok_or(NumberError::TooLarge { rows, cols })? as u64;
    }
    Ok((MAX_RESIDUES / entries).min(MAX_PRIMES as u64) as usize)
}

/// The greatest magnitude that the matrix holds, or that it is declared to be able to hold.
fn magnitude_bound(
    operand: Operand,
    matrix: &NumberMatrix,
    value_bits: Option<u32>,
) -> Result<BigUint, NumberError> {
    let largest = integers::largest(matrix);
    let Some(declared) = value_bits else { return Ok(largest) };
    let bits = largest.bits();
    if bits > declared.into() {
        let (row, col) = integers::locate(matrix, &largest).unwrap_or_default();
        return Err(NumberError::BeyondValueBits { operand, row, col, bits, declared });
    }
    Ok((BigUint::from(1u32) << declared) - 1u32)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_stored_recovery_is_validated_and_its_scales_are_not_printed() {
        let a = NumberMatrix::new(1, 1, vec![0.1]).unwrap();
        let recovery = Embedding::new(&a, &a, &NumberOptions::default(), 12).unwrap().recovery();
        assert!(recovery.primes().iter().all(|p| p % 12u32 == 1u32.into() && p.bits() == 50));
        assert!(!format!("{recovery:?}").contains("exponents"));

        let stored = serde_json::to_value(&recovery).unwrap();
        let loaded: Recovery = serde_json::from_value(stored.clone()).unwrap();
        assert_eq!((loaded.primes(), loaded.accuracy()), (recovery.primes(), recovery.accuracy()));
        let first = &stored["primes"][0];
        for (key, value) in [
            ("version", json!(2)),
            ("rows", json!(2)),
            ("bits", json!(u64::MAX)),
            ("primes", json!([first])),
            ("primes", json!([first, first, first])),
            ("promise", json!("integers")),
        ] {
            let mut damaged = stored.clone();
            damaged[key] = value;
            assert!(serde_json::from_value::<Recovery>(damaged).is_err(), "{key}");
        }
    }
}
