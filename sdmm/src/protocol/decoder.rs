//! Checked replies in, the product's residues out.

use std::sync::Arc;

use super::check::{Expected, Probe, Vectors};
use super::cut::within;
use super::{ClientError, Code, Encoder, Folds, Rejection, Reply, Task, Trouble};
use crate::memory;
use crate::residues::{Band, Bands, Residues, WORD};
use crate::scheme::Split;

/// The bytes of each reply that are checked or decoded in one step, so that they stay in cache.
const BAND_BYTES: usize = 64 << 10;

/// The side of the client that hears from workers.
pub(crate) trait Inbox {
    /// Works out what replies are checked against. It comes before the first of them.
    fn prepare(&mut self) -> Result<(), Trouble>;

    /// Checks a reply, whose residues have `width` bytes, and keeps it if it is right.
    fn accept(&mut self, worker: usize, reply: Residues, width: usize) -> Result<(), Rejection>;

    /// Whether enough workers have been heard.
    fn is_ready(&self) -> bool;
}

/// Where one operand's part of the check comes from.
#[derive(Debug)]
pub(crate) enum Witness {
    /// It is summed up as the operand is sent.
    Sending(Arc<Encoder>),
    /// The operand was sent earlier.
    Known(Folds),
}

#[derive(Debug)]
enum Checks {
    Awaited([Witness; 2]),
    Ready(Vec<Expected>),
}

/// The rows and columns of a product.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    /// The rows of each part of A that was cut into blocks by itself. A reply holds their blocks'
    /// products one below the other.
    pub(crate) segments: Vec<usize>,
    pub(crate) inner: usize,
    pub(crate) cols: usize,
}

impl Extent {
    /// The product of two whole matrices.
    pub(crate) fn whole([rows, inner, cols]: [usize; 3]) -> Self {
        Self { segments: vec![rows], inner, cols }
    }

    /// The shape of one worker's product.
    pub(crate) fn block_shape(&self, code: &Code) -> [usize; 3] {
        let [_, inner, cols] = code.split.block_shape([0, self.inner, self.cols]);
        let rows = self.segments.iter().map(|&rows| code.split.block_shape([rows, 0, 0])[0]);
        [rows.fold(0, usize::saturating_add), inner, cols]
    }
}

/// All that checking and decoding need, which includes no input, mask or share.
#[cfg(feature = "folders")]
pub(crate) struct Keys<'a> {
    pub(crate) codes: &'a [Code],
    pub(crate) extent: &'a Extent,
    pub(crate) vectors: &'a [Vectors; 2],
    pub(crate) expected: &'a [Expected],
}

/// Checks replies as they come and decodes the very copies it checked.
#[derive(Debug)]
pub(crate) struct Decoder {
    codes: Arc<[Code]>,
    extent: Extent,
    task: Task,
    vectors: [Vectors; 2],
    checks: Checks,
    heard: Vec<bool>,
    /// The workers whose replies are kept, in the order of `replies`.
    accepted: Vec<usize>,
    replies: Vec<Residues>,
    /// For each prime, once the replies suffice.
    weights: Option<Vec<Residues>>,
}

impl Decoder {
    pub(crate) fn new(
        codes: Arc<[Code]>,
        extent: Extent,
        vectors: [Vectors; 2],
        witnesses: [Witness; 2],
    ) -> Result<Self, ClientError> {
        Self::with_checks(codes, extent, vectors, Checks::Awaited(witnesses))
    }

    /// A decoder from what [`keys`](Self::keys) gave, in lengths that fit the codes and the extent.
    #[cfg(feature = "folders")]
    pub(crate) fn from_keys(
        codes: Arc<[Code]>,
        extent: Extent,
        vectors: [Vectors; 2],
        expected: Vec<Expected>,
    ) -> Result<Self, ClientError> {
        Self::with_checks(codes, extent, vectors, Checks::Ready(expected))
    }

    fn with_checks(
        codes: Arc<[Code]>,
        extent: Extent,
        vectors: [Vectors; 2],
        checks: Checks,
    ) -> Result<Self, ClientError> {
        let task = Code::task(&codes, extent.block_shape(&codes[0]))?;
        let heard = vec![false; codes[0].workers];
        let (accepted, replies, weights) = Default::default();
        Ok(Self { codes, extent, task, vectors, checks, heard, accepted, replies, weights })
    }

