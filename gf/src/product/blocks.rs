//! Cutting a product into blocks that an engine takes whole, within a memory budget.

use super::grid::{Grid, Shape, Tile};
use super::modulus::{Modulus, Update};
use super::operand::{Source, View, pieces};
use super::output::{Output, Sink};
use super::workspace::Workspace;

/// The longest inner dimension that an engine is given.
pub(super) const MAX_INNER: usize = 4096;
/// The most pairs of steps in a leaf, so that 64-bit sums of 52-bit halves cannot overflow.
pub(super) const MAX_HALF: usize = 1024;
/// Blocks are not cut below this, whatever the budget.
const MIN_SIDE: usize = 32;

/// A way to pack two blocks, multiply them and unpack the result.
pub(super) trait Engine: Sync {
    fn tile(&self) -> Tile;

    /// The words that [`multiply`](Self::multiply) needs.
    fn workspace(&self, grid: Grid) -> usize;

    /// The workspace above which packing seven quadrants in turn beats packing four at once.
    fn roomy_workspace(&self) -> usize {
        16 << 17
    }

    fn multiply(&self, grid: Grid, sink: Sink<'_>, operands: [Source<'_>; 2], words: &mut [u64]);
}

/// A quadrant, numbered row by row, and perhaps a second one that is added or subtracted.
type Quadrants = (usize, Option<(Update, usize)>);

/// Strassen's seven products in their first form, where no sum has more than two terms:
/// the quadrants of A, those of B, and those of C that take the product.
const STRASSEN: [[Quadrants; 3]; 7] = {
    use Update::{Add, Subtract};
    [
        [(0, Some((Add, 3))), (0, Some((Add, 3))), (0, Some((Add, 3)))],
        [(2, Some((Add, 3))), (0, None), (2, Some((Subtract, 3)))],
        [(0, None), (1, Some((Subtract, 3))), (1, Some((Add, 3)))],
        [(3, None), (2, Some((Subtract, 0))), (0, Some((Add, 2)))],
        [(0, Some((Add, 1))), (3, None), (1, Some((Subtract, 0)))],
        [(2, Some((Subtract, 0))), (0, Some((Add, 1))), (3, None)],
        [(1, Some((Subtract, 3))), (2, Some((Add, 3))), (0, None)],
    ]
};

/// How one thread's product is cut up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Blocking {
    /// Whether a level of Strassen's recursion comes first, its sums made while packing and
    /// unpacking. That quarters the workspace and keeps the saving.
    pub(super) has_outer_level: bool,
    pub(super) block: Shape,
    /// The engine's levels of recursion, if not the best for each block.
    pub(super) levels: Option<u32>,
}

impl Blocking {
    pub(super) fn new(engine: &dyn Engine, shape: Shape, budget: usize) -> Self {
        let tile = engine.tile();
        let block = Self::balanced(shape);
        let grid = Grid::best(block, tile);
        let has_outer_level =
            grid.levels > 0 && engine.workspace(grid) > budget.min(engine.roomy_workspace());
        let mut block = if has_outer_level { Self::balanced(shape.divided(2)) } else { block };
        loop {
            let grid = Grid::best(block, tile);
            let Shape { rows, inner, cols } = &mut block;
            let side = if grid.half > MAX_HALF || *inner > MAX_INNER {
                inner
            } else if engine.workspace(grid) <= budget {
                break;
            } else if *inner > *rows.max(cols) {
                inner
            } else {
                rows.max(cols)
            };
            if *side <= MIN_SIDE {
                break;
            }
            *side = side.div_ceil(2);
        }
        Self { has_outer_level, block, levels: None }
    }

    /// An outer level, two blocks along the inner dimension, and a level within the engine.
    pub(super) fn every_stage(shape: Shape) -> Self {
        let half = shape.divided(2);
        let block = Shape { inner: half.inner.div_ceil(2).min(MAX_INNER), ..half };
        Self { has_outer_level: true, block, levels: Some(1) }
    }

    /// Equal blocks not far from cubes: longer ones save no packing to speak of, and leave cache.
    fn balanced(Shape { rows, inner, cols }: Shape) -> Shape {
        let limit = (4 * rows.min(inner).min(cols)).max(256);
        let [rows, inner, cols] = [rows, inner, cols].map(|n| n.div_ceil(n.div_ceil(limit)));
        Shape { rows, inner, cols }
    }

    pub(super) fn multiply(
        self,
        engine: &dyn Engine,
        modulus: &Modulus,
        update: Update,
        out: Output<'_>,
        [a, b]: [View<'_>; 2],
    ) {
        let tile = engine.tile();
        let grid = match self.levels {
            Some(levels) => Grid::new(self.block, tile, levels),
            None => Grid::best(self.block, tile),
        };
        assert!(grid.half <= MAX_HALF && self.block.inner <= MAX_INNER);
        let mut workspace = Workspace::new(engine.workspace(grid));
        let mut product = |shape: Shape, mut sink: Sink<'_>, [a, b]: [Source<'_>; 2]| {
            for rows in pieces(shape.rows, self.block.rows) {
                for cols in pieces(shape.cols, self.block.cols) {
                    let mut sink = sink.block(rows.clone(), cols.clone());
                    for inner in pieces(shape.inner, self.block.inner) {
                        let a = a.block(rows.clone(), inner.clone());
                        let operands = [a, b.block(inner, cols.clone())];
                        let whole = sink.block(0..rows.len(), 0..cols.len());
                        engine.multiply(grid, whole, operands, workspace.words());
                        sink.continue_sum();
                    }
                }
            }
        };
        if self.has_outer_level {
            return outer_level(modulus, update, out, [a, b], &mut product);
        }
        let operands = [a, b].map(|first| Source { modulus, first, second: None });
        product(
            Shape::of(&a, &b),
            Sink { modulus, targets: [Some((update, out)), None] },
            operands,
        );
    }
}

fn outer_level(
    modulus: &Modulus,
    update: Update,
    out: Output<'_>,
    [a, b]: [View<'_>; 2],
    product: &mut dyn FnMut(Shape, Sink<'_>, [Source<'_>; 2]),
) {
    let half = Shape::of(&a, &b).divided(2);
    let (upper, lower) = out.split_rows(half.rows);
    let ((c11, c12), (c21, c22)) = (upper.split_cols(half.cols), lower.split_cols(half.cols));
    let mut quadrants = [c11, c12, c21, c22].map(|quadrant| (update, quadrant));
    for [of_a, of_b, (first, second)] in STRASSEN {
        let operands = [(a, of_a), (b, of_b)].map(|(view, (first, second))| {
            let (rows, cols) = (view.rows.div_ceil(2), view.cols.div_ceil(2));
            let quadrant = |q: usize| {
                view.block(q / 2 * rows..(q / 2 + 1) * rows, q % 2 * cols..(q % 2 + 1) * cols)
            };
            let second = second.map(|(sign, q)| (sign, quadrant(q)));
            Source { modulus, first: quadrant(first), second }
        });
        // In this order, the first product that each quadrant takes is positive.
        let mut targets = quadrants.iter_mut().enumerate().filter_map(|(q, (next, quadrant))| {
            let sign = if q == first { Update::Add } else { second.filter(|s| s.1 == q)?.0 };
            let now = std::mem::replace(next, update.continued());
            Some((if sign == Update::Add { now } else { now.negated() }, quadrant.reborrow()))
        });
        product(half, Sink { modulus, targets: [targets.next(), targets.next()] }, operands);
    }
}
