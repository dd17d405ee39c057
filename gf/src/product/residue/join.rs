//! From residues back to field elements, by the explicit Chinese remainder theorem.
//!
//! With `M` the product of the moduli and `y` the residues of `x / (M / m)`, the dot product is
//! `x = sum(y M / m) - q M`, where `q` is the integer part of `sum(y / m)`. Modulo `p` that is a sum
//! of small numbers times public weights, which is taken digit by digit.

use bytemuck::cast_slice;
use num_bigint::BigUint;

use super::basis::Basis;
use super::channel::{Channel, low_halves, pair};
use crate::field::limbs::{add_if, negative_inverse, sub};
use crate::product::grid::Packer;
use crate::product::lanes::Pairs;
use crate::product::modulus::{Modulus, with_limbs};
use crate::product::output::Sink;

/// The bits after the point in the estimate of `sum(y / m)`.
const POINT: i32 = 24;
/// The estimate is off by less than this. As `x / M` is in `0..8/9`, adding it gives `q` exactly.
const MARGIN: i32 = (1 << POINT) / 18;
/// `p << OFFSET` is added to the weighted sum, to make it positive.
const OFFSET: usize = 22;

pub(super) struct Joiner {
    /// For each pair of channels, `2^POINT / m`.
    fractions: Vec<i32>,
    digit_bits: i32,
    /// For each digit, the weights of each pair of channels, then the weight of `q`. They are
    /// multiplied by 2^64, which Montgomery's reduction takes off again.
    weights: Vec<i32>,
    /// The digits of the offset. There are more of them than the weights have.
    offset: Vec<i32>,
    negative_inverse: u64,
}

impl Joiner {
    pub(super) fn new(modulus: &Modulus, channels: &[Channel], product: &BigUint) -> Self {
        let paired = |values: Vec<i32>| -> Vec<i32> {
            values.chunks(2).map(|two| pair(two[0], *two.get(1).unwrap_or(&0))).collect()
        };
        let fractions =
            channels.iter().map(|c| ((1 << POINT) + c.modulus / 2) / c.modulus).collect();
        // Each fraction is off by at most 1/2, and `|q|` is at most the number of channels.
        let total: i32 = channels.iter().map(|channel| channel.bound + 1).sum();
        assert!(total / 2 < MARGIN && total < 1 << OFFSET && channels.len() < 128);
        // A digit's sum, with its offset and its carry, must stay below 2^31.
        let fits = |bits: &i32| (i64::from(total + 1) << bits) + (1 << (31 - bits)) < 1 << 31;
        let digit_bits = (8..=15).rev().find(fits).expect("8 bits fit, by the bound on the total");

        let prime = modulus.to_biguint();
        let digits = |number: &BigUint, bits: usize| -> Vec<i32> {
            let bit = |at: usize| i32::from(number.bit(at as u64));
            let digit = |start| (0..digit_bits as usize).map(|i| bit(start + i) << i).sum();
            (0..bits).step_by(digit_bits as usize).map(digit).collect()
        };
        let weight = |number: BigUint| digits(&((number << 64u32) % &prime), modulus.bits);
        let of_channels: Vec<_> = channels
            .iter()
            .map(|channel| weight(product / channel.modulus.unsigned_abs()))
            .collect();
        let mut weights = Vec::new();
        for (d, of_q) in weight(product * (&prime - 1u32)).into_iter().enumerate() {
            weights.extend(paired(of_channels.iter().map(|digits| digits[d]).collect()));
            weights.push(of_q);
        }
        Self {
            fractions: paired(fractions),
            digit_bits,
            weights,
            offset: digits(&(&prime << OFFSET), modulus.bits + OFFSET + 1),
            negative_inverse: negative_inverse(modulus.prime::<1>()[0]),
        }
    }

    /// Fills `terms` with the pairs of residues in one cell, then `q`.
    #[inline(always)]
    fn gather<P: Pairs>(
        &self,
        lanes: P,
        terms: &mut [[P::Vector; 2]],
        residue: impl Fn(usize) -> P::Vector,
    ) {
        let mut estimates = [lanes.splat(MARGIN); 2];
        for (i, (term, &fractions)) in terms.iter_mut().zip(&self.fractions).enumerate() {
            let (a, b) = (residue(2 * i), residue(2 * i + 1));
            *term =
                [low_halves(lanes, a, b), lanes.blend(lanes.shift_right(a, lanes.splat(16)), b)];
            for v in 0..2 {
                estimates[v] = lanes.dot(estimates[v], term[v], lanes.splat(fractions));
            }
        }
        for v in 0..2 {
            terms[self.fractions.len()][v] = lanes.shift_right(estimates[v], lanes.splat(POINT));
        }
    }

