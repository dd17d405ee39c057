//! The search over splits and schemes, and the reason when it finds nothing.

use std::cmp::Reverse;

use num_integer::binomial;

use super::cost::Pricing;
use super::modulus::Modulus;
use super::{
    DEFAULT_WORKERS, MAX_ENTRIES, MAX_PLANNED_WORKERS, Plan, PlanError, PlanRequest, precedence,
};
use crate::scheme::{
    Family, MAX_COLLUDING, MAX_WORKERS, MINOR_BUDGET, Privacy, SchemeError, Split, Table,
};

/// A request that is within the limits.
pub(super) struct Search<'a> {
    request: &'a PlanRequest,
    modulus: Option<Modulus<'a>>,
    pricing: Pricing,
}

impl<'a> Search<'a> {
    pub(super) fn new(request: &'a PlanRequest) -> Result<Self, PlanError> {
        let PlanRequest { colluding, spare, .. } = *request;
        if !(1..=MAX_COLLUDING).contains(&colluding) {
            return Err(SchemeError::Colluding { colluding }.into());
        }
        let workers = request.workers.unwrap_or(0).max(spare);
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
        let modulus = request.modulus.as_ref().map(Modulus::new).transpose()?;
        let limbs = modulus.as_ref().map_or(1, Modulus::limbs);
        let pricing = Pricing { model: request.cost_model.validate()?, limbs };
        Ok(Self { request, modulus, pricing })
    }

    pub(super) fn ranked(&self) -> Result<Vec<Plan>, PlanError> {
        let mut plans = self.by_merit()?;
        if let Some(modulus) = &self.modulus {
            plans.sort_by_cached_key(|plan| modulus.is_tight_for(plan));
        }
        Ok(plans)
    }

    fn by_merit(&self) -> Result<Vec<Plan>, PlanError> {
        let Some(split) = self.request.split else {
            let workers = self.request.workers.unwrap_or(DEFAULT_WORKERS);
            let plans = self.over_splits(workers);
            return if plans.is_empty() {
                self.at_split(self.cheapest_split(workers)?, Some(workers))
            } else {
                Ok(self.sorted(plans))
            };
        };
        self.at_split(split, self.request.workers)
    }

    fn families(&self) -> &[Family] {
        if self.request.family.is_some() { self.request.family.as_slice() } else { Family::ALL }
    }

    fn plan(&self, family: Family, table: Table) -> Plan {
        let PlanRequest { spare, shape, .. } = *self.request;
        let mut plan = Plan {
            family,
            spare,
            spare_guarantee: table.spare_guarantee(spare),
            table,
            unproved_privacy: self.allows_unproved(),
            shape,
            pricing: self.pricing,
        };
        if let Some(modulus) = &self.modulus {
            plan.spare_guarantee = modulus.spare_guarantee(&plan);
        }
        plan
    }

    /// The family's best table and, if that is not proved private, its best proved one.
    ///
    /// No other can win: the more workers a table has, the further its check is out of reach.
    fn tables(&self, family: Family, split: Split) -> Result<Vec<Table>, SchemeError> {
        let mut tables = vec![Table::best(family, split, self.request.colluding)?];
        if !tables[0].is_proved() {
            tables.push(Table::best_proved(family, split, self.request.colluding)?);
        }
        Ok(tables)
    }

    fn fits_field(&self, plan: &Plan) -> bool {
        let fits = |field: &Modulus| field.has_roots_for(plan.table()) && field.has_room_for(plan);
        self.modulus.as_ref().is_none_or(fits)
    }

    fn admits(&self, plan: &Plan) -> bool {
        is_private_enough(plan) && has_spare_points(plan) && self.fits_field(plan)
    }

    fn allows_unproved(&self) -> bool {
        self.request.unproved_privacy && self.request.family.is_some()
    }

