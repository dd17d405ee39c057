//! The worker's side: a share in, a reply out.

use std::ops::Range;

use gf::{Field, FieldVisitor, MatMut, MatRef, Parallelism};

use super::message::{copy_limbs, resize_limbs};
use super::secret::{Secret, can_allocate};
use super::{Cancel, Reply, Share, Task, TaskError};

/// Word multiplications between looks at the cancel flag: a second or so on one core, and still
/// enough for the product to reach full speed.
const WORK_PER_TILE: usize = 1 << 34;

/// Multiplies the two halves of a share, modulo each of its primes.
///
/// # Errors
/// If a modulus is not prime, an entry is not below its prime, the reply does not fit in memory,
/// or `cancel` is set meanwhile.
pub fn work(share: &Share, parallelism: Parallelism, cancel: &Cancel) -> Result<Reply, TaskError> {
    let task = share.task();
    if !can_allocate(task.reply_words()) {
        return Err(task.too_large());
    }
    let mut reply = Secret::zeros(task.reply_words());
    let count = task.primes().len();
    let (a, b) = share.operands();
    let operands = a.chunks(a.len() / count).zip(b.chunks(b.len() / count));
    let outputs = reply.chunks_mut(task.reply_words() / count);
    for ((prime, (a, b)), out) in task.primes().iter().zip(operands).zip(outputs) {
        gf::with_field(prime, OnePrime { task, a, b, out, parallelism, cancel })??;
    }
    Ok(Reply(reply))
}

struct OnePrime<'a> {
    task: &'a Task,
    a: &'a [u64],
    b: &'a [u64],
    out: &'a mut [u64],
    parallelism: Parallelism,
    cancel: &'a Cancel,
}

impl FieldVisitor for OnePrime<'_> {
    type Output = Result<(), TaskError>;

    fn visit<F: Field>(self, field: F) -> Self::Output {
        let Self { task, a, b, out, parallelism, cancel } = self;
        let (rows, inner, cols, limbs) = (task.rows(), task.inner(), task.cols(), task.limbs());
        let wide = [a, b].map(|words| resize_limbs(words, limbs, F::LIMBS));
        let a = field.as_elements(wide[0].as_deref().unwrap_or(a)).ok_or(TaskError::Unreduced)?;
        let b = field.as_elements(wide[1].as_deref().unwrap_or(b)).ok_or(TaskError::Unreduced)?;
        let (a, b) = (MatRef::from_slice(rows, inner, a)?, MatRef::from_slice(inner, cols, b)?);

        let mut entries = Secret::zeros(rows * cols);
        let mut product = MatMut::from_slice(rows, cols, &mut entries)?;
        for (down, across) in tiles(rows, cols, WORK_PER_TILE / (inner * limbs * limbs)) {
            if cancel.is_cancelled() {
                return Err(TaskError::Cancelled);
            }
            let (a, b) = (a.block(down.clone(), 0..inner), b.block(0..inner, across.clone()));
            gf::multiply_into(&field, product.block(down, across), a, b, parallelism)?;
        }
        copy_limbs(out, limbs, field.as_limbs(&entries), F::LIMBS);
        Ok(())
    }
}

/// Covers a matrix with tiles of at most `area` entries (one at least), as square as may be.
fn tiles(
    rows: usize,
    cols: usize,
    area: usize,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let (mut height, mut width) = (rows, cols);
    while height * width > area.max(1) {
        let longer = if height >= width { &mut height } else { &mut width };
        *longer = longer.div_ceil(2);
    }
    let cut =
        |len: usize, step: usize| (0..len).step_by(step).map(move |at| at..len.min(at + step));
    cut(rows, height)
        .flat_map(move |down| cut(cols, width).map(move |across| (down.clone(), across)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn tiles_cover_every_entry_once() {
        for (rows, cols, area) in [(1, 1, 0), (7, 5, 6), (3, 40, 9), (33, 2, 1), (8, 8, 64)] {
            let mut covered = vec![0; rows * cols];
            for (down, across) in super::tiles(rows, cols, area) {
                assert!(down.len() * across.len() <= area.max(1));
                down.for_each(|i| across.clone().for_each(|j| covered[i * cols + j] += 1));
            }
            assert_eq!(covered, vec![1; rows * cols]);
        }
    }
}
