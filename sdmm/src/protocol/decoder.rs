//! Checked replies in, the product's residues out.

use std::ops::Range;

use gf::{Field, Matrix};
use serde::{Deserialize, Deserializer, Serialize};

use super::blocks::Shape;
use super::check::Check;
use super::message::resize_limbs;
use super::secret::Secret;
use super::{ClientError, Rejection, Reply, Task, TaskError};
use crate::scheme::{BuildOptions, Encoding, Scheme};

/// The entries of a reply that are checked or decoded in one step.
const BAND_LEN: usize = 4096;

/// The side of the client that takes replies, whatever its field.
pub(crate) trait Inbox {
    /// The task that every worker has.
    fn task(&self) -> &Task;

    /// Checks a reply and keeps it if it is right.
    fn accept(&mut self, worker: usize, reply: Reply) -> Result<(), Rejection>;

    /// Whether the replies kept determine the product.
    fn is_ready(&self) -> bool;
}

/// All that the client keeps for one prime once the shares are gone.
#[derive(Debug, Serialize, Deserialize)]
#[serde(bound = "", deny_unknown_fields)]
pub(crate) struct Key<F: Field> {
    #[serde(deserialize_with = "any_privacy")]
    pub(super) scheme: Scheme<F>,
    pub(super) check: Check<F>,
}

/// A stored key only decodes. Its shares left long ago, under whatever privacy was allowed then.
fn any_privacy<'de, F: Field, D: Deserializer<'de>>(from: D) -> Result<Scheme<F>, D::Error> {
    let options = BuildOptions::default().with_unproved_privacy(true);
    Scheme::new(Encoding::deserialize(from)?, &options).map_err(serde::de::Error::custom)
}

/// Checks replies as they come and decodes the very copies it checked.
#[derive(Debug)]
pub(crate) struct Decoder<F: Field> {
    keys: Vec<Key<F>>,
    shape: Shape,
    task: Task,
    heard: Vec<bool>,
    /// The workers whose replies are kept, in the order of `replies`.
    accepted: Vec<usize>,
    /// At the field's own limb count.
    replies: Vec<Secret<u64>>,
    /// For each prime, once the replies suffice.
    weights: Option<Vec<Matrix<F::Element>>>,
}

/// The task that these schemes, which share a split, set for inputs of this shape.
pub(super) fn task_for<'a, F: Field>(
    schemes: impl Iterator<Item = &'a Scheme<F>> + Clone,
    shape: Shape,
) -> Result<Task, TaskError> {
    let block = shape.block(schemes.clone().next().ok_or(TaskError::Primes)?.split());
    let primes = schemes.map(|scheme| scheme.field().modulus().clone()).collect();
    Task::new(primes, block.rows, block.inner, block.cols)
}

impl<F: Field> Decoder<F> {
    pub(super) fn new(keys: Vec<Key<F>>, shape: Shape) -> Result<Self, ClientError> {
        let task = task_for(keys.iter().map(|key| &key.scheme), shape)?;
        let heard = vec![false; keys[0].scheme.workers()];
        Ok(Self {
            keys,
            shape,
            task,
            heard,
            accepted: Vec::new(),
            replies: Vec::new(),
            weights: None,
        })
    }

    /// A decoder from stored keys, which must agree with each other and with the shape.
    #[cfg(feature = "folders")]
    pub(crate) fn restore(keys: Vec<Key<F>>, shape: Shape) -> Result<Self, ClientError> {
        let decoder = Self::new(keys, shape)?;
        let counts = |s: &Scheme<F>| (s.split(), s.colluding(), s.needed(), s.workers());
        let first = counts(&decoder.keys[0].scheme);
        let fits = |Key { scheme, check }: &Key<F>| {
            counts(scheme) == first && check.fits(scheme, shape.block(first.0))
        };
        if decoder.keys.iter().all(fits) { Ok(decoder) } else { Err(ClientError::Damaged) }
    }

    #[cfg(feature = "folders")]
    pub(crate) fn keys(&self) -> &[Key<F>] {
        &self.keys
    }

    /// One for each prime.
    pub(crate) fn schemes(&self) -> impl Iterator<Item = &Scheme<F>> {
        self.keys.iter().map(|key| &key.scheme)
    }

