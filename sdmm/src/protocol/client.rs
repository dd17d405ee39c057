//! The client's side for matrices of residues, one step at a time.

use gf::{Field, MatMut, MatRef, Matrix};
use rand_core::CryptoRng;

use super::blocks::{Operands, Shape};
use super::{ClientError, Decoder, Inbox, Rejection, Reply, ShareStream, Shares, Task, encode};
use crate::scheme::Scheme;

/// Yields shares, checks replies and decodes, over one field and with no I/O or clock.
///
/// This is for callers who move the messages themselves. [`Job`](crate::Job) does the rest too.
#[derive(Debug)]
pub struct Client<F: Field> {
    shares: Shares,
    decoder: Decoder<F>,
}

impl<F: Field> Client<F> {
    /// Cuts `a` and `b` into blocks, padding as needed, and draws masks and check vectors.
    ///
    /// # Errors
    /// If the shapes do not match, an entry is not in the scheme's field, or memory is short.
    pub fn new(
        scheme: Scheme<F>,
        a: MatRef<'_, F::Element>,
        b: MatRef<'_, F::Element>,
        rng: &mut impl CryptoRng,
    ) -> Result<Self, ClientError> {
        let shape = Shape::of((a.rows(), a.cols()), (b.rows(), b.cols()))?;
        let reduced = |m: MatRef<'_, F::Element>| {
            (0..m.rows()).all(|i| (0..m.cols()).all(|j| scheme.field().contains(m[(i, j)])))
        };
        if !(reduced(a) && reduced(b)) {
            return Err(ClientError::Unreduced);
        }
        let (shares, decoder) = encode(vec![scheme], shape, &[a, b], rng)?;
        Ok(Self { shares, decoder })
    }

    /// The task that every worker has.
    pub fn task(&self) -> &Task {
        self.decoder.task()
    }

    /// A worker's share, the first time it is asked for and never again.
    pub fn take_share(&mut self, worker: usize) -> Option<ShareStream> {
        self.shares.take(worker)
    }

    /// Checks a worker's reply and keeps it if it is right. Each worker has one try.
    ///
    /// # Errors
    /// If the reply is malformed or wrong. A wrong one passes with probability at most 2⁻⁸⁰.
    pub fn accept(&mut self, worker: usize, reply: Reply) -> Result<(), Rejection> {
        self.decoder.accept(worker, reply)
    }

    /// Whether the replies kept determine the product.
    pub fn is_ready(&self) -> bool {
        self.decoder.is_ready()
    }

    /// The product.
    ///
    /// # Errors
    /// If the client is not [ready](Self::is_ready).
    pub fn decode(&self) -> Result<Matrix<F::Element>, ClientError> {
        self.decoder.decode()?.pop().ok_or(ClientError::NotReady)
    }
}

impl<F: Field> Operands<F> for [MatRef<'_, F::Element>; 2] {
    fn fill_a(&self, _: &F, top: usize, left: usize, out: MatMut<'_, F::Element>) {
        copy_block(self[0], top, left, out);
    }

    fn fill_b(&self, _: &F, top: usize, left: usize, out: MatMut<'_, F::Element>) {
        copy_block(self[1], top, left, out);
    }
}

fn copy_block<E: Copy + Default>(
    from: MatRef<'_, E>,
    top: usize,
    left: usize,
    mut out: MatMut<'_, E>,
) {
    for i in 0..out.rows() {
        for (j, entry) in out.row_mut(i).iter_mut().enumerate() {
            *entry = from[(top + i, left + j)];
        }
    }
}
