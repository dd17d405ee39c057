//! The plans at one split, or the first rule that leaves none.

use super::search::{Search, those_first, tie_break};
use super::{MAX_PLANNED_WORKERS, Plan, PlanError, PlanRequest};
use crate::scheme::{Family, MAX_WORKERS, SchemeError, Split};

impl Search {
    /// The split that comes nearest to fitting, given that none fits the workers on hand.
    pub(super) fn cheapest_split(&self) -> Result<Split, SchemeError> {
        let PlanRequest { family, colluding, spare, .. } = *self.request();
        let smallest = family.map_or(Split::new(1, 1, 1), |f| f.smallest_split(colluding))?;
        let mut workers = self.workers();
        // A larger split may have the spare points or the roots of unity that the smallest lacks.
        while workers < MAX_WORKERS {
            workers += workers / 2 + 1;
            let most = self.usable(workers).saturating_sub(spare);
            let at =
                |split| self.families().iter().flat_map(move |&f| self.admitted(f, split, most));
            let plans = self.splits(most, false).into_iter().flat_map(at);
            if let Some(plan) = plans.min_by_key(|plan| (tie_break(plan), plan.split().cols())) {
                return Ok(plan.split());
            }
        }
        Ok(smallest)
    }

    /// The plans at one split, with the fewest workers first. There is at least one.
    pub(super) fn at_split(&self, split: Split) -> Result<Vec<Plan>, PlanError> {
        let (request, mut plans) = (self.request(), Vec::new());
        for &family in self.families() {
            let tables = self.query(family, split).contenders(request.spare, false, usize::MAX);
            plans.extend(tables.into_iter().map(|table| self.plan(family, table)));
        }
        if plans.is_empty() {
            return Err(self.query(self.families()[0], split).refusal().into());
        }
        plans.sort_by_cached_key(tie_break);
        let too_many = |plan: Box<Plan>| PlanError::TooManyWorkers { workers: plan.workers() };
        let plans = keep(plans, |plan| plan.workers() <= MAX_PLANNED_WORKERS).map_err(too_many)?;
        if request.family.is_some() && !self.is_private_enough(&plans[0]) {
            return Err(self.unproved(Box::new(plans[0].clone())));
        }
        let plans = keep(plans, |plan| self.is_private_enough(plan));
        let plans = plans.map_err(|plan| self.unproved(plan))?;
        let plans = keep(plans, |plan| plan.table().has_points_for(request.spare));
        let plans = self.in_field(plans.map_err(|refused| {
            let points = refused.table().spare_points().unwrap_or(0);
            PlanError::NoSparePoints { refused, points, nearest: None }
        })?)?;
        let workers = self.workers();
        keep(plans, |plan| plan.workers() <= workers).map_err(|smallest| PlanError::TooFewWorkers {
            workers,
            smallest,
            nearest: None,
        })
    }

    /// Those of the plans that the request's field can hold.
    fn in_field(&self, plans: Vec<Plan>) -> Result<Vec<Plan>, PlanError> {
        let Some(modulus) = self.request().modulus.clone() else { return Ok(plans) };
        // If nothing fits, the refusal should be about a scheme that any large prime suits.
        let plans = those_first(plans, &|plan| plan.table().has_roots_in(&modulus));
        keep(plans, |plan| self.fits_field(plan)).or_else(|refused| {
            match self.variant_for_field(&refused) {
                Some(plan) => Ok(vec![plan]),
                None if refused.table().has_roots_in(&modulus) => {
                    Err(PlanError::FieldTooSmall { refused, modulus, nearest: None })
                }
                None => Err(PlanError::NoRootsOfUnity { refused, modulus, nearest: None }),
            }
        })
    }

    /// Other parameters for a scheme whose best ones the field cannot hold.
    fn variant_for_field(&self, plan: &Plan) -> Option<Plan> {
        let tables = self.query(plan.family(), plan.split()).variants();
        let proved = tables.filter(|table| table.is_proved() && table.needed() <= MAX_WORKERS);
        let plans = proved.map(|table| self.plan(plan.family(), table));
        plans.filter(|plan| self.admits(plan)).min_by_key(tie_break)
    }

    /// The refusal of an unproved plan, with the best proved one at its split.
    fn unproved(&self, refused: Box<Plan>) -> PlanError {
        let proved = Family::ALL.iter().filter_map(|&family| {
            Some(self.plan(family, self.query(family, refused.split()).best(true, usize::MAX)?))
        });
        let usable = proved.filter(|plan| plan.table().has_points_for(plan.spare()));
        match usable.min_by_key(|plan| (!self.fits_field(plan), tie_break(plan))) {
            Some(plan) if plan.workers() <= MAX_PLANNED_WORKERS => {
                PlanError::Unproved { refused, alternative: Box::new(plan) }
            }
            other => PlanError::TooManyWorkers { workers: other.unwrap_or(*refused).workers() },
        }
    }
}

/// The plans that pass `rule` or, if none does, the first one. There must be one.
fn keep(plans: Vec<Plan>, rule: impl Fn(&Plan) -> bool) -> Result<Vec<Plan>, Box<Plan>> {
    let (passed, mut failed): (Vec<_>, Vec<_>) = plans.into_iter().partition(rule);
    if passed.is_empty() { Err(Box::new(failed.swap_remove(0))) } else { Ok(passed) }
}
