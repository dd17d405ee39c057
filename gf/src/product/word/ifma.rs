//! 50-bit arithmetic on IFMA's 52-bit multiplier. Entries are in `0..p`.
//!
//! Those of C are divided by 2^104, by two of Montgomery's reductions, until they are unpacked.

use bytemuck::cast_slice;

use super::{ACROSS, Cell, MAX_ROWS, Sum, TileSums, Words};
use crate::field::limbs::negative_inverse;
use crate::product::grid::Tile;
use crate::product::lanes::Lanes52;
use crate::product::strassen::Ring;

const WIDTH: usize = 8 * ACROSS;

#[derive(Clone, Copy)]
pub(in crate::product) struct Ifma<L> {
    lanes: L,
    prime: u64,
    /// `1 / prime` modulo 2^64, and so modulo 2^52.
    inverse: u64,
    /// 2^156 modulo the prime.
    radix_cubed: u64,
}

impl<L: Lanes52> Ifma<L> {
    /// The residue of a signed `a` in `-p..p`.
    #[inline(always)]
    fn lift(self, a: L::Vector) -> L::Vector {
        self.lanes.min64(a, self.lanes.add64(a, self.splat(self.prime)))
    }

    /// A number in `high - p + 1..=high` that is congruent to `high + (low mod 2^52) / 2^52`.
    #[inline(always)]
    fn divide(self, low: L::Vector, high: L::Vector) -> L::Vector {
        let (lanes, zero) = (self.lanes, self.splat(0));
        let multiple = lanes.add_low52(zero, low, self.splat(self.inverse));
        lanes.sub64(high, lanes.add_high52(zero, multiple, self.splat(self.prime)))
    }
}

impl<L: Lanes52> Ring for Ifma<L> {
    type Vector = L::Vector;

    #[inline(always)]
    fn run(self, work: impl FnOnce()) {
        self.lanes.run(work);
    }

    #[inline(always)]
    fn add(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let sum = self.lanes.add64(a, b);
        self.lanes.min64(sum, self.lanes.sub64(sum, self.splat(self.prime)))
    }

    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lift(self.lanes.sub64(a, b))
    }
}

impl<L: Lanes52> Words for Ifma<L> {
    const TILE: Tile = Tile { rows: MAX_ROWS, width: WIDTH, overhead: 20 };
    const CYCLES: f64 = 0.1;
    const BIAS: [u64; 2] = [0; 2];
    const OFFSET: [u64; 2] = [0; 2];

    fn new(prime: u64) -> Self {
        let radix_cubed = (0..3).fold(1, |power, _| (power << 52) % u128::from(prime)) as u64;
        Self {
            lanes: L::new(),
            prime,
            inverse: negative_inverse(prime).wrapping_neg(),
            radix_cubed,
        }
    }

    #[inline(always)]
    fn splat(self, lane: u64) -> L::Vector {
        self.lanes.splat64(lane)
    }

    #[inline(always)]
    fn wrapping_sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub64(a, b)
    }

    #[inline(always)]
    fn enter(self, residues: L::Vector) -> L::Vector {
        residues
    }

    #[inline(always)]
    fn leave(self, entries: L::Vector) -> L::Vector {
        let [low, high] =
            self.add_product([self.splat(0); 2], entries, self.splat(self.radix_cubed));
        self.lift(self.divide(low, high))
    }

    #[inline(always)]
    fn multiply_tile(self, sums: &mut TileSums<Self>, a: &[Cell<Self>], panel: &[Cell<Self>]) {
        let (lanes, row_cells) = (self.lanes, a.len() / MAX_ROWS);
        for (cell, steps) in panel.chunks(WIDTH).enumerate() {
            let rows: [&[u64]; MAX_ROWS] =
                std::array::from_fn(|r| cast_slice(a[r * row_cells + cell].as_flattened()));
            for (t, [b0, b1]) in (0..WIDTH).zip(steps) {
                for (sums, row) in sums.iter_mut().zip(rows) {
                    let (a0, a1) = (self.splat(row[t]), self.splat(row[WIDTH + t]));
                    for v in 0..ACROSS {
                        let (x, y) = (lanes.add64(a0, b1[v]), lanes.add64(a1, b0[v]));
                        sums[v] = self.add_product(sums[v], x, y);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add_product(self, [low, high]: Sum<Self>, a: L::Vector, b: L::Vector) -> Sum<Self> {
        [self.lanes.add_low52(low, a, b), self.lanes.add_high52(high, a, b)]
    }

    /// `low` is at most 1024 parts below 2^52, less at most 2048, so it fits a signed lane. With
    /// its carry, `high` is in `0..2^59`. The first division leaves `-p..2^59`, whose carry is in
    /// `-1..2^7`, so the second leaves `-p..p`.
    #[inline(always)]
    fn reduce(self, [low, high]: Sum<Self>) -> L::Vector {
        let (lanes, radix) = (self.lanes, self.splat(52));
        let once = self.divide(low, lanes.add64(high, lanes.shift_right64(low, radix)));
        self.lift(self.divide(once, lanes.shift_right64(once, radix)))
    }
}
