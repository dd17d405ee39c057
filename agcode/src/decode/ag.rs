//! The decoders for the code of any divisor.
//!
//! Unique decoding votes within the code's lattice. The others work in the *envelope*: the
//! one-point code of the embedding's degree, at the affine places where the lattice does not vanish.

use std::borrow::Cow;

use gf::{Field, MatRef, Matrix};

use super::interleaved::radius_by_distance;
use super::list::nearest_first;
use super::syndromes::Syndromes;
use super::unique::{Module, check_work};
use super::{Decoded, DecodedWords, Received, found};
use crate::one_point::ideal::Ideal;
use crate::one_point::ring::Ring;
use crate::{AgCode, Error, OnePointCode, limits, select};

struct Envelope<F: Field> {
    code: OnePointCode<F>,
    /// Where its positions are in the code that it envelops.
    positions: Vec<usize>,
}

impl<F: Field> Envelope<F> {
    /// The positions of the enveloped code that the envelope does not confirm.
    fn suspects(&self, length: usize, errors: &[usize]) -> Result<Vec<usize>, Error> {
        let right = select::complement(self.positions.len(), errors)?;
        select::complement(length, &select::items(&self.positions, &right))
    }
}

impl<F: Field> AgCode<F> {
    /// The code on the positions that are left, if it has the same messages.
    fn without(&self, erased: &[usize]) -> Result<Cow<'_, Self>, Error> {
        let left = if erased.is_empty() {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(self.puncture(erased)?)
        };
        if left.dimension() < self.dimension() { Err(Error::TooManyErasures) } else { Ok(left) }
    }

    /// The lattice's values at these positions, for each word.
    fn unscaled(&self, words: &Matrix<F::Element>, positions: &[usize]) -> Matrix<F::Element> {
        let (field, mut inverses) =
            (self.curve().field(), select::items(&self.columns.scales, positions));
        field.invert_all_vartime(&mut inverses);
        Matrix::from_fn(words.rows(), positions.len(), |i, j| {
            field.mul(words[(i, positions[j])], inverses[j])
        })
    }

    /// None unless its degree is below its length, so that its codewords fix their functions.
    fn envelope(&self) -> Result<Option<Envelope<F>>, Error> {
        let columns = &self.columns;
        let plain = Vec::from_iter((0..columns.orders.len()).filter(|&i| columns.orders[i] == 0));
        let degree = u64::try_from(self.embedding.degree).ok().filter(|&n| n < plain.len() as u64);
        let Some(degree) = degree else { return Ok(None) };
        let code =
            OnePointCode::new(self.curve(), &select::items(&columns.places, &plain), degree)?;
        Ok(Some(Envelope { code, positions: select::items(&columns.positions, &plain) }))
    }

    /// How many errors [`decode`](Self::decode) always corrects: `(order_bound - 1) / 2`.
    ///
    /// # Errors
    /// As for [`order_bound`](Self::order_bound).
    pub fn unique_radius(&self) -> Result<usize, Error> {
        Ok((self.order_bound()? - 1) / 2)
    }

    /// Corrects errors and erasures whenever `2 * errors + erasures` is below the
    /// [order bound](Self::order_bound), as [`OnePointCode::decode`] does.
    ///
    /// # Errors
    /// As there.
    pub fn decode(
        &self,
        word: &[F::Element],
        erased: &[usize],
    ) -> Result<Decoded<F::Element>, Error> {
        let (received, left) = (Received::one(self.linear(), word, erased)?, self.without(erased)?);
        let (ring, columns) = (Ring::new(self.curve()), &left.columns);
        let lattice = columns.lattice(&left.embedding);
        check_work(&ring, lattice, left.length(), left.designed_distance())?;
        let values = left.unscaled(&received.words, &columns.positions);
        let (ideal, mut interpolant) =
            Ideal::interpolate(&ring, lattice, &columns.places, values.row(0))?;
        let radius = (left.bound_from(&ring, &ideal) - 1) / 2;
        let attempt = |interpolant: &[F::Element], last: &[F::Element], allowed: usize| {
            let voted = &left.basis[..left.dimension() - last.len()];
            let mut message =
                Module::new(&ring, lattice, ideal.clone(), interpolant).run(voted, allowed)?;
            message.extend(last);
            let decoded = received.explain(Matrix::from_vec(1, message.len(), message)?)?;
            if decoded.error_positions.len() <= radius {
                Ok(Decoded(decoded))
            } else {
                Err(Error::TooManyErrors)
            }
        };
        let Some((position, top)) = columns.infinity else {
            return attempt(&interpolant, &[], radius);
        };
        // If the symbol at infinity is wrong, the others have one error fewer. If it is right, it
        // gives the last coefficient.
        if radius > 0
            && let Some(decoded) = found(attempt(&interpolant, &[], radius - 1))?
        {
            return Ok(decoded);
        }
        let last = left.unscaled(&received.words, &[position]).into_vec();
        for (pole, factor) in lattice.terms(&ring, ring.field.neg(last[0]), top as usize) {
            ring.add_product(&mut interpolant, factor, pole, &[ring.field.one()]);
        }
        attempt(&interpolant, &last, radius)
    }

    /// See [`LinearCode::decode_erasures`](crate::LinearCode::decode_erasures).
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

    /// The greatest radius that [`list_decode`](Self::list_decode) reaches without erasures, with at
    /// most this multiplicity. It is at least the [unique radius](Self::unique_radius).
    ///
    /// It is that of the one-point code of degree `deg G` if `G` is equivalent to a multiple of the
    /// place at infinity, as in genus 0. Otherwise that code's degree is higher by up to the genus,
    /// and it may lack as many places. It never has the place at infinity.
    ///
    /// # Errors
    /// As for [`order_bound`](Self::order_bound).
    pub fn list_radius(&self, multiplicity: usize) -> Result<usize, Error> {
        let enveloped =
            self.envelope()?.map_or(Ok(0), |envelope| envelope.code.list_radius(multiplicity))?;
        Ok(enveloped.max(self.unique_radius()?))
    }

    /// All codewords within `radius` of the word, as [`OnePointCode::list_decode`] gives them.
    ///
    /// # Errors
    /// As there.
    pub fn list_decode(
        &self,
        word: &[F::Element],
        erased: &[usize],
        radius: usize,
    ) -> Result<Vec<Decoded<F::Element>>, Error> {
        let (received, left) = (Received::one(self.linear(), word, erased)?, self.without(erased)?);
        if radius <= left.unique_radius()? {
            return Ok(nearest_first(Vec::from_iter(found(self.decode(word, erased))?), radius));
        }
        let reach = left.list_radius(limits::MULTIPLICITY)?;
        let envelope =
            left.envelope()?.filter(|_| radius <= reach).ok_or(Error::Radius { radius, reach })?;
        let (values, mut list) = (left.unscaled(&received.words, &envelope.positions), Vec::new());
        for near in envelope.code.list_decode(values.row(0), &[], radius)? {
            let suspects = envelope.suspects(left.length(), near.error_positions())?;
            list.extend(found(received.solve(&suspects))?.map(Decoded));
        }
        Ok(nearest_first(list, radius))
    }

    /// How many shared positions with uniformly random errors
    /// [`decode_interleaved`](Self::decode_interleaved) corrects in this many words.
    ///
    /// It is [as for one-point codes](OnePointCode::interleaved_radius), with the degree and the
    /// length that [`list_radius`](Self::list_radius) describes.
    ///
    /// # Errors
    /// As for [`order_bound`](Self::order_bound).
    pub fn interleaved_radius(&self, words: usize) -> Result<usize, Error> {
        let enveloped =
            self.envelope()?.map_or(Ok(0), |envelope| envelope.code.interleaved_radius(words))?;
        Ok(enveloped.max(radius_by_distance(self.order_bound()?, words)))
    }

    /// Decodes words that have their errors at the same positions, as
    /// [`OnePointCode::decode_interleaved`] does.
    ///
    /// # Errors
    /// As there.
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
        let envelope = left.envelope()?.ok_or(Error::TooManyErrors)?;
        let values = left.unscaled(&syndromes.words, &envelope.positions);
        let near = envelope.code.decode_interleaved(values.view(), &[])?;
        received.solve(&envelope.suspects(left.length(), near.error_positions())?)
    }
}