    /// The product modulo each prime.
    pub(crate) fn decode(&self) -> Result<Vec<Matrix<F::Element>>, ClientError> {
        let weights = self.weights.as_ref().ok_or(ClientError::NotReady)?;
        weights
            .iter()
            .enumerate()
            .map(|(prime, weights)| self.decode_prime(prime, weights))
            .collect()
    }

    fn decode_prime(
        &self,
        prime: usize,
        weights: &Matrix<F::Element>,
    ) -> Result<Matrix<F::Element>, ClientError> {
        let Key { scheme, check } = &self.keys[prime];
        let (field, rows, cols) = (scheme.field(), self.task.rows(), self.task.cols());
        let across = scheme.split().cols();
        let mut product = Matrix::zeros(self.shape.rows, self.shape.cols);
        let mut probes: Vec<_> = (0..weights.rows()).map(|_| check.probe(field)).collect();
        let mut scratch = Secret::zeros(weights.rows() * self.band_rows() * cols);
        for band in self.bands() {
            let inputs = self.replies.iter().map(|reply| self.residues(reply, prime, &band));
            let inputs: Vec<_> = inputs.collect::<Option<_>>().ok_or(ClientError::Damaged)?;
            let mut blocks: Vec<_> =
                scratch.chunks_mut(band.len() * cols).take(weights.rows()).collect();
            gf::combine(field, &mut blocks, weights.view(), &inputs)?;
            for (index, (block, probe)) in blocks.iter().zip(&mut probes).enumerate() {
                probe.absorb(block);
                let top = index / across * rows + band.start;
                let left = (index % across * cols).min(self.shape.cols);
                let width = cols.min(self.shape.cols - left);
                for (i, row) in (top..self.shape.rows).zip(block.chunks(cols)) {
                    product.row_mut(i)[left..][..width].copy_from_slice(&row[..width]);
                }
            }
        }
        // The replies were right, so this guards the weights and the arithmetic.
        let right = probes.iter().enumerate().all(|(index, probe)| probe.is_block(index));
        if right { Ok(product) } else { Err(ClientError::Damaged) }
    }

    fn band_rows(&self) -> usize {
        (BAND_LEN / self.task.cols()).clamp(1, self.task.rows())
    }

    /// The rows of a reply, a few at a time, so that each step finds the last one's data in cache.
    fn bands(&self) -> impl Iterator<Item = Range<usize>> {
        let (rows, step) = (self.task.rows(), self.band_rows());
        (0..rows).step_by(step).map(move |top| top..rows.min(top + step))
    }

    /// These rows of one prime's part of a reply, unless an entry is out of range.
    fn residues<'a>(
        &self,
        reply: &'a [u64],
        prime: usize,
        band: &Range<usize>,
    ) -> Option<&'a [F::Element]> {
        let (first, row_words) =
            (prime * self.task.rows() + band.start, self.task.cols() * F::LIMBS);
        self.keys[prime]
            .scheme
            .field()
            .as_elements(&reply[first * row_words..][..band.len() * row_words])
    }
}

impl<F: Field> Inbox for Decoder<F> {
    fn task(&self) -> &Task {
        &self.task
    }

    fn accept(&mut self, worker: usize, Reply(words): Reply) -> Result<(), Rejection> {
        // One try each, so that nobody can probe the check vectors.
        if self.heard.get_mut(worker).is_none_or(|heard| std::mem::replace(heard, true)) {
            return Err(Rejection::Unexpected);
        }
        if words.len() != self.task.reply_words() {
            return Err(Rejection::Length {
                expected: self.task.reply_words(),
                found: words.len(),
            });
        }
        let words = resize_limbs(&words, self.task.limbs(), F::LIMBS).unwrap_or(words);
        for (prime, Key { scheme, check }) in self.keys.iter().enumerate() {
            let mut probe = check.probe(scheme.field());
            for band in self.bands() {
                probe.absorb(self.residues(&words, prime, &band).ok_or(Rejection::Unreduced)?);
            }
            if !probe.is_reply(worker) {
                return Err(Rejection::Wrong);
            }
        }
        if self.weights.is_none() {
            self.accepted.push(worker);
            self.replies.push(words);
            if self.accepted.len() >= self.keys[0].scheme.needed() {
                let weights = self.schemes().map(|scheme| scheme.decoding_weights(&self.accepted));
                self.weights = weights.collect();
            }
        }
        Ok(())
    }

    fn is_ready(&self) -> bool {
        self.weights.is_some()
    }
}
