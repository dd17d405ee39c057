//! The engine for every prime: products modulo several 16-bit primes, joined by the Chinese
//! remainder theorem. A prime below 2^16 is its own single modulus.
//!
//! A *plane* is a packed matrix modulo one of them. A cell of A or B is two vectors whose lanes
//! pair an entry with its partner. A cell of C is one vector, the first half of the entries in its
//! low halves.

mod basis;
mod channel;
mod join;
mod kernel;
mod split;

use std::sync::Arc;

use basis::Basis;

use super::blocks::Engine;
use super::grid::{Grid, Packer, Side, Tile};
use super::lanes::Pairs;
use super::method::Costs;
use super::modulus::Modulus;
use super::operand::Source;
use super::output::Sink;
use super::strassen;
use super::workspace::{take, words_for};

pub(super) fn tile<P: Pairs>() -> Tile {
    Tile { rows: P::ROWS, width: 2 * P::LANES, overhead: 12 }
}

pub(super) fn costs<P: Pairs>(modulus: &Modulus) -> Costs {
    let (bits, limbs) = (modulus.bits as f64, modulus.limbs as f64);
    let (moduli, products) = match modulus.bits {
        ..=14 => (1.0, 1.0),
        15..=16 => (1.0, 2.0),
        _ => [((2.0 * bits + 10.0) / 13.5).ceil(); 2].into(),
    };
    let dot = P::DOT_CYCLES / P::LANES as f64;
    // A prime that is its own modulus needs no joining.
    let join = if modulus.bits <= 16 { 2.0 } else { 6.0 * limbs };
    Costs {
        multiply_add: products * dot / 2.0,
        pack: 2.0 * limbs + moduli * dot * (4.0 + bits / 24.0),
        unpack: join + moduli * dot * (8.0 + bits / 16.0),
    }
}

pub(super) struct ResidueEngine<P> {
    lanes: P,
    basis: Arc<Basis>,
}

/// Where the planes are in the workspace, in vectors.
///
/// Plane `i` of A and plane `i` of B share slot `i + 1`. Plane `i` of C goes to slot `i`, whose
/// operands are spent by then.
struct Planes {
    lens: [usize; 3],
    slot: usize,
}

impl Planes {
    fn new(grid: Grid) -> Self {
        let [a, b, c] = grid.cells();
        // An odd number of cache lines, so that the planes of a cell fall in different sets.
        let slot = (2 * (a + b)).max(c).next_multiple_of(8) + 2;
        Self { lens: [2 * a, 2 * b, c], slot }
    }
}

impl<P: Pairs> ResidueEngine<P> {
    /// An engine for blocks of a product with this inner dimension.
    pub(super) fn new(lanes: P, modulus: &Modulus, inner: usize) -> Self {
        Self { lanes, basis: Basis::cached(modulus, inner, P::DOT_COST) }
    }

    /// The vectors of planes, of scratch for the recursion, and of scratch for one cell.
    fn lens(&self, grid: Grid) -> [usize; 3] {
        let (planes, count) = (Planes::new(grid), self.basis.channels.len());
        let cell = split::scratch_len(&self.basis).max(join::scratch_len(&self.basis));
        [(count + 1) * planes.slot, strassen::scratch_len(grid.levels, planes.lens), cell]
    }
}

impl<P: Pairs> Engine for ResidueEngine<P> {
    fn tile(&self) -> Tile {
        tile::<P>()
    }

    fn workspace(&self, grid: Grid) -> usize {
        let vectors: usize = self.lens(grid).into_iter().map(words_for::<P::Vector>).sum();
        vectors + grid.packer_words(self.basis.modulus.limbs)
    }

    fn roomy_workspace(&self) -> usize {
        usize::MAX
    }

    fn multiply(
        &self,
        grid: Grid,
        mut sink: Sink<'_>,
        sources: [Source<'_>; 2],
        mut words: &mut [u64],
    ) {
        let (lanes, basis, words) = (self.lanes, &*self.basis, &mut words);
        let mut packer = Packer::new(grid, basis.modulus.limbs, words);
        let [planes, scratch, cell] = self.lens(grid).map(|len| take::<P::Vector>(words, len));
        let Planes { lens: [a_len, b_len, c_len], slot } = Planes::new(grid);
        for (side, source, start) in [(Side::A, sources[0], 0), (Side::B, sources[1], a_len)] {
            let planes = &mut planes[slot + start..];
            split::pack(lanes, basis, &mut packer, (side, source), (planes, slot), cell);
        }
        for (i, channel) in basis.channels.iter().enumerate() {
            let (c, operands) = planes[i * slot..].split_at_mut(slot);
            let (c, operands) = (&mut c[..c_len], operands[..a_len + b_len].split_at(a_len).into());
            let ring = channel.on(lanes);
            strassen::multiply(ring, grid.levels, c, operands, scratch, &mut |c, a, b| {
                kernel::multiply_leaf(ring, grid, c, a, b);
            });
        }
        join::unpack(lanes, basis, &mut packer, &mut sink, (planes, slot), cell);
    }
}