    /// Writes the weighted sum, which is in `0..p << (OFFSET + 1)`, as 32-bit words.
    #[inline(always)]
    fn sum<P: Pairs>(&self, lanes: P, terms: &[[P::Vector; 2]], words: &mut [[P::Vector; 2]]) {
        let (bits, zero) = (self.digit_bits, lanes.splat(0));
        let (mut carry, mut word, mut filled, mut done) = ([zero; 2], [zero; 2], 0, 0);
        for (d, &offset) in self.offset.iter().enumerate() {
            let mut digit = [lanes.splat(offset); 2];
            let weights = self.weights.get(d * terms.len()..).unwrap_or_default();
            for (term, &weights) in terms.iter().zip(weights) {
                for v in 0..2 {
                    digit[v] = lanes.dot(digit[v], term[v], lanes.splat(weights));
                }
            }
            for v in 0..2 {
                let total = lanes.add(digit[v], carry[v]);
                carry[v] = lanes.shift_right(total, lanes.splat(bits));
                digit[v] = lanes.and(total, lanes.splat((1 << bits) - 1));
                word[v] = lanes.xor(word[v], lanes.shift_left(digit[v], lanes.splat(filled)));
            }
            filled += bits;
            if filled >= 32 {
                (words[done], done, filled) = (word, done + 1, filled - 32);
                for v in 0..2 {
                    word[v] = lanes.shift_right(digit[v], lanes.splat(bits - filled));
                }
            }
        }
        words[done] = word;
    }

    /// Divides each sum by 2^64 modulo the prime. `words` holds word 0 of every sum, then word 1.
    #[inline(always)]
    fn reduce<const L: usize>(
        &self,
        prime: [u64; L],
        words: &[u32],
        width: usize,
        out: &mut [u64],
    ) {
        let words = &words[..(2 * L + 2) * width];
        for (j, out) in out.as_chunks_mut::<L>().0[..width].iter_mut().enumerate() {
            let word = |w: usize| u64::from(words[w * width + j]);
            let limb = |i: usize| word(2 * i) | word(2 * i + 1) << 32;
            let multiple = limb(0).wrapping_mul(self.negative_inverse);
            let (mut value, mut carry) = ([0; L], multiple.carrying_mul(prime[0], limb(0)).1);
            for i in 1..L {
                (value[i - 1], carry) = multiple.carrying_mul_add(prime[i], limb(i), carry);
            }
            let overflow;
            (value[L - 1], overflow) = limb(L).overflowing_add(carry);
            // The value and its overflow bit hold less than twice the prime.
            let (difference, borrow) = sub(value, &prime);
            *out = add_if(borrow & !overflow, difference, prime);
        }
    }
}

pub(super) fn scratch_len(basis: &Basis) -> usize {
    2 * (basis.channels.len().div_ceil(2) + 1 + 2 * basis.modulus.limbs + 2)
}

/// Writes out the product whose planes are `stride` vectors apart. One more plane follows them,
/// which pairs with the last at a weight of zero if their number is odd.
pub(super) fn unpack<P: Pairs>(
    lanes: P,
    basis: &Basis,
    packer: &mut Packer<'_>,
    sink: &mut Sink<'_>,
    (planes, stride): (&[P::Vector], usize),
    scratch: &mut [P::Vector],
) {
    let Some(joiner) = &basis.joiner else {
        return unpack_single(lanes, basis, packer, sink, planes);
    };
    let (terms, words) = scratch.as_chunks_mut::<2>().0.split_at_mut(joiner.fractions.len() + 1);
    words.fill(bytemuck::Zeroable::zeroed());
    lanes.run(
        #[inline(always)]
        move || {
            packer.unpack(
                sink,
                #[inline(always)]
                move |index, out| {
                    joiner.gather(lanes, terms, |i| planes[i * stride + index]);
                    joiner.sum(lanes, terms, words);
                    let (modulus, words) = (&basis.modulus, cast_slice(words));
                    with_limbs!(modulus.limbs, L => {
                        joiner.reduce::<L>(modulus.prime(), words, 2 * P::LANES, out);
                    });
                },
            );
        },
    );
}

/// With the prime as the only modulus, all that remains is to lift the negative residues.
fn unpack_single<P: Pairs>(
    lanes: P,
    basis: &Basis,
    packer: &mut Packer<'_>,
    sink: &mut Sink<'_>,
    plane: &[P::Vector],
) {
    let (prime, limbs) = (basis.channels[0].modulus, basis.modulus.limbs);
    lanes.run(
        #[inline(always)]
        move || {
            packer.unpack(
                sink,
                #[inline(always)]
                move |index, out| {
                    let negative = lanes.greater_halves(lanes.splat(0), plane[index]);
                    let lift = lanes.and(negative, lanes.splat(pair(prime, prime)));
                    let lifted = [lanes.add_halves(plane[index], lift)];
                    with_limbs!(limbs, L => {
                        let (low, high) = out.as_chunks_mut::<L>().0.split_at_mut(P::LANES);
                        let high = &mut high[..P::LANES];
                        for (j, &lane) in cast_slice::<_, u32>(&lifted).iter().enumerate() {
                            (low[j], high[j]) = ([0; L], [0; L]);
                            (low[j][0], high[j][0]) = ((lane & 0xffff).into(), (lane >> 16).into());
                        }
                    });
                },
            );
        },
    );
}
