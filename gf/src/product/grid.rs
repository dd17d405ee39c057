//! The packed layout that the engines share.
//!
//! Each matrix is padded and cut into `2^levels` by `2^levels` leaves, stored in Z order, so that
//! every quadrant that Strassen's recursion meets is one flat slice. Within a leaf, inner index
//! `t` is paired with `t + half`, since the kernels take two steps at once.
//!
//! A *cell* is [`Tile::width`] neighbouring entries of a row: with their partners in A and B, and
//! alone in C. A leaf of A is stored row by row. Those of B and C are stored as panels one cell
//! wide, each from top to bottom.

use super::operand::{Source, View, pieces};
use super::output::Sink;
use super::workspace::{take, words_for};

/// The rows read or written at a time. In a transposed view they share cache lines.
const STRIP: usize = 16;

/// The dimensions of a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) inner: usize,
    pub(super) cols: usize,
}

impl Shape {
    pub(super) fn of(a: &View<'_>, b: &View<'_>) -> Self {
        Self { rows: a.rows, inner: a.cols, cols: b.cols }
    }

    /// Each dimension divided by `parts`, rounded up.
    pub(super) fn divided(self, parts: usize) -> Self {
        let [rows, inner, cols] = [self.rows, self.inner, self.cols].map(|n| n.div_ceil(parts));
        Self { rows, inner, cols }
    }
}

/// The block of C that a kernel keeps in registers.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub(super) rows: usize,
    pub(super) width: usize,
    /// What adding and reducing cost for each entry of a leaf, in the kernel's multiply-adds.
    /// One more level of recursion pays from about 18 times this size.
    pub(super) overhead: usize,
}

/// Which operand to pack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    A,
    B,
}

/// The levels of recursion, and the padded size of a leaf.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) levels: u32,
    pub(super) rows: usize,
    pub(super) half: usize,
    pub(super) panels: usize,
    width: usize,
}

impl Grid {
    pub(super) fn new(shape: Shape, tile: Tile, levels: u32) -> Self {
        let leaf = shape.divided(1 << levels);
        let (rows, half) = (leaf.rows.next_multiple_of(tile.rows), leaf.inner.div_ceil(2));
        Self { levels, rows, half, panels: leaf.cols.div_ceil(tile.width), width: tile.width }
    }

    /// The grid with the least work, padding included.
    pub(super) fn best(shape: Shape, tile: Tile) -> Self {
        let work = |grid: &Self| {
            let sides = [grid.rows, 2 * grid.half, grid.panels * grid.width];
            let [m, k, n] = sides.map(|side| side as f64);
            let leaf = m * k * n + tile.overhead as f64 * (m * k + k * n + m * n);
            leaf * f64::from(7u32.pow(grid.levels))
        };
        let mut best = Self::new(shape, tile, 0);
        for levels in 1..8 {
            let next = Self::new(shape, tile, levels);
            if work(&next) >= work(&best) {
                break;
            }
            best = next;
        }
        best
    }

    /// The cells in a row of a leaf of A.
    pub(super) fn row_cells(&self) -> usize {
        self.half.div_ceil(self.width)
    }

    /// The cells of packed A, B and C.
    pub(super) fn cells(&self) -> [usize; 3] {
        [self.rows * self.row_cells(), self.half * self.panels, self.rows * self.panels]
            .map(|leaf| leaf << (2 * self.levels))
    }

    /// The workspace that [`Packer::new`] takes.
    pub(super) fn packer_words(&self, limbs: usize) -> usize {
        words_for::<u64>(3 * self.strip_words(limbs))
    }

    fn strip_words(&self, limbs: usize) -> usize {
        STRIP * self.row_cells().max(self.panels) * self.width * limbs
    }

    /// Where leaf `(i, j)` comes in Z order.
    fn leaf(&self, i: usize, j: usize) -> usize {
        (0..self.levels).map(|bit| (2 * (i >> bit & 1) + (j >> bit & 1)) << (2 * bit)).sum()
    }
}

/// Walks the cells of a matrix, in an order that reads or writes it row by row.
pub(super) struct Packer<'a> {
    grid: Grid,
    limbs: usize,
    strips: &'a mut [u64],
}

impl<'a> Packer<'a> {
    pub(super) fn new(grid: Grid, limbs: usize, workspace: &mut &'a mut [u64]) -> Self {
        Self { grid, limbs, strips: take(workspace, 3 * grid.strip_words(limbs)) }
    }

    /// Calls `store(index, entries, partners)` for every cell of an operand.
    #[inline(always)]
    pub(super) fn pack(
        &mut self,
        side: Side,
        source: Source<'_>,
        mut store: impl FnMut(usize, &[u64], &[u64]),
    ) {
        let (grid, cell) = (self.grid, self.grid.width * self.limbs);
        // A leaf is two blocks of `rows` by `cols`, the second one `down` and `right` of the first.
        let (rows, cols, down, right) = match side {
            Side::A => (grid.rows, grid.half, 0, grid.half),
            Side::B => (grid.half, grid.panels * grid.width, grid.half, 0),
        };
        let cells = cols.div_ceil(grid.width);
        let (row_step, cell_step) = if side == Side::A { (cells, 1) } else { (1, rows) };
        for i in 0..1 << grid.levels {
            for strip in pieces(rows, STRIP) {
                let (entries, rest) = self.strips.split_at_mut(strip.len() * cells * cell);
                let (partners, spare) = rest.split_at_mut(entries.len());
                for j in 0..1 << grid.levels {
                    let (top, left) = (i * (rows + down) + strip.start, j * (cols + right));
                    let block = |top, left| source.block(top..top + strip.len(), left..left + cols);
                    block(top, left).read(entries, cells * grid.width, spare);
                    block(top + down, left + right).read(partners, cells * grid.width, spare);
                    let first = grid.leaf(i, j) * rows * cells + strip.start * row_step;
                    for c in 0..cells {
                        for r in 0..strip.len() {
                            let at = (r * cells + c) * cell;
                            let index = first + r * row_step + c * cell_step;
                            store(index, &entries[at..][..cell], &partners[at..][..cell]);
                        }
                    }
                }
            }
        }
    }

    /// Has `load(index, entries)` fill in every cell of C, and writes them out.
    #[inline(always)]
    pub(super) fn unpack(&mut self, sink: &mut Sink<'_>, mut load: impl FnMut(usize, &mut [u64])) {
        let (grid, cell) = (self.grid, self.grid.width * self.limbs);
        let cols = grid.panels * grid.width;
        for i in 0..1 << grid.levels {
            for strip in pieces(grid.rows, STRIP) {
                for j in 0..1 << grid.levels {
                    let first = grid.leaf(i, j) * grid.rows * grid.panels + strip.start;
                    for c in 0..grid.panels {
                        for r in 0..strip.len() {
                            let entries = &mut self.strips[(r * grid.panels + c) * cell..][..cell];
                            load(first + c * grid.rows + r, entries);
                        }
                    }
                    let (top, left) = (i * grid.rows + strip.start, j * cols);
                    let values = View::row_major(self.strips, self.limbs, strip.len(), cols);
                    sink.block(top..top + strip.len(), left..left + cols).write(values);
                }
            }
        }
    }
}
