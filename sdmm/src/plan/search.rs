//! The search over splits and schemes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use gf::{Field, FieldVisitor};

use super::choice::Terms;
use super::cost::Pricing;
use super::{DEFAULT_WORKERS, MAX_ENTRIES, MAX_PLANNED_WORKERS, Plan, PlanError, PlanRequest};
use crate::scheme::{
    Family, MAX_WORKERS, Privacy, SchemeError, Split, Table, TableQuery, only_proofs_reach,
};

pub(super) struct Search(Arc<Terms>);

/// Reaching a field at all shows that its modulus is a prime of a supported width.
struct AnyField;

impl FieldVisitor for AnyField {
    type Output = ();

    fn visit<F: Field>(self, _field: F) {}
}

impl Search {
    pub(super) fn new(request: PlanRequest) -> Result<Self, PlanError> {
        SchemeError::check_colluding(request.colluding)?;
        let workers = request.workers.unwrap_or(0).max(request.spare);
        if workers > MAX_PLANNED_WORKERS {
            return Err(PlanError::TooManyWorkers { workers });
        }
        if let Some([rows, inner, cols]) = request.shape {
            for (rows, cols) in [(rows, inner), (inner, cols), (rows, cols)] {
                if rows as u128 * cols as u128 > MAX_ENTRIES.into() {
                    return Err(PlanError::TooManyEntries { rows, cols });
                }
            }
        }
        if let Some(modulus) = &request.modulus {
            gf::with_field(modulus, AnyField)?;
        }
        Ok(Self(Arc::new(Terms { pricing: Pricing::new(&request)?, request })))
    }

    pub(super) fn request(&self) -> &PlanRequest {
        &self.0.request
    }

    /// The workers on hand.
    pub(super) fn workers(&self) -> usize {
        let PlanRequest { workers, split, .. } = *self.request();
        workers.unwrap_or(if split.is_some() { MAX_PLANNED_WORKERS } else { DEFAULT_WORKERS })
    }

    /// Plans, best first, that include each family's `depth` best splits.
    pub(super) fn ranked(&self, depth: usize) -> Result<Vec<Plan>, PlanError> {
        let mut plans = match self.request().split {
            Some(split) => self.at_split(split)?,
            None => self.over_splits(depth),
        };
        if plans.is_empty() {
            plans = self.at_split(self.cheapest_split()?)?;
        }
        if self.request().modulus.is_some() {
            plans = those_first(plans, &|plan| !self.is_tight(plan));
        }
        Ok(plans)
    }

    pub(super) fn families(&self) -> &[Family] {
        let family = &self.request().family;
        if family.is_some() { family.as_slice() } else { Family::ALL }
    }

    pub(super) fn query(&self, family: Family, split: Split) -> TableQuery {
        let PlanRequest { colluding, public, .. } = *self.request();
        TableQuery { family, split, colluding, public }
    }

    pub(super) fn plan(&self, family: Family, table: Table) -> Plan {
        let spare = self.request().spare;
        let spare_guarantee = match &self.request().modulus {
            Some(modulus) => table.spare_guarantee_in(modulus, spare),
            None => table.spare_guarantee(spare),
        };
        Plan { family, table, spare_guarantee, terms: Arc::clone(&self.0) }
    }

    pub(super) fn is_private_enough(&self, plan: &Plan) -> bool {
        self.request().allows_unproved() || plan.privacy() != Privacy::Unproved
    }

    pub(super) fn fits_field(&self, plan: &Plan) -> bool {
        self.request().modulus.as_ref().is_none_or(|prime| plan.table().fits(prime, plan.spare()))
    }

    fn is_tight(&self, plan: &Plan) -> bool {
        let modulus = self.request().modulus.as_ref();
        modulus.is_some_and(|prime| plan.table().is_tight_in(prime, plan.spare()))
    }

    pub(super) fn admits(&self, plan: &Plan) -> bool {
        self.is_private_enough(plan)
            && plan.table().has_points_for(plan.spare())
            && self.fits_field(plan)
    }

    /// The most workers that a scheme can be built for, out of `workers`.
    pub(super) fn usable(&self, workers: usize) -> usize {
        let points = self.request().modulus.as_ref().and_then(|prime| prime.try_into().ok());
        workers.min(points.unwrap_or(usize::MAX)).min(MAX_WORKERS)
    }

    /// The family's admissible plans at one split that need at most `most` replies.
    pub(super) fn admitted(&self, family: Family, split: Split, most: usize) -> Vec<Plan> {
        let request = self.request();
        // Unproved tables are the slow ones to find, so they are sought only if one could serve.
        let only_proved = !request.allows_unproved() && only_proofs_reach(request.colluding);
        let tables = self.query(family, split).contenders(request.spare, only_proved, most);
        let plans = tables.into_iter().map(|table| self.plan(family, table));
        plans.filter(|plan| self.admits(plan)).collect()
    }

