//! Distances of one-point codes.

use gf::Field;

use super::OnePointCode;
use super::ideal::Ideal;
use super::ring::Ring;
use crate::Error;

impl<F: Field> OnePointCode<F> {
    /// The order (Feng–Rao) lower bound on the minimum distance, in Andersen and Geil's form for
    /// evaluation codes. For the zero code it is `length + 1`.
    ///
    /// It is at least 1 and at least the [designed distance](Self::designed_distance), and is often
    /// above that when the degree is near the length or beyond it.
    ///
    /// # Errors
    /// If the work, about `s * length * (length + 2 * genus)`, is beyond the
    /// [`limits`](crate::limits).
    pub fn order_bound(&self) -> Result<usize, Error> {
        let ring = Ring::new(&self.curve);
        let ideal = Ideal::new(&ring, &self.places)?;
        Ok(ideal.order_bound(&ring, &ideal.cover(&ring, &self.basis)).unwrap_or(self.length() + 1))
    }

    /// [`LinearCode::minimum_distance`](crate::LinearCode::minimum_distance), whose search stops as
    /// soon as it meets the [order bound](Self::order_bound).
    ///
    /// # Errors
    /// If the bound or the search is beyond the [`limits`](crate::limits).
    pub fn minimum_distance(&self) -> Result<usize, Error> {
        self.linear.distance_from(self.order_bound()?)
    }

    /// [`LinearCode::mds_witness`](crate::LinearCode::mds_witness), without a search when the
    /// designed distance settles it, as for Reed–Solomon codes.
    ///
    /// # Errors
    /// If the search is beyond the [`limits`](crate::limits).
    pub fn mds_witness(&self) -> Result<Option<Vec<usize>>, Error> {
        if self.designed_distance() + self.dimension() > self.length() {
            return Ok(None);
        }
        self.linear.mds_witness()
    }
}