    /// As [`check_memory`](Self::check_memory), for this decoder's product.
    #[cfg(feature = "folders")]
    pub(crate) fn check_own_memory(&self) -> Result<(), ClientError> {
        Self::check_memory(&self.codes, &self.extent)
    }

    /// Refuses a product whose replies and result the allocator would not grant.
    pub(crate) fn check_memory(codes: &[Code], extent: &Extent) -> Result<(), ClientError> {
        let (code, [rows, _, cols]) = (&codes[0], extent.block_shape(&codes[0]));
        let entry_bytes = codes.len() * code.arithmetic.width();
        Self::check_room((code.split, code.needed), [rows, cols], entry_bytes)
    }

    /// The same for so many replies of this shape, whose entries take so many bytes in all primes.
    pub(crate) fn check_room(
        (split, needed): (Split, usize),
        [rows, cols]: [usize; 2],
        entry_bytes: usize,
    ) -> Result<(), ClientError> {
        let matrices = needed + split.rows() * split.cols();
        Ok(memory::check(rows.saturating_mul(cols), matrices * entry_bytes)?)
    }

    /// The task that every worker has.
    pub(crate) fn task(&self) -> &Task {
        &self.task
    }

    #[cfg(feature = "folders")]
    pub(crate) fn keys(&mut self) -> Result<Keys<'_>, Trouble> {
        self.prepare()?;
        let Self { codes, extent, vectors, .. } = &*self;
        Ok(Keys { codes, extent, vectors, expected: self.expected()? })
    }

    fn expected(&self) -> Result<&[Expected], ClientError> {
        match &self.checks {
            Checks::Ready(expected) => Ok(expected),
            Checks::Awaited(_) => Err(ClientError::NotReady),
        }
    }

    /// The bytes of a residue as it is held.
    pub(crate) fn width(&self) -> usize {
        self.codes[0].arithmetic.width()
    }

    /// As [`Inbox::accept`], for a reply in words.
    pub(super) fn accept_words(&mut self, worker: usize, reply: Reply) -> Result<(), Rejection> {
        self.accept(worker, reply.into_residues(), self.task.limbs() * WORD)
    }

    fn bands(&self) -> Bands {
        Bands::new(self.task.rows(), self.task.cols(), BAND_BYTES / self.width())
    }

    fn probe(&self, prime: usize, matrices: usize) -> Result<Probe<'_>, ClientError> {
        let vectors = self.vectors.each_ref().map(|vectors| &*vectors[prime]);
        let shape = (self.task.rows(), self.task.cols());
        Probe::new(&*self.codes[prime].arithmetic, vectors, matrices, shape)
    }

    fn band_of<'a>(&self, reply: &'a [u8], prime: usize, band: &Band) -> &'a [u8] {
        &reply[prime * (reply.len() / self.codes.len())..][self.bands().bytes(band, self.width())]
    }

    fn check(&self, worker: usize, reply: &[u8]) -> Result<(), Rejection> {
        for (prime, expected) in self.expected()?.iter().enumerate() {
            let mut probe = self.probe(prime, 1)?;
            for band in self.bands().iter() {
                let residues = self.band_of(reply, prime, &band);
                if !self.codes[prime].arithmetic.contains_all(residues) {
                    return Err(Rejection::Unreduced);
                }
                probe.absorb(&band, &[residues])?;
            }
            if !probe.matches(&expected.replies, worker)? {
                return Err(Rejection::Wrong);
            }
        }
        Ok(())
    }

    /// The product modulo each prime, row by row.
    pub(crate) fn decode(&self) -> Result<Vec<Residues>, ClientError> {
        let weights = self.weights.as_ref().ok_or(ClientError::NotReady)?;
        weights
            .iter()
            .enumerate()
            .map(|(prime, weights)| self.decode_prime(prime, weights))
            .collect()
    }

    fn decode_prime(&self, prime: usize, weights: &[u8]) -> Result<Residues, ClientError> {
        let (Code { arithmetic, split, .. }, width) = (&self.codes[prime], self.width());
        let (outputs, rows) = (split.rows() * split.cols(), self.extent.segments.iter().sum());
        let mut product = Residues::zeros(rows, self.extent.cols * width)?;
        let mut scratch = Residues::zeros(outputs * self.bands().most(), width)?;
        let mut probe = self.probe(prime, outputs)?;
        for band in self.bands().iter() {
            let inputs = self.replies.iter().map(|reply| self.band_of(reply, prime, &band));
            let mut blocks = Vec::from_iter(scratch.chunks_mut(band.len() * width).take(outputs));
            arithmetic.combine(&mut blocks, weights, &Vec::from_iter(inputs))?;
            let blocks = Vec::from_iter(blocks.into_iter().map(|block| &*block));
            probe.absorb(&band, &blocks)?;
            self.place(&mut product, &band, &blocks);
        }
        // The replies were right, so this guards the weights and the arithmetic.
        let is_right = probe.matches(&self.expected()?[prime].blocks, 0)?;
        if is_right { Ok(product) } else { Err(ClientError::Damaged) }
    }

    /// Copies one band of every block to its place in the product, without the padding.
    fn place(&self, product: &mut [u8], band: &Band, blocks: &[&[u8]]) {
        let (split, width) = (self.codes[0].split, self.width());
        let (row_len, band_row_len) = (self.extent.cols * width, band.cols.len() * width);
        let (mut top_in_reply, mut top_in_product) = (0, 0);
        for &len in &self.extent.segments {
            let height = split.block_shape([len, 0, 0])[0];
            let clip = |row: usize| row.clamp(top_in_reply, top_in_reply + height) - top_in_reply;
            let in_block = clip(band.rows.start)..clip(band.rows.end);
            for (index, block) in blocks.iter().enumerate().take_while(|_| !in_block.is_empty()) {
                let rows = within(&in_block, index / split.cols() * height, len);
                let cols =
                    within(&band.cols, index % split.cols() * self.task.cols(), self.extent.cols);
                let from =
                    &block[(top_in_reply + in_block.start - band.rows.start) * band_row_len..];
                let to =
                    &mut product[(top_in_product + rows.start) * row_len..][..rows.len() * row_len];
                if cols.len() * width == row_len && band_row_len == row_len {
                    to.copy_from_slice(&from[..to.len()]);
                } else if !cols.is_empty() {
                    for (to, from) in to.chunks_mut(row_len).zip(from.chunks(band_row_len)) {
                        to[cols.start * width..cols.end * width]
                            .copy_from_slice(&from[..cols.len() * width]);
                    }
                }
            }
            (top_in_reply, top_in_product) = (top_in_reply + height, top_in_product + len);
        }
    }
}