    /// The splits at which some scheme might need no more than `most` replies.
    pub(super) fn splits(&self, most: usize, with_mixed: bool) -> Vec<Split> {
        let PlanRequest { colluding, public, .. } = *self.request();
        let fitting = |blocks: [usize; 3]| {
            let split = Split::try_from(blocks).ok();
            split.filter(|split| split.fewest_workers(colluding, public) <= most)
        };
        let mut splits: Vec<_> = (1..).map_while(|p| fitting([1, p, 1])).collect();
        for p in 1..=if with_mixed { most } else { 1 } {
            for m in 1..=most / p {
                let first = if m == 1 { 2 } else { 1 };
                splits.extend((first..).map_while(|n| fitting([m, p, n])));
            }
        }
        splits
    }

    /// What the request minimises at a split, for a scheme that takes these `seconds` at a shape.
    fn goal(&self, split: Split, seconds: impl FnOnce([usize; 3]) -> f64) -> u64 {
        match self.request().shape {
            // Times are positive, and positive floats sort as their bits do.
            Some(shape) => seconds(shape).to_bits(),
            None => {
                // An inner split has one block of the product, like 1x1, and takes more workers.
                let is_asked = self.request().family.is_some_and(Family::is_inner);
                let blocks = if is_asked { split.inner() } else { split.rows() * split.cols() };
                u64::MAX - blocks as u64
            }
        }
    }

    fn score(&self, plan: &Plan) -> u64 {
        self.goal(plan.split(), |shape| plan.estimate_at(shape).seconds())
    }

    /// Admissible plans on the workers on hand, best first, with each family's `depth` best splits.
    ///
    /// Splits are tried in the order of the best that any scheme could do there, so a family is
    /// done with once that is worse than the plans it has.
    fn over_splits(&self, depth: usize) -> Vec<Plan> {
        let PlanRequest { colluding, public, spare, shape, .. } = *self.request();
        let most = self.usable(self.workers()).saturating_sub(spare);
        let at_best = |split: Split, needed: usize| {
            self.goal(split, |shape| self.0.pricing.estimate(split, needed, 0, shape).seconds())
        };
        let hope = |split: Split| at_best(split, split.fewest_workers(colluding, public));
        let counts = Vec::from_iter(1..=most);
        // Without a shape, an inner cut gains nothing, and m x n is n x m unless a side is public.
        let is_distinct =
            |split: &Split| shape.is_some() || public.is_some() || split.rows() >= split.cols();
        let splits = self.splits(most, shape.is_some()).into_iter().filter(is_distinct);
        let mut splits: Vec<_> = splits.map(|split| (hope(split), split)).collect();
        splits.sort_unstable();

        let mut plans = Vec::new();
        for &family in self.families() {
            let mut leaders = BinaryHeap::new();
            for &(hope, split) in &splits {
                let worst = leaders.peek().copied().filter(|_| leaders.len() == depth);
                if worst.is_some_and(|worst| hope > worst) {
                    break;
                }
                let is_pointless = shape.is_none() && !split.is_outer() && !family.is_inner();
                if is_pointless || !family.takes(split) {
                    continue;
                }
                // Beyond so many workers, a table here cannot join the leaders.
                let most = worst.map_or(most, |worst| {
                    counts.partition_point(|&needed| at_best(split, needed) <= worst)
                });
                let found = self.admitted(family, split, most);
                let sure = found.iter().filter(|plan| !self.is_tight(plan));
                leaders.extend(sure.map(|plan| self.score(plan)).min());
                if leaders.len() > depth {
                    leaders.pop();
                }
                plans.extend(found);
            }
        }
        plans.sort_by_cached_key(|plan| {
            // Unasked and without a shape, the inner schemes come last, each at its largest split.
            let is_last = shape.is_none() && plan.family().is_inner();
            let inner = is_last.then(|| Reverse(plan.split().inner()));
            (self.score(plan), inner, tie_break(plan), Reverse(plan.split()))
        });
        plans
    }
}

/// Moves some plans to the front, and otherwise keeps the order.
pub(super) fn those_first(plans: Vec<Plan>, is_first: &dyn Fn(&Plan) -> bool) -> Vec<Plan> {
    let (mut first, mut rest): (Vec<_>, Vec<_>) = plans.into_iter().partition(is_first);
    first.append(&mut rest);
    first
}

/// Fewer workers, then stronger evidence, then lighter demands on the points.
pub(super) fn tie_break(plan: &Plan) -> impl Ord + use<> {
    let table = plan.table();
    let demands = (table.spare_points().is_some(), table.genus());
    let precedence = plan.family().precedence(plan.split());
    (plan.workers(), plan.privacy(), plan.spare_guarantee(), demands, precedence)
}
