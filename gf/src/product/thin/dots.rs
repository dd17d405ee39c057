//! Dot products of a few thin lines with many large ones, which are read where they lie.
//!
//! Vectors run along the lines, and their lanes are added up at the end. Winograd's identity needs
//! a term for each line alone. That is its product with zeros, so each side gains a line of zeros.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::arithmetic::{Arithmetic, Unaligned, Vector, chunks, prefetch};
use crate::product::blocks::MAX_HALF;
use crate::product::lanes::{Lanes, Lanes64};
use crate::product::operand::{View, pieces};
use crate::product::workspace::{Workspace, take, words_for};

/// The large lines whose sums are finished together: a multiple of every tile and vector.
const BLOCK: usize = 8;
/// The large lines whose results are handed over together.
const BATCH: usize = 8 * BLOCK;
/// The halves of a line that are taken at once, if it is read once: as many as a sum of words holds.
const LONG_PIECE: usize = 4 * MAX_HALF;
/// The same if it is read again for more thin lines, so that a tile stays in the first cache.
const SHORT_PIECE: usize = 1024;

/// Takes the first large line of a batch, whether its results add to earlier ones, and the results,
/// with a row for each thin line.
pub(super) type Deliver<'a> = dyn FnMut(usize, bool, View<'_>) + 'a;

/// Multiplies each row of `large`, which is contiguous, with each row of `thin`.
pub(super) fn multiply<A: Arithmetic>(
    arithmetic: A,
    large: View<'_>,
    thin: View<'_>,
    deliver: &mut Deliver<'_>,
) {
    let lines = thin.rows + 1;
    let piece = if lines <= A::TILE[1] { LONG_PIECE } else { SHORT_PIECE } / large.width;
    let depth = large.cols.div_ceil(large.cols.div_ceil(piece)).next_multiple_of(A::HALVES);
    // An odd stride keeps the lines in different sets of the cache.
    let stride = (depth.min(large.cols) * large.width).div_ceil(A::HALVES) | 1;
    let batch = BATCH.min(large.rows.next_multiple_of(BLOCK));
    let mut workspace = Workspace::new(
        words_for::<A::Chunk>((lines + 1) * stride)
            + words_for::<[A::Sum; BLOCK]>(lines)
            + words_for::<A::Sum>(lines)
            + words_for::<u64>(thin.rows * batch),
    );
    let words = &mut workspace.words();
    let (packed, zeros) =
        take::<A::Chunk>(words, (lines + 1) * stride).split_at_mut(lines * stride);
    let (sums, alone) = (take(words, lines), take::<A::Sum>(words, lines));
    let results = take::<u64>(words, thin.rows * batch);

    for inner in pieces(large.cols, depth) {
        if inner.start > 0 {
            packed.fill(Zeroable::zeroed());
        }
        let thin = thin.block(0..thin.rows, inner.clone());
        thin.copy_to(cast_slice_mut(packed), stride * A::HALVES / large.width, large.width);
        enter_thin(arithmetic, packed);
        let panel = Panel { arithmetic, packed, stride };
        let zeros = View::new(cast_slice(zeros), large.width, 1, inner.len());
        panel.block(zeros, sums);
        alone.iter_mut().zip(&*sums).for_each(|(alone, sums)| *alone = sums[0]);
        for rows in pieces(large.rows, batch) {
            for block in pieces(rows.len(), BLOCK) {
                let lines = rows.start + block.start..rows.start + block.end;
                panel.block(large.block(lines, inner.clone()), sums);
                finish(arithmetic, sums, alone, &mut results[block.start..], batch);
            }
            let results = View::row_major(results, 1, thin.rows, batch);
            deliver(rows.start, inner.start > 0, results.block(0..thin.rows, 0..rows.len()));
        }
    }
}

fn enter_thin<A: Arithmetic>(arithmetic: A, packed: &mut [A::Chunk]) {
    arithmetic.lanes().run(
        #[inline(always)]
        move || {
            for chunk in packed {
                *chunk = arithmetic.enter_thin(*chunk);
            }
        },
    );
}

/// Writes a block's residues for each thin line but the last, which is the line of zeros.
fn finish<A: Arithmetic>(
    arithmetic: A,
    sums: &[[A::Sum; BLOCK]],
    alone: &[A::Sum],
    results: &mut [u64],
    stride: usize,
) {
    let Some((with_zeros, sums)) = sums.split_last() else { return };
    arithmetic.lanes().run(
        #[inline(always)]
        move || {
            for (j, (sums, &alone)) in sums.iter().zip(alone).enumerate() {
                let results: &mut [Vector<A>] = cast_slice_mut(&mut results[j * stride..][..BLOCK]);
                for v in 0..BLOCK / A::Lanes::WORDS {
                    results[v] = arithmetic.finish_pairs(sums[v], [with_zeros[v], alone]);
                }
            }
        },
    );
}

/// A piece of each thin line, `stride` chunks apart.
#[derive(Clone, Copy)]
struct Panel<'a, A: Arithmetic> {
    arithmetic: A,
    packed: &'a [A::Chunk],
    stride: usize,
}