    /// Whether even the fewest workers, 2X + 1, have too many coalitions to check. Unproved tables,
    /// which are the slow ones to find, then need not be sought.
    fn admits_only_proved(&self) -> bool {
        // The count only grows with X, and the cap keeps it within a word.
        let colluding = self.request.colluding.min(24) as u64;
        !self.allows_unproved() && binomial(2 * colluding + 1, colluding) > MINOR_BUDGET
    }

    /// Every admissible plan that can be built on `workers`.
    fn over_splits(&self, workers: usize) -> Vec<Plan> {
        let field = self.modulus.as_ref().map_or(usize::MAX, Modulus::most_workers);
        let most_needed = workers.min(field).min(MAX_WORKERS).saturating_sub(self.request.spare);
        let (colluding, proved_only) = (self.request.colluding, self.admits_only_proved());
        let mut plans = Vec::new();
        for split in self.splits(most_needed) {
            for &family in self.families() {
                let tables = if proved_only {
                    Table::best_proved(family, split, colluding).map(|table| vec![table])
                } else {
                    self.tables(family, split)
                };
                let fitting =
                    tables.into_iter().flatten().filter(|table| table.needed() <= most_needed);
                let found = fitting.map(|table| self.plan(family, table));
                plans.extend(found.filter(|plan| self.admits(plan)));
            }
        }
        plans
    }

    /// The splits for which some scheme might need no more than `most_needed` replies.
    fn splits(&self, most_needed: usize) -> impl Iterator<Item = Split> {
        // An outer scheme needs at least mn + max(m, n) + 2X - 1, and an inner one p + 2X.
        let room = (most_needed + 1).saturating_sub(2 * self.request.colluding);
        // Without a shape, m x n and n x m are the same plan.
        let mirrored = self.request.shape.is_some();
        let outer = (1..=room / 2).flat_map(move |m| {
            let fits = move |&n: &usize| m * n + m.max(n) <= room && (mirrored || n <= m);
            (1..).take_while(fits).map(move |n| [m, 1, n])
        });
        let inner = (2..room).map(|p| [1, p, 1]);
        outer.chain(inner).filter_map(|blocks| Split::try_from(blocks).ok())
    }

    /// The split that comes nearest to fitting, given that none fits `workers`.
    fn cheapest_split(&self, mut workers: usize) -> Result<Split, SchemeError> {
        while workers < MAX_WORKERS {
            workers += workers / 2 + 1;
            if let Some(plan) = self.over_splits(workers).into_iter().min_by_key(tie_break) {
                return Ok(plan.split());
            }
        }
        match self.request.family {
            Some(Family::PoleGap) => Split::new(2, 1, 1),
            Some(Family::Cat) => {
                let blocks = self.request.colluding.max(2);
                Split::new(blocks, 1, blocks)
            }
            _ => Split::new(1, 1, 1),
        }
    }

    /// The plans at one split, or the first rule that leaves none.
    fn at_split(&self, split: Split, workers: Option<usize>) -> Result<Vec<Plan>, PlanError> {
        let mut plans = Vec::new();
        for &family in self.families() {
            match self.tables(family, split) {
                Ok(tables) => plans.extend(tables.into_iter().map(|t| self.plan(family, t))),
                Err(SchemeError::Unsupported { .. }) if self.request.family.is_none() => {}
                Err(refusal) => return Err(refusal.into()),
            }
        }
        plans.sort_by_cached_key(tie_break);
        let too_many = |plan: Plan| PlanError::TooManyWorkers { workers: plan.workers() };
        let plans = keep(plans, |plan| plan.workers() <= MAX_PLANNED_WORKERS).map_err(too_many)?;
        if self.request.family.is_some() && !is_private_enough(&plans[0]) {
            return Err(self.unproved(plans[0].clone()));
        }
        let plans = keep(plans, is_private_enough).map_err(|plan| self.unproved(plan))?;
        let mut plans = keep(plans, has_spare_points).map_err(|plan| {
            let points = plan.table().spare_points().unwrap_or(0);
            PlanError::NoSparePoints { refused: Box::new(plan), points }
        })?;
        if let Some(modulus) = &self.modulus {
            // If nothing fits, the refusal should be about a scheme that any large prime suits.
            plans.sort_by_key(|plan| !modulus.has_roots_for(plan.table()));
            plans = keep(plans, |plan| self.fits_field(plan)).or_else(|plan| {
                self.variant_for_field(&plan).map(|plan| vec![plan]).ok_or(modulus.refusal(plan))
            })?;
        }
        let workers = workers.unwrap_or(MAX_PLANNED_WORKERS);
        keep(plans, |plan| plan.workers() <= workers)
            .map_err(|plan| PlanError::TooFewWorkers { workers, smallest: Box::new(plan) })
    }

