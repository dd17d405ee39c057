//! Shares as linear combinations of blocks and masks.

use gf::{Field, Matrix};

use super::blocks::Blocks;
use super::message::resize_limbs;
use super::secret::Secret;
use super::stream::{CHUNK_WORDS, Chunk, Source};

/// One input modulo one prime, with the matrix that encodes it.
pub(super) struct Section<F: Field> {
    pub(super) field: F,
    pub(super) blocks: Blocks<F>,
    pub(super) encoding: Matrix<F::Element>,
}

/// Makes chunks of shares. No chunk spans two sections.
pub(super) struct Encoder<F: Field> {
    /// In the order of a share, each with the index of its first chunk.
    sections: Vec<(usize, Section<F>)>,
    chunks: usize,
    /// The limbs of a residue in a message.
    limbs: usize,
}

impl<F: Field> Encoder<F> {
    const CHUNK_LEN: usize = CHUNK_WORDS / F::LIMBS;

    pub(super) fn new(sections: impl IntoIterator<Item = Section<F>>, limbs: usize) -> Self {
        let mut encoder = Self { sections: Vec::new(), chunks: 0, limbs };
        for section in sections {
            let first = encoder.chunks;
            encoder.chunks += section.blocks.block_len().div_ceil(Self::CHUNK_LEN);
            encoder.sections.push((first, section));
        }
        encoder
    }

    fn chunk(&self, field: &F, elements: Secret<F::Element>) -> Chunk {
        match resize_limbs(field.as_limbs(&elements), F::LIMBS, self.limbs) {
            Some(words) => Chunk(Box::new(words)),
            None => Chunk(Box::new(Residues { field: field.clone(), elements })),
        }
    }
}

impl<F: Field> Source for Encoder<F> {
    fn chunks(&self) -> usize {
        self.chunks
    }

    fn encode(&self, index: usize, workers: &[usize]) -> Result<Vec<Chunk>, gf::Error> {
        let place = self.sections.partition_point(|&(first, _)| first <= index) - 1;
        let (first, Section { field, blocks, encoding }) = &self.sections[place];
        let start = (index - first) * Self::CHUNK_LEN;
        let range = start..blocks.block_len().min(start + Self::CHUNK_LEN);

        let inputs: Vec<_> = blocks.runs().map(|run| &run[range.clone()]).collect();
        let weights =
            Matrix::from_fn(workers.len(), inputs.len(), |i, k| encoding[(workers[i], k)]);
        let mut made: Vec<_> = workers.iter().map(|_| Secret::zeros(range.len())).collect();
        let mut outputs: Vec<_> = made.iter_mut().map(|chunk| &mut **chunk).collect();
        gf::combine(field, &mut outputs, weights.view(), &inputs)?;
        Ok(made.into_iter().map(|elements| self.chunk(field, elements)).collect())
    }
}

/// Elements seen as words, without a copy.
struct Residues<F: Field> {
    field: F,
    elements: Secret<F::Element>,
}

impl<F: Field> AsRef<[u64]> for Residues<F> {
    fn as_ref(&self) -> &[u64] {
        self.field.as_limbs(&self.elements)
    }
}
