//! The plan that comes nearest to a request that none meets.

use std::cmp::Reverse;

use super::search::{Search, tie_break};
use super::{Plan, PlanRequest};
use crate::Operand;
use crate::scheme::Split;

impl Search {
    /// A plan for the same workers, field and public operand that gives up as little as it can:
    /// the named scheme, else some blocks, else some spares, and only then some colluding workers.
    pub(super) fn nearest(&self) -> Option<Plan> {
        let request = self.request();
        let any_scheme = PlanRequest { family: None, ..request.clone() };
        let any_split =
            PlanRequest { split: None, workers: Some(self.workers()), ..any_scheme.clone() };
        let best = |request| Self::new(request).ok()?.ranked(1).ok()?.into_iter().next();

        // The smallest plan has a worker for each mask, and one for the product.
        let room = self.usable(self.workers()).checked_sub(1)?;
        let sides: usize = Operand::masks(request.public, 1).iter().sum();
        let colluding = request.colluding.min(room / sides);
        let spare = request.spare.min(room - sides * colluding);
        if (colluding, spare) != (request.colluding, request.spare) {
            return best(PlanRequest { colluding, spare, ..any_split });
        }
        best(any_scheme.clone()).or_else(|| {
            let coarser = |search: &Self| search.coarser(request.split?);
            coarser(self).or_else(|| coarser(&Self::new(any_scheme).ok()?))
        })
    }

    /// The plan with the most blocks among those that cut no dimension finer than `asked`.
    fn coarser(&self, asked: Split) -> Option<Plan> {
        let most = self.usable(self.workers()).saturating_sub(self.request().spare);
        let blocks = |split: &Split| split.rows() * split.inner() * split.cols();
        let mut splits = self.splits(most, true);
        splits.retain(|split| {
            split.rows() <= asked.rows()
                && split.inner() <= asked.inner()
                && split.cols() <= asked.cols()
        });
        splits.sort_unstable_by_key(|split| Reverse((blocks(split), *split)));
        splits.chunk_by(|one, other| blocks(one) == blocks(other)).find_map(|level| {
            let at =
                |&split| self.families().iter().flat_map(move |&f| self.admitted(f, split, most));
            level.iter().flat_map(at).min_by_key(tie_break)
        })
    }
}
