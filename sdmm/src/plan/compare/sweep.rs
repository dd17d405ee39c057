//! Sets of points to compare the schemes at.

use rayon::prelude::*;

use super::{Comparison, PoleGapStatistic};
use crate::plan::PlanError;
use crate::scheme::{Family, Split};

/// The most points in a [`Sweep`].
pub const MAX_SWEEP_POINTS: usize = 250_000;

/// The largest m, n or number of colluding workers in a [`Sweep`].
pub const MAX_SWEEP_VALUE: usize = 500;

/// Points (m, n, colluding), in rising order and without repeats.
///
/// ```
/// use sdmm::plan::Sweep;
///
/// let sweep = Sweep::new((1..=50).map(|colluding| (14, 14, colluding)))?;
/// assert_eq!(sweep.statistic().strict(), 25);
/// # Ok::<(), sdmm::plan::PlanError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sweep {
    points: Vec<(Split, usize)>,
}

impl Sweep {
    /// The sweep over these (m, n, colluding).
    ///
    /// # Errors
    /// If there are none or more than [`MAX_SWEEP_POINTS`], or a value is 0 or beyond
    /// [`MAX_SWEEP_VALUE`].
    pub fn new(points: impl IntoIterator<Item = (usize, usize, usize)>) -> Result<Self, PlanError> {
        let mut distinct = Vec::new();
        for (index, (rows, cols, colluding)) in points.into_iter().enumerate() {
            let is_outside = |value: &usize| !(1..=MAX_SWEEP_VALUE).contains(value);
            if let Some(value) = [rows, cols, colluding].into_iter().find(is_outside) {
                return Err(PlanError::SweepValue { value });
            }
            if index == MAX_SWEEP_POINTS {
                return Err(PlanError::SweepTooLarge);
            }
            distinct.push((Split::new(rows, 1, cols)?, colluding));
        }
        if distinct.is_empty() {
            return Err(PlanError::EmptySweep);
        }
        distinct.sort_unstable();
        distinct.dedup();
        Ok(Self { points: distinct })
    }

    /// The 32,500 triples of the PoleGap paper: even m up to 50, n up to m, and X up to 50.
    pub fn paper() -> Self {
        let splits =
            (2..=50).step_by(2).flat_map(|m| (1..=m).flat_map(move |n| Split::new(m, 1, n)));
        Self { points: splits.flat_map(|split| (1..=50).map(move |x| (split, x))).collect() }
    }

    /// Each point's split and number of colluding workers.
    pub fn points(&self) -> &[(Split, usize)] {
        &self.points
    }

    /// The counts of `families` at each point.
    pub fn compare(&self, families: &[Family]) -> Vec<Comparison> {
        // A comparison fails only outside the limits that `new` enforces.
        let at = |&(split, colluding): &_| Comparison::new(families, split, colluding).ok();
        self.points.par_iter().filter_map(at).collect()
    }

    /// How often PoleGap beats A3S and GASP.
    pub fn statistic(&self) -> PoleGapStatistic {
        PoleGapStatistic::new(&self.compare(&PoleGapStatistic::FAMILIES))
    }
}
