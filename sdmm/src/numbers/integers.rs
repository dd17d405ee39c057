//! Integer operands: their width, their residues, and an early look at their product.

use gf::{Field, MatMut};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{Entries, NumberMatrix};

/// The greatest magnitude among a matrix's integers. Floats count as zero.
pub(super) fn largest(matrix: &NumberMatrix) -> BigUint {
    match matrix.entries() {
        Entries::I64(values) => values.iter().fold(0, |max, v| v.unsigned_abs().max(max)).into(),
        Entries::U64(values) => values.iter().fold(0, |max, &v| v.max(max)).into(),
        Entries::BigInt(values) => {
            values.iter().map(BigInt::magnitude).max().cloned().unwrap_or_default()
        }
        Entries::F32(_) | Entries::F64(_) => BigUint::default(),
    }
}

/// The row and column of the first entry with this magnitude.
pub(super) fn locate(matrix: &NumberMatrix, magnitude: &BigUint) -> Option<(usize, usize)> {
    let word = u64::try_from(magnitude).ok();
    let index = match matrix.entries() {
        Entries::I64(values) => values.iter().position(|v| Some(v.unsigned_abs()) == word),
        Entries::U64(values) => values.iter().position(|&v| Some(v) == word),
        Entries::BigInt(values) => values.iter().position(|v| v.magnitude() == magnitude),
        Entries::F32(_) | Entries::F64(_) => None,
    }?;
    Some((index / matrix.cols(), index % matrix.cols()))
}

fn entry(matrix: &NumberMatrix, row: usize, col: usize) -> BigInt {
    let index = row * matrix.cols() + col;
    match matrix.entries() {
        Entries::I64(values) => values[index].into(),
        Entries::U64(values) => values[index].into(),
        Entries::BigInt(values) => values[index].clone(),
        Entries::F32(_) | Entries::F64(_) => unreachable!("floats are scaled first"),
    }
}

/// Whether one of a few entries, worked out here, shows that the product outgrows 64 bits.
///
/// The entries are those that the operands' largest values feed, and two corners.
pub(super) fn is_known_wide(a: &NumberMatrix, b: &NumberMatrix, modulus: Option<&BigUint>) -> bool {
    const MAX_INNER: usize = 1 << 20;
    let (Some((row, a_index)), Some((b_index, col))) =
        (locate(a, &largest(a)), locate(b, &largest(b)))
    else {
        return false;
    };
    let best_col = (0..b.cols()).max_by_key(|&j| entry(b, a_index, j).bits()).unwrap_or(0);
    let best_row = (0..a.rows()).max_by_key(|&i| entry(a, i, b_index).bits()).unwrap_or(0);
    let probes =
        [(row, col), (row, best_col), (best_row, col), (0, 0), (a.rows() - 1, b.cols() - 1)];
    let modulus = modulus.cloned().map(BigInt::from);
    probes.into_iter().take(MAX_INNER / a.cols()).any(|(i, j)| {
        let sum: BigInt = (0..a.cols()).map(|l| entry(a, i, l) * entry(b, l, j)).sum();
        match &modulus {
            Some(modulus) => sum.mod_floor(modulus).bits() > 64,
            None => i64::try_from(sum).is_err(),
        }
    })
}

/// The residues of the block with this corner.
pub(super) fn fill<F: Field>(
    matrix: &NumberMatrix,
    field: &F,
    (top, left): (usize, usize),
    mut out: MatMut<'_, F::Element>,
) {
    let mut lifted = Vec::new();
    for i in 0..out.rows() {
        let out = out.row_mut(i);
        let start = (top + i) * matrix.cols() + left;
        let range = start..start + out.len();
        match matrix.entries() {
            Entries::I64(values) => reduce_signed(field, &values[range], &mut lifted, out),
            Entries::U64(values) => reduce_words(field, &values[range], out),
            Entries::BigInt(values) => {
                for (out, value) in out.iter_mut().zip(&values[range]) {
                    *out = field.reduce_bigint_vartime(value);
                }
            }
            Entries::F32(_) | Entries::F64(_) => unreachable!("floats are scaled first"),
        }
    }
}

/// Copies the words if all are residues already, and says whether they were.
fn copy_residues<F: Field>(field: &F, words: &[u64], out: &mut [F::Element]) -> bool {
    F::LIMBS == 1 && field.as_elements(words).map(|ready| out.copy_from_slice(ready)).is_some()
}

pub(super) fn reduce_words<F: Field>(field: &F, words: &[u64], out: &mut [F::Element]) {
    if !copy_residues(field, words, out) {
        out.iter_mut().zip(words).for_each(|(out, &word)| *out = field.reduce_u64(word));
    }
}

fn reduce_signed<F: Field>(
    field: &F,
    values: &[i64],
    lifted: &mut Vec<u64>,
    out: &mut [F::Element],
) {
    if let Ok(prime) = u64::try_from(field.modulus()) {
        // A value below minus the prime wraps to a word above it, which the copy refuses.
        lifted.clear();
        lifted.extend(values.iter().map(|&v| (v as u64).wrapping_add(prime & (v >> 63) as u64)));
        if copy_residues(field, lifted, out) {
            return;
        }
    }
    out.iter_mut().zip(values).for_each(|(out, &value)| *out = field.reduce_i64(value));
}
