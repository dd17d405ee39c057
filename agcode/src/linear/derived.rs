//! New codes from old.

use gf::{Field, Matrix, linalg};

use super::{LinearCode, check_length, product};
use crate::{Error, limits, select};

impl<F: Field> LinearCode<F> {
    /// A matrix whose rows are a basis of the dual. It is the identity on the positions outside
    /// the [information set](Self::information_set).
    ///
    /// # Errors
    /// If it would be beyond the [`limits`].
    pub fn parity_check_matrix(&self) -> Result<Matrix<F::Element>, Error> {
        limits::check_elimination(self.length() - self.dimension(), self.length())?;
        let reduced = self.systematic_form();
        let redundant = select::complement(self.length(), self.information_set())?;
        let mut checks = Matrix::zeros(redundant.len(), self.length());
        for (check, &position) in redundant.iter().enumerate() {
            checks[(check, position)] = self.field.one();
            for (row, &pivot) in self.information_set().iter().enumerate() {
                checks[(check, pivot)] = self.field.neg(reduced[(row, position)]);
            }
        }
        Ok(checks)
    }

    /// The words whose dot product with every codeword is zero.
    ///
    /// # Errors
    /// If its generator matrix would be beyond the [`limits`].
    pub fn dual(&self) -> Result<Self, Error> {
        Ok(Self::from_basis(&self.field, self.parity_check_matrix()?))
    }

    /// The codewords with these positions removed.
    ///
    /// # Errors
    /// If a position is outside the code.
    pub fn puncture(&self, removed: &[usize]) -> Result<Self, Error> {
        let kept = select::complement(self.length(), removed)?;
        Self::new(&self.field, select::cols(self.generator.view(), &kept))
    }

    /// The codewords that are zero at these positions, with these positions removed.
    ///
    /// # Errors
    /// If a position is outside the code.
    pub fn shorten(&self, removed: &[usize]) -> Result<Self, Error> {
        let kept = select::complement(self.length(), removed)?;
        let zeros = select::cols(self.generator.view(), &select::complement(self.length(), &kept)?);
        let messages = linalg::null_space_vartime(&self.field, zeros.view().transpose());
        let rest = select::cols(self.generator.view(), &kept);
        Ok(Self::from_basis(&self.field, product(&self.field, messages.view(), rest.view())?))
    }

    /// The span of the position-wise products of a codeword of each.
    ///
    /// This forms the products of all pairs of rows, unless the first ones already span every
    /// word. [`OnePointCode::star_product`](crate::OnePointCode::star_product) is far cheaper.
    ///
    /// # Errors
    /// If the fields or the lengths differ, or the work is beyond the [`limits`].
    pub fn star_product(&self, other: &Self) -> Result<Self, Error> {
        if self.field != other.field {
            return Err(Error::DifferentCodes);
        }
        let length = self.length();
        check_length("the other code", length, other.length())?;
        let pairs = self.dimension().saturating_mul(other.dimension());
        let work = [pairs, length, pairs.min(length)];
        limits::check("the work of the star product", &work, limits::ELIMINATION)?;
        let mut span = Self::from_basis(&self.field, Matrix::zeros(0, length));
        // Batches keep the memory near that of the result.
        for start in (0..pairs).step_by(length.max(1)) {
            let (known, fresh) = (span.dimension(), length.min(pairs - start));
            if known == length {
                break;
            }
            limits::check_elimination(known + fresh, length)?;
            let entry = |row: usize, position| match row.checked_sub(known) {
                None => span.generator[(row, position)],
                Some(offset) => {
                    let (i, j) = (
                        (start + offset) / other.dimension(),
                        (start + offset) % other.dimension(),
                    );
                    self.field.mul(self.generator[(i, position)], other.generator[(j, position)])
                }
            };
            span = Self::new(&self.field, Matrix::from_fn(known + fresh, length, entry))?;
        }
        Ok(span)
    }
}
