//! The residues of a scaled and rounded operand.

use gf::{Field, MatMut};

use super::Operand;
use super::dyadic::{Dyadic, Powers, is_present};
use super::matrix::each_type;
use super::profile::{Lines, Profile};

/// An entry becomes the integer nearest to `entry * 2^(its line's shift + its inner shift)`.
pub(super) struct FixedPoint {
    line_shifts: Vec<i32>,
    inner_shifts: Vec<i32>,
    /// No such integer exceeds `2^width`.
    width: u32,
}

impl FixedPoint {
    pub(super) fn new(profile: Profile, width: u32) -> Self {
        let shift = |top| if is_present(top) { width as i32 - top } else { 0 };
        let line_shifts = profile.tops.into_iter().map(shift).collect();
        Self { line_shifts, inner_shifts: profile.shifts, width }
    }

    /// The powers of two that undo the lines' scales. The inner scales cancel in the product.
    pub(super) fn exponents(&self) -> Vec<i32> {
        self.line_shifts.iter().map(|shift| -shift).collect()
    }

    /// The block with this corner, modulo one of the chosen word-size primes.
    pub(super) fn fill<F: Field>(
        &self,
        lines: Lines<'_>,
        field: &F,
        (top, left): (usize, usize),
        mut out: MatMut<'_, F::Element>,
    ) {
        let prime = u64::try_from(field.modulus()).expect("floats use word-size primes");
        let powers = Powers::new(prime, self.width);
        let mut words = vec![0; out.cols()];
        for i in 0..out.rows() {
            self.fill_row(lines, &powers, (top + i, left), &mut words);
            super::integers::reduce_words(field, &words, out.row_mut(i));
        }
    }

    fn fill_row(&self, lines: Lines<'_>, powers: &Powers, at: (usize, usize), out: &mut [u64]) {
        let (row, left) = at;
        let (row_shift, col_shifts) = match lines.operand {
            Operand::A => (self.line_shifts[row], &self.inner_shifts[left..]),
            Operand::B => (self.inner_shifts[row], &self.line_shifts[left..]),
        };
        let start = row * lines.matrix.cols() + left;
        each_type!(lines.matrix.entries(), values => {
            for ((out, value), shift) in out.iter_mut().zip(&values[start..]).zip(col_shifts) {
                *out = value.residue(row_shift + shift, powers);
            }
        });
    }
}
