//! From field elements to their residues: a dot product of 16-bit digits with powers of 2^16.

use bytemuck::cast_slice_mut;

use super::basis::Basis;
use super::channel::{Channel, pair};
use crate::product::grid::{Packer, Side};
use crate::product::lanes::Pairs;
use crate::product::modulus::with_limbs;
use crate::product::operand::Source;

/// The tables for one operand.
pub(super) struct Splitter {
    /// The pairs of digits in an element.
    pairs: usize,
    /// For each channel, the weights of each pair of digits.
    weights: Vec<i32>,
    /// For each channel, what its sums start from and the pairs between their folds.
    sums: Vec<(i32, usize)>,
}

impl Splitter {
    /// Tables that multiply the residues in each channel by its scale.
    pub(super) fn new(bits: usize, channels: &[Channel], scales: &[i32]) -> Self {
        let pairs = bits.div_ceil(32);
        let (mut weights, mut sums) = (Vec::new(), Vec::new());
        for (channel, &scale) in channels.iter().zip(scales) {
            let next = |&power: &i32| Some(channel.balanced(i64::from(power) << 16));
            let powers: Vec<i32> =
                std::iter::successors(Some(scale), next).take(2 * pairs).collect();
            weights.extend(powers.chunks(2).map(|two| pair(two[0], two[1])));
            // A modulus near 2^16 has no room after a fold, but its one pair comes before any.
            let period = channel.room_for(1 << 15, channel.modulus / 2).max(1);
            // Each digit is made signed by taking 2^15 off it.
            let lost: i64 = powers.iter().map(|&power| i64::from(power) << 15).sum();
            sums.push((channel.balanced(lost + i64::from(channel.start(pairs, period))), period));
        }
        Self { pairs, weights, sums }
    }
}

pub(super) fn scratch_len(basis: &Basis) -> usize {
    4 * basis.splitters[0].pairs
}

/// Fills one operand's planes, which are `stride` vectors apart.
pub(super) fn pack<P: Pairs>(
    lanes: P,
    basis: &Basis,
    packer: &mut Packer<'_>,
    (side, source): (Side, Source<'_>),
    (planes, stride): (&mut [P::Vector], usize),
    scratch: &mut [P::Vector],
) {
    let splitter = &basis.splitters[side as usize];
    let digits = &mut scratch.as_chunks_mut::<4>().0[..splitter.pairs];
    lanes.run(
        #[inline(always)]
        move || {
            packer.pack(
                side,
                source,
                #[inline(always)]
                move |index, entries, partners| {
                    let cell = [entries, partners];
                    with_limbs!(basis.modulus.limbs, L => transpose::<P, L>(digits, cell));
                    let tables = splitter.weights.chunks_exact(digits.len()).zip(&splitter.sums);
                    for (i, (channel, (weights, &sum))) in
                        basis.channels.iter().zip(tables).enumerate()
                    {
                        let cell = residues(lanes, channel, digits, weights, sum);
                        planes[i * stride + 2 * index..][..2].copy_from_slice(&cell);
                    }
                },
            );
        },
    );
}

/// Sets `digits[d]` to signed digit pair `d` of every entry of the cell, and of every partner.
#[inline(always)]
fn transpose<P: Pairs, const L: usize>(digits: &mut [[P::Vector; 4]], cell: [&[u64]; 2]) {
    for (d, digits) in digits.iter_mut().enumerate().take(2 * L) {
        let halves = cast_slice_mut::<_, u32>(digits).chunks_exact_mut(2 * P::LANES);
        for (digits, elements) in halves.zip(cell) {
            let elements = &elements.as_chunks::<L>().0[..2 * P::LANES];
            for (digits, element) in digits.iter_mut().zip(elements) {
                *digits = (element[d / 2] >> (d % 2 * 32)) as u32 ^ 0x8000_8000;
            }
        }
    }
}

#[inline(always)]
fn residues<P: Pairs>(
    lanes: P,
    channel: &Channel,
    digits: &[[P::Vector; 4]],
    weights: &[i32],
    (start, period): (i32, usize),
) -> [P::Vector; 2] {
    let ring = channel.on(lanes);
    let (mut sums, mut room) = ([lanes.splat(start); 4], period);
    for (digits, &weights) in digits.iter().zip(weights) {
        if room == 0 {
            room = period;
            for sum in &mut sums {
                *sum = ring.fold(*sum);
            }
        }
        room -= 1;
        for v in 0..4 {
            sums[v] = lanes.dot(sums[v], digits[v], lanes.splat(weights));
        }
    }
    [ring.reduce(sums[0], sums[2]), ring.reduce(sums[1], sums[3])]
}
