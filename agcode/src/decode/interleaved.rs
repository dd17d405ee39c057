//! Joint decoding of interleaved words of a one-point code.

use gf::{Field, MatRef, Matrix, linalg};

use super::syndromes::Syndromes;
use super::{DecodedWords, Received};
use crate::linear::product;
use crate::one_point::ideal::Ideal;
use crate::one_point::ring::Ring;
use crate::{Error, OnePointCode, limits};

/// `floor(total * words / (words + 1))`.
fn share(total: usize, words: usize) -> usize {
    total - total.div_ceil(words.saturating_add(1))
}

impl<F: Field> OnePointCode<F> {
    /// `length - 1` less the greatest pole number, or 0 if that is negative.
    fn redundancy(&self) -> usize {
        self.length().saturating_sub(self.basis().last().map_or(0, |&top| top as usize + 1))
    }

    /// How many shared positions with uniformly random errors
    /// [`decode_interleaved`](Self::decode_interleaved) corrects in this many words.
    ///
    /// It is the greatest of the [unique radius](Self::unique_radius), of
    /// `words / (words + 1) * (length - degree - 1 - genus)`, and of `order_bound - 2` as far as
    /// there are as many words. Beyond the unique radius, decoding fails with a probability of the
    /// order of `1 / p`, and errors that are chosen to be dependent can defeat it.
    ///
    /// # Errors
    /// As for [`order_bound`](Self::order_bound).
    pub fn interleaved_radius(&self, words: usize) -> Result<usize, Error> {
        let locator = share(self.redundancy().saturating_sub(self.curve().genus() as usize), words);
        Ok(locator.max(radius_by_distance(self.order_bound()?, words)))
    }

    /// Decodes words, a row for each, that have their errors at the same positions.
    ///
    /// It corrects all that [`decode`](Self::decode) and
    /// [`LinearCode::decode_interleaved`](crate::LinearCode::decode_interleaved) correct, and random
    /// errors up to the [`interleaved_radius`](Self::interleaved_radius) of the code without the
    /// `erased` positions.
    ///
    /// # Errors
    /// [`Error::TooManyErrors`] if it finds no codewords, and [`Error::TooManyErasures`] if the other
    /// positions hold no information set. Others if the words or a position do not fit the code, or
    /// the work is beyond the [`limits`].
    pub fn decode_interleaved(
        &self,
        words: MatRef<'_, F::Element>,
        erased: &[usize],
    ) -> Result<DecodedWords<F::Element>, Error> {
        let (received, left) =
            (Received::new(self.linear(), words, erased)?, self.without(erased)?);
        let syndromes = Syndromes::new(left.linear(), &received.words)?;
        if let Some(positions) =
            syndromes.locate_with(|| left.unique_radius(), |word| left.decode(word, &[]))?
        {
            return received.solve(&positions);
        }
        let reach = share(left.redundancy(), syndromes.words.rows());
        let decoded = received.solve(&left.locator_zeros(&syndromes.words, reach)?)?;
        if decoded.error_positions.len() <= reach { Ok(decoded) } else { Err(Error::TooManyErrors) }
    }

    /// The zeros of the least function `l` such that, for every word, `l * word` is the word of a
    /// function whose pole number is at most that of `l` plus the code's greatest.
    ///
    /// A function that vanishes on `reach` or fewer error positions is one, and some combination of
    /// the footprint's first `reach + 1` monomials does so.
    fn locator_zeros(&self, words: &Matrix<F::Element>, reach: usize) -> Result<Vec<usize>, Error> {
        let (ring, length) = (Ring::new(self.curve()), self.length());
        if reach <= words.rows() {
            return Err(Error::TooManyErrors);
        }
        limits::check_elimination(length, 2 * length)?;
        limits::check(
            "the work of joint decoding",
            &[words.rows(), reach, length, length],
            limits::ELIMINATION,
        )?;
        let (field, top) = (ring.field, self.basis().last().copied().unwrap_or(0));
        let footprint = Ideal::new(&ring, self.places())?.footprint(&ring);
        let monomials = self.curve().evaluate_monomials(&footprint, self.places())?;
        let coefficients = linalg::inverse_vartime(field, monomials.view())?;
        // The values of a basis of the solutions among the first `count` monomials.
        let solutions = |count: usize| -> Result<Matrix<F::Element>, Error> {
            let allowed = footprint.partition_point(|&n| n <= footprint[count - 1] + top);
            let forbidden = coefficients.view().block(0..length, allowed..length);
            let mut space = monomials.view().block(0..count, 0..length).to_matrix();
            for word in (0..words.rows()).map(|row| words.row(row)) {
                let scaled =
                    Matrix::from_fn(space.rows(), length, |i, j| field.mul(space[(i, j)], word[j]));
                let excess = product(field, scaled.view(), forbidden)?;
                let kernel = linalg::null_space_vartime(field, excess.view().transpose());
                space = product(field, kernel.view(), space.view())?;
            }
            Ok(space)
        };
        let (mut too_few, mut enough, mut space) = (0, reach + 1, solutions(reach + 1)?);
        if space.rows() == 0 {
            return Err(Error::TooManyErrors);
        }
        while too_few + 1 < enough {
            let middle = usize::midpoint(too_few, enough);
            match solutions(middle)? {
                smaller if smaller.rows() > 0 => (enough, space) = (middle, smaller),
                _ => too_few = middle,
            }
        }
        Ok((0..length).filter(|&position| space[(0, position)] == field.zero()).collect())
    }
}

/// The shared errors that any code of this distance corrects in so many words.
pub(super) fn radius_by_distance(distance: usize, words: usize) -> usize {
    ((distance - 1) / 2).max(distance.saturating_sub(2).min(words))
}
