//! Shares as linear combinations of blocks and masks.

use std::sync::{Arc, Mutex};

use gf::{Field, Matrix};

use super::blocks::Blocks;
use super::message::resize_limbs;
use super::secret::Secret;
use super::stream::{CHUNK_WORDS, Chunk, Source, lock};

/// One input modulo one prime, with the matrix that encodes it.
pub(super) struct Section<F: Field> {
    pub(super) field: F,
    pub(super) blocks: Blocks<F>,
    pub(super) encoding: Matrix<F::Element>,
}

/// Chunk buffers between uses. Clearing and wiping each chunk would cost a third as much as making
/// it, so they are wiped once, with the masks.
type Pool<F> = Arc<Mutex<Vec<Secret<<F as Field>::Element>>>>;

/// Makes chunks of shares. No chunk spans two sections.
pub(super) struct Encoder<F: Field> {
    /// In the order of a share, each with the index of its first chunk.
    sections: Vec<(usize, Section<F>)>,
    chunks: usize,
    /// The limbs of a residue in a message.
    limbs: usize,
    pool: Pool<F>,
}

impl<F: Field> Encoder<F> {
    const CHUNK_LEN: usize = CHUNK_WORDS / F::LIMBS;

    pub(super) fn new(sections: impl IntoIterator<Item = Section<F>>, limbs: usize) -> Self {
        let mut encoder = Self { sections: Vec::new(), chunks: 0, limbs, pool: Arc::default() };
        for section in sections {
            let first = encoder.chunks;
            encoder.chunks += section.blocks.block_len().div_ceil(Self::CHUNK_LEN);
            encoder.sections.push((first, section));
        }
        encoder
    }

    /// Room for `len` elements, which may hold an earlier chunk.
    fn buffer(&self, field: &F, len: usize) -> Buffer<F> {
        let recycled = lock(&self.pool).pop().filter(|elements| elements.len() >= len);
        let elements = recycled.unwrap_or_else(|| Secret::zeros(len));
        Buffer { field: field.clone(), elements, len, pool: self.pool.clone() }
    }

    fn chunk(&self, buffer: Buffer<F>) -> Chunk {
        match resize_limbs(buffer.as_ref(), F::LIMBS, self.limbs) {
            Some(words) => Chunk(Box::new(words)),
            None => Chunk(Box::new(buffer)),
        }
    }
}

impl<F: Field> Source for Encoder<F> {
    fn chunks(&self) -> usize {
        self.chunks
    }

    fn held_chunks(&self) -> usize {
        let entries = |(_, section): &(_, Section<F>)| {
            section.blocks.runs().len() * section.blocks.block_len()
        };
        self.sections.iter().map(entries).sum::<usize>() / Self::CHUNK_LEN
    }

    fn encode(&self, index: usize, workers: &[usize]) -> Result<Vec<Chunk>, gf::Error> {
        let place = self.sections.partition_point(|&(first, _)| first <= index) - 1;
        let (first, Section { field, blocks, encoding }) = &self.sections[place];
        let start = (index - first) * Self::CHUNK_LEN;
        let range = start..blocks.block_len().min(start + Self::CHUNK_LEN);

        let inputs: Vec<_> = blocks.runs().map(|run| &run[range.clone()]).collect();
        let weights =
            Matrix::from_fn(workers.len(), inputs.len(), |i, k| encoding[(workers[i], k)]);
        let mut made: Vec<_> = workers.iter().map(|_| self.buffer(field, range.len())).collect();
        let mut outputs: Vec<_> =
            made.iter_mut().map(|buffer| &mut buffer.elements[..range.len()]).collect();
        gf::combine(field, &mut outputs, weights.view(), &inputs)?;
        Ok(made.into_iter().map(|buffer| self.chunk(buffer)).collect())
    }
}

/// A chunk's elements, seen as words without a copy.
struct Buffer<F: Field> {
    field: F,
    /// Those past `len` may belong to another worker's share.
    elements: Secret<F::Element>,
    len: usize,
    pool: Pool<F>,
}

impl<F: Field> AsRef<[u64]> for Buffer<F> {
    fn as_ref(&self) -> &[u64] {
        self.field.as_limbs(&self.elements[..self.len])
    }
}

impl<F: Field> Drop for Buffer<F> {
    fn drop(&mut self) {
        lock(&self.pool).push(std::mem::take(&mut self.elements));
    }
}