impl<A: Arithmetic> Panel<'_, A> {
    /// For each thin line, leaves its sums with the large lines in the first lanes of `sums`, one
    /// lane each. The last large line stands in for any that a whole block lacks.
    #[inline(never)]
    fn block(self, large: View<'_>, sums: &mut [[A::Sum; BLOCK]]) {
        let arithmetic = self.arithmetic;
        let groups = sums.len().div_ceil(A::TILE[1]);
        let (fewest, fuller) = (sums.len() / groups, sums.len() % groups);
        // The groups share the fetching of the next tile, so that memory is never idle.
        let pace = size_of::<A::Chunk>().div_ceil(groups);
        // One thin line leaves room for a whole block, and more lines at once are read faster.
        let is_tall = const { A::TILE[0] * A::TILE[1] >= 2 * BLOCK } && sums.len() == 2;
        let rows = if is_tall { BLOCK } else { A::TILE[0] };
        let (next, steps) =
            (4 * rows * large.row_stride * large.width, large.cols * large.width / A::HALVES);
        arithmetic.lanes().run(
            #[inline(always)]
            move || {
                for top in (0..large.rows).step_by(rows) {
                    let mut lines = [large.halves(top); BLOCK];
                    for (r, line) in lines[..rows].iter_mut().enumerate() {
                        *line = large.halves((top + r).min(large.rows - 1));
                    }
                    let mut first = 0;
                    for group in 0..groups {
                        let ahead = [next + group * steps * pace, pace];
                        let count = fewest + usize::from(group < fuller);
                        let sums = &mut sums[first..];
                        match count {
                            _ if is_tall => self.tile::<2>(BLOCK, lines, first, ahead, sums, top),
                            4 if const { A::TILE[1] == 4 } => {
                                self.tile::<4>(A::TILE[0], lines, first, ahead, sums, top)
                            }
                            3 if const { A::TILE[1] == 4 } => {
                                self.tile::<3>(A::TILE[0], lines, first, ahead, sums, top)
                            }
                            _ if const { A::TILE[1] == 4 } => {
                                self.tile::<2>(A::TILE[0], lines, first, ahead, sums, top)
                            }
                            2 if const { A::TILE[1] == 2 } => {
                                self.tile::<2>(A::TILE[0], lines, first, ahead, sums, top)
                            }
                            _ => self.tile::<1>(A::TILE[0], lines, first, ahead, sums, top),
                        }
                        first += count;
                    }
                }
                for sums in sums {
                    for r in large.rows..BLOCK {
                        sums[r] = sums[large.rows - 1];
                    }
                    let mut merged = *sums;
                    for level in 1..=A::Lanes::WORDS.ilog2() {
                        for i in 0..BLOCK >> level {
                            merged[i] = arithmetic.add_neighbours(merged[2 * i], merged[2 * i + 1]);
                        }
                    }
                    let vectors = BLOCK / A::Lanes::WORDS;
                    sums[..vectors].copy_from_slice(&merged[..vectors]);
                }
            },
        );
    }

    /// Sets `out[j][top + r]` to the sums of large line `r` with thin line `first + j`.
    #[inline(always)]
    fn tile<const THIN: usize>(
        self,
        rows: usize,
        lines: [&[u32]; BLOCK],
        first: usize,
        [mut ahead, pace]: [usize; 2],
        out: &mut [[A::Sum; BLOCK]],
        top: usize,
    ) {
        let Self { arithmetic, packed, stride } = self;
        let (whole, steps) = (lines[0].len() / A::HALVES, lines[0].len().div_ceil(A::HALVES));
        let mut large: [&[Unaligned<A::Chunk>]; BLOCK] = [&[]; BLOCK];
        for r in 0..rows {
            large[r] = chunks::<A>(lines[r], whole);
        }
        let mut thin = [&packed[..0]; THIN];
        for (j, thin) in thin.iter_mut().enumerate() {
            *thin = &packed[(first + j) * stride..][..whole];
        }
        let mut sums = [[arithmetic.start_pairs(steps); THIN]; BLOCK];
        let (mut t, mut room) = (0usize, arithmetic.pair_period());
        if steps > whole {
            for r in 0..rows {
                let rest = arithmetic.load_prefix(&lines[r][whole * A::HALVES..]);
                for j in 0..THIN {
                    let thin = packed[(first + j) * stride + whole];
                    sums[r][j] = arithmetic.add_pair(sums[r][j], rest, thin);
                }
            }
            room -= 1;
        }
        loop {
            let end = whole.min(t.saturating_add(room));
            while t < end {
                for r in 0..rows {
                    prefetch::<A>(large[r].as_ptr().cast(), ahead);
                    for j in 0..THIN {
                        sums[r][j] = arithmetic.add_pair(sums[r][j], large[r][t].0, thin[j][t]);
                    }
                }
                (t, ahead) = (t + 1, ahead + pace);
            }
            if end == whole {
                break;
            }
            room = arithmetic.pair_period();
            for sums in &mut sums[..rows] {
                for sum in sums {
                    *sum = arithmetic.renew_pairs(*sum);
                }
            }
        }
        for j in 0..THIN {
            for r in 0..rows {
                out[j][top + r] = sums[r][j];
            }
        }
    }
}