    /// Other parameters for a scheme whose best ones the field cannot hold.
    fn variant_for_field(&self, plan: &Plan) -> Option<Plan> {
        let tables = Table::variants(plan.family(), plan.split(), plan.colluding()).ok()?;
        let proved = tables.filter(|table| table.is_proved() && table.needed() <= MAX_WORKERS);
        let plans = proved.map(|table| self.plan(plan.family(), table));
        plans.filter(|plan| self.admits(plan)).min_by_key(tie_break)
    }

    /// The refusal of an unproved plan, with the best proved one at its split.
    fn unproved(&self, refused: Plan) -> PlanError {
        let open = PlanRequest { family: None, ..self.request.clone() };
        let open = Search { request: &open, modulus: self.modulus, pricing: self.pricing };
        let proved = Family::ALL.iter().filter_map(|&family| {
            let table = Table::best_proved(family, refused.split(), refused.colluding()).ok()?;
            Some(open.plan(family, table))
        });
        let usable = proved.filter(has_spare_points);
        match usable.min_by_key(|plan| (!open.fits_field(plan), tie_break(plan))) {
            Some(plan) if plan.workers() <= MAX_PLANNED_WORKERS => {
                PlanError::Unproved { refused: Box::new(refused), alternative: Box::new(plan) }
            }
            other => PlanError::TooManyWorkers { workers: other.unwrap_or(refused).workers() },
        }
    }

    fn sorted(&self, mut plans: Vec<Plan>) -> Vec<Plan> {
        plans.sort_by_cached_key(|plan| {
            let split = plan.split();
            // Times are positive, and positive floats sort as their bits do.
            let goal = match plan.estimate() {
                Some(estimate) => (estimate.seconds().to_bits(), Reverse((0, true, 0))),
                None => {
                    let is_outer = !plan.family().is_inner();
                    (0, Reverse((split.rows() * split.cols(), is_outer, split.inner())))
                }
            };
            (goal, tie_break(plan), Reverse(split))
        });
        plans
    }
}

fn is_private_enough(plan: &Plan) -> bool {
    plan.unproved_privacy || plan.privacy() != Privacy::Unproved
}

fn has_spare_points(plan: &Plan) -> bool {
    plan.table().spare_points().is_none_or(|points| points >= plan.spare())
}

/// Fewer workers, then stronger evidence, then lighter demands on the field.
fn tie_break(plan: &Plan) -> impl Ord + use<> {
    let table = plan.table();
    let demands = (table.root_order() > 1, table.genus());
    (plan.workers(), plan.privacy(), plan.spare_guarantee(), demands, precedence(plan.family()))
}

/// The plans that pass `rule` or, if none does, the first one. There must be one.
#[expect(clippy::result_large_err, reason = "the refused plan goes straight into an error")]
fn keep(plans: Vec<Plan>, rule: impl Fn(&Plan) -> bool) -> Result<Vec<Plan>, Plan> {
    let (passed, mut failed): (Vec<_>, Vec<_>) = plans.into_iter().partition(rule);
    if passed.is_empty() { Err(failed.swap_remove(0)) } else { Ok(passed) }
}
