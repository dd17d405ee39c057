//! The loops around a kernel.
//!
//! A tile of the inputs is copied into a panel that fits the first cache, and serves every output
//! from there. The copy also keeps inputs that lie a power of two apart from evicting each other.

use std::ops::Range;

use zeroize::Zeroizing;

/// The most inputs that a kernel sums at once.
pub(super) const MAX_DEPTH: usize = 64;

const PANEL_WORDS: usize = 2560;
const LINE_WORDS: usize = 8;
const MAX_STRIP: usize = 32;

/// A combination as plain limbs. All the vectors have one length.
pub(super) struct Job<'a> {
    pub(super) prime: &'a [u64],
    pub(super) outputs: Vec<&'a mut [u64]>,
    /// Row by row, already multiplied by the kernel's radix.
    pub(super) weights: &'a [u64],
    pub(super) inputs: Vec<&'a [u64]>,
}

/// Arithmetic on a strip: as many neighbouring elements as the registers can sum at once.
pub(super) trait Kernel {
    /// The words in a strip.
    const STRIP: usize;

    /// The place of an input among the packed strips, and among the packed weights.
    #[inline(always)]
    fn slot(input: usize) -> usize {
        input
    }

    /// The slots that `depth` inputs take.
    #[inline(always)]
    fn slots(depth: usize) -> usize {
        Self::slot(depth - 1) + 1
    }

    /// Brings a row of weights into the form that `sum` reads.
    #[inline(always)]
    fn pack_weights(&self, packed: &mut [u64], weights: &[u64]) {
        packed.copy_from_slice(weights);
    }

    /// Fills the slots that hold no input's strip.
    #[inline(always)]
    fn complete(&self, _packed: &mut [u64]) {}

    /// Brings a strip of residues into the form that `sum` reads.
    #[inline(always)]
    fn pack(&self, packed: &mut [u64], strip: &[u64]) {
        packed.copy_from_slice(strip);
    }

    /// Asks for a cache line that will be needed soon. The address may lie outside any vector.
    #[inline(always)]
    fn prefetch(&self, _line: *const u64) {}

    /// Weighs the strips of one to [`MAX_DEPTH`] inputs, and stores their sum in `out` or adds it there.
    fn sum(&self, out: &mut [u64], accumulate: bool, weights: &[u64], packed: &[u64]);
}

/// Inlined, so that it is compiled for its caller's instruction set.
#[inline(always)]
pub(super) fn run<K: Kernel>(kernel: &K, job: Job<'_>) {
    const { assert!(K::STRIP <= MAX_STRIP) };
    let Job { prime, mut outputs, weights, inputs } = job;
    let len = outputs.first().map_or(0, |output| output.len());
    if inputs.is_empty() || len == 0 {
        return outputs.iter_mut().for_each(|output| output.fill(0));
    }
    let depth = inputs.len().div_ceil(inputs.len().div_ceil(MAX_DEPTH));
    let width =
        (PANEL_WORDS / (K::slots(depth) * K::STRIP)).clamp(1, len.div_ceil(K::STRIP)) * K::STRIP;
    let weights = pack_weights(kernel, weights, inputs.len() * prime.len(), depth, prime.len());
    let mut buffer = Zeroizing::new(vec![0; K::slots(depth) * width + LINE_WORDS + MAX_STRIP]);
    let (edge, panel) = buffer.split_at_mut(MAX_STRIP);
    let edge = &mut edge[..K::STRIP];
    let aligned = panel.as_ptr().align_offset(8 * LINE_WORDS).min(LINE_WORDS);
    let panel = &mut panel[aligned..];

    for start in (0..len).step_by(width) {
        let tile = start..len.min(start + width);
        for (block, group) in inputs.chunks(depth).enumerate() {
            pack(kernel, panel, group, tile.clone(), edge);
            let share = group.len().div_ceil(outputs.len());
            let mut upcoming = group.chunks(share);
            for i in 0..outputs.len() {
                // Spread over the outputs, the next tile's cache misses hide behind arithmetic.
                for input in upcoming.next().unwrap_or_default() {
                    prefetch(kernel, input.as_ptr().wrapping_add(tile.end), width);
                }
                let next = match outputs.get(i + 1) {
                    Some(next) => next[tile.start..].as_ptr(),
                    None => outputs[0][tile.end..].as_ptr(),
                };
                let slots = K::slots(group.len());
                let weights = &weights[block][i * slots * prime.len()..][..slots * prime.len()];
                let stride = slots * K::STRIP;
                for (s, out) in outputs[i][tile.clone()].chunks_mut(K::STRIP).enumerate() {
                    prefetch(kernel, next.wrapping_add(s * K::STRIP), K::STRIP);
                    let packed = &panel[s * stride..][..stride];
                    if out.len() == K::STRIP {
                        kernel.sum(out, block > 0, weights, packed);
                    } else {
                        pad(edge, out);
                        kernel.sum(edge, block > 0, weights, packed);
                        out.copy_from_slice(&edge[..out.len()]);
                    }
                }
            }
        }
    }
}

/// For each block of `depth` inputs, its weights row by row.
#[inline(always)]
fn pack_weights<K: Kernel>(
    kernel: &K,
    weights: &[u64],
    row_words: usize,
    depth: usize,
    limbs: usize,
) -> Vec<Zeroizing<Vec<u64>>> {
    let mut blocks = Vec::new();
    for first in (0..row_words).step_by(depth * limbs) {
        let words = first..row_words.min(first + depth * limbs);
        let stride = K::slots(words.len() / limbs) * limbs;
        let mut block = Zeroizing::new(vec![0; weights.len() / row_words * stride]);
        for (packed, row) in block.chunks_mut(stride).zip(weights.chunks(row_words)) {
            kernel.pack_weights(packed, &row[words.clone()]);
        }
        blocks.push(block);
    }
    blocks
}

/// Lays the tile out strip by strip, and within a strip input by input.
#[inline(always)]
fn pack<K: Kernel>(
    kernel: &K,
    panel: &mut [u64],
    inputs: &[&[u64]],
    tile: Range<usize>,
    edge: &mut [u64],
) {
    let stride = K::slots(inputs.len()) * K::STRIP;
    for (k, input) in inputs.iter().enumerate() {
        for (s, strip) in input[tile.clone()].chunks(K::STRIP).enumerate() {
            let packed = &mut panel[s * stride + K::slot(k) * K::STRIP..][..K::STRIP];
            if strip.len() == K::STRIP {
                kernel.pack(packed, strip);
            } else {
                pad(edge, strip);
                kernel.pack(packed, edge);
            }
        }
    }
    for packed in panel.chunks_mut(stride).take(tile.len().div_ceil(K::STRIP)) {
        kernel.complete(packed);
    }
}

#[inline(always)]
fn prefetch<K: Kernel>(kernel: &K, start: *const u64, words: usize) {
    for line in 0..words.div_ceil(LINE_WORDS) {
        kernel.prefetch(start.wrapping_add(line * LINE_WORDS));
    }
}

fn pad(strip: &mut [u64], part: &[u64]) {
    let (head, rest) = strip.split_at_mut(part.len());
    head.copy_from_slice(part);
    rest.fill(0);
}
