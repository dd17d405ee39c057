//! The portable engine: dot products of packed limbs, under Strassen's recursion.
//!
//! Entries of C are divided by Montgomery's radix until they are unpacked.

use bytemuck::Pod;

use super::blocks::Engine;
use super::grid::{Grid, Packer, Side, Tile};
use super::method::Costs;
use super::modulus::Modulus;
use super::operand::Source;
use super::output::Sink;
use super::strassen::{self, Ring};
use crate::field::limbs::{Montgomery, ProductSum, add_mod, sub_mod};

pub(super) const TILE: Tile = Tile { rows: 1, width: 2, overhead: 5 };

pub(super) fn costs(modulus: &Modulus) -> Costs {
    let (limbs, products) = (modulus.limbs as f64, modulus.limbs.pow(2) as f64);
    Costs { multiply_add: 1.4 * products, pack: 4.0 * limbs, unpack: 6.0 * products + 14.0 }
}

#[derive(Clone, Copy)]
pub(super) struct ScalarEngine<const L: usize> {
    montgomery: Montgomery<L>,
    radix_squared: [u64; L],
    /// Whether a leaf's sums, of at most 2^11 products, fit two words.
    is_narrow: bool,
}

impl<const L: usize> ScalarEngine<L> {
    pub(super) fn new(modulus: &Modulus) -> Self {
        let montgomery = Montgomery::new(modulus.prime());
        let is_narrow = L == 1 && modulus.bits <= 58;
        Self { montgomery, radix_squared: modulus.radix_squared(), is_narrow }
    }

    /// The dot products of a row with the two columns of a panel.
    #[inline(always)]
    fn dots(&self, row: &[Cell<L>], panel: &[Cell<L>]) -> [ProductSum<L>; 2] {
        let mut sums = [ProductSum::ZERO; 2];
        if self.is_narrow {
            let mut narrow = [0u128; 2];
            for_each_term(row, panel, |j, x, y| {
                narrow[j] = narrow[j].wrapping_add(u128::from(x[0]).wrapping_mul(y[0].into()));
            });
            for (sum, narrow) in sums.iter_mut().zip(narrow) {
                (sum.low[0], sum.high[0]) = (narrow as u64, (narrow >> 64) as u64);
            }
        } else {
            for_each_term(row, panel, |j, x, y| sums[j].add_product(x, y));
        }
        sums
    }
}

/// Two neighbouring entries, then their partners.
type Cell<const L: usize> = [[u64; L]; 4];

/// Calls `add(column, x, y)` for each term of a row's dot products with a panel.
#[inline(always)]
fn for_each_term<const L: usize>(
    row: &[Cell<L>],
    panel: &[Cell<L>],
    mut add: impl FnMut(usize, &[u64; L], &[u64; L]),
) {
    let mut step = |a: &Cell<L>, t: usize, b: &Cell<L>| {
        for (x, y) in [(t, 0), (t, 1), (t + 2, 2), (t + 2, 3)] {
            add(y % 2, &a[x], &b[y]);
        }
    };
    let (pairs, last) = panel.as_chunks::<2>();
    for (a, [first, second]) in row.iter().zip(pairs) {
        step(a, 0, first);
        step(a, 1, second);
    }
    last.iter().for_each(|b| step(&row[pairs.len()], 0, b));
}

impl<const L: usize> Ring for ScalarEngine<L>
where
    [u64; L]: Pod,
{
    type Vector = [u64; L];

    #[inline(always)]
    fn run(self, work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn add(self, a: [u64; L], b: [u64; L]) -> [u64; L] {
        add_mod(a, &b, &self.montgomery.prime)
    }

    #[inline(always)]
    fn sub(self, a: [u64; L], b: [u64; L]) -> [u64; L] {
        sub_mod(a, &b, &self.montgomery.prime)
    }
}

/// The entries in packed A, B and C.
fn lens(grid: Grid) -> [usize; 3] {
    let [a, b, c] = grid.cells();
    [4 * a, 4 * b, 2 * c]
}

impl<const L: usize> Engine for ScalarEngine<L>
where
    [u64; L]: Pod,
{
    fn tile(&self) -> Tile {
        TILE
    }

    fn workspace(&self, grid: Grid) -> usize {
        strassen::workspace::<[u64; L]>(grid.levels, lens(grid)) + grid.packer_words(L)
    }

    fn multiply(
        &self,
        grid: Grid,
        mut sink: Sink<'_>,
        sources: [Source<'_>; 2],
        mut words: &mut [u64],
    ) {
        let mut packer = Packer::new(grid, L, &mut words);
        let [a, b, c, scratch] = strassen::buffers::<[u64; L]>(&mut words, grid.levels, lens(grid));
        for (side, source, packed) in [(Side::A, sources[0], &mut *a), (Side::B, sources[1], b)] {
            packer.pack(side, source, |index, entries, partners| {
                let cell = packed[4 * index..][..4].as_flattened_mut();
                cell[..2 * L].copy_from_slice(entries);
                cell[2 * L..].copy_from_slice(partners);
            });
        }
        strassen::multiply(*self, grid.levels, c, [a, b], scratch, &mut |c, a, b| {
            let panels = b.as_chunks().0.chunks_exact(grid.half);
            for (c, panel) in c.as_chunks_mut().0.chunks_exact_mut(grid.rows).zip(panels) {
                for (c, row) in c.iter_mut().zip(a.as_chunks().0.chunks_exact(grid.row_cells())) {
                    *c = self.dots(row, panel).map(|sum| self.montgomery.reduce(&sum));
                }
            }
        });
        packer.unpack(&mut sink, |index, entries| {
            for (entry, divided) in entries.as_chunks_mut().0.iter_mut().zip(&c[2 * index..]) {
                *entry = self.montgomery.reduce(&ProductSum::of(divided, &self.radix_squared));
            }
        });
    }
}
