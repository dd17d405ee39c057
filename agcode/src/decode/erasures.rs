//! Erasure decoding, by elimination.

use gf::{Field, Matrix, linalg};

use super::{Decoded, DecodedWords, Received};
use crate::{Error, LinearCode, OnePointCode, limits, select};

impl<F: Field> Received<'_, F> {
    /// The only codewords that agree with the words outside the `suspects`, which index the
    /// positions that are left.
    pub(super) fn solve(&self, suspects: &[usize]) -> Result<DecodedWords<F::Element>, Error> {
        let (generator, trusted) =
            (self.code.generator_matrix(), select::complement(self.kept.len(), suspects)?);
        let (dimension, count) = (self.code.dimension(), self.words.rows());
        limits::check_elimination(trusted.len(), dimension + count)?;
        let mut system = Matrix::from_fn(trusted.len(), dimension + count, |i, j| {
            match j.checked_sub(dimension) {
                None => generator[(j, self.kept[trusted[i]])],
                Some(word) => self.words[(word, trusted[i])],
            }
        });
        let pivots = linalg::row_reduce_vartime(self.code.field(), &mut system);
        let rank = pivots.partition_point(|&pivot| pivot < dimension);
        if rank < dimension && suspects.is_empty() {
            return Err(Error::TooManyErasures);
        }
        if rank < dimension || pivots.len() > dimension {
            return Err(Error::TooManyErrors);
        }
        self.explain(Matrix::from_fn(count, dimension, |word, i| system[(i, dimension + word)]))
    }
}

impl<F: Field> LinearCode<F> {
    /// The codeword that agrees with `word` outside the `erased` positions, whose symbols are ignored.
    ///
    /// It succeeds whenever the other positions hold an information set, and so for any
    /// `distance - 1` erasures.
    ///
    /// # Errors
    /// [`Error::TooManyErasures`] if they hold none, and [`Error::TooManyErrors`] if no codeword
    /// agrees. Others if the word or a position does not fit the code.
    pub fn decode_erasures(
        &self,
        word: &[F::Element],
        erased: &[usize],
    ) -> Result<Decoded<F::Element>, Error> {
        Received::one(self, word, erased)?.solve(&[]).map(Decoded)
    }
}

impl<F: Field> OnePointCode<F> {
    /// See [`LinearCode::decode_erasures`].
    ///
    /// # Errors
    /// As there.
    pub fn decode_erasures(
        &self,
        word: &[F::Element],
        erased: &[usize],
    ) -> Result<Decoded<F::Element>, Error> {
        self.linear().decode_erasures(word, erased)
    }
}