impl Inbox for Decoder {
    fn prepare(&mut self) -> Result<(), Trouble> {
        let Checks::Awaited(witnesses) = &self.checks else { return Ok(()) };
        let folds = |witness: &Witness| match witness {
            Witness::Sending(encoder) => encoder.finish_folds(),
            Witness::Known(folds) => Ok(folds.clone()),
        };
        let (a, b) = (folds(&witnesses[0])?, folds(&witnesses[1])?);
        let expected = (self.codes.iter().zip(a.iter().zip(b.iter())))
            .map(|(code, (a, b))| Expected::new(code, self.task.inner(), [a, b]));
        self.checks = Checks::Ready(expected.collect::<Result<_, _>>()?);
        Ok(())
    }

    fn accept(&mut self, worker: usize, reply: Residues, width: usize) -> Result<(), Rejection> {
        // One try each, so that nobody can probe the check vectors.
        if self.heard.get_mut(worker).is_none_or(|heard| std::mem::replace(heard, true)) {
            return Err(Rejection::Unexpected);
        }
        if reply.len() != self.task.reply_len() * width {
            let (expected, found) = (self.task.reply_words(), reply.len() / WORD);
            return Err(Rejection::Length { expected, found });
        }
        let reply = reply.resized(width, self.width()).map_err(ClientError::from)?;
        self.check(worker, &reply)?;
        if self.weights.is_none() {
            self.accepted.push(worker);
            self.replies.push(reply);
            if self.accepted.len() >= self.codes[0].needed {
                let weights = self.codes.iter().map(|code| code.decoding_weights(&self.accepted));
                self.weights = weights.collect::<Result<_, _>>()?;
            }
        }
        Ok(())
    }

    fn is_ready(&self) -> bool {
        self.weights.is_some()
    }
}
