//! What the user knows and wants.

use num_bigint::BigUint;

use super::cost::PrimeWidths;
use super::search::Search;
use super::{CostModel, EntryType, LocalProduct, Plan, PlanError};
use crate::Operand;
use crate::scheme::{Family, Split};

/// The constraints on a plan, and what makes one better than another.
///
/// | Given | The best plan has |
/// |---|---|
/// | a split | the fewest workers |
/// | a shape and no split | the least estimated time |
/// | neither | the largest m·n (for an inner scheme that was named, the largest p) |
///
/// The default is one colluding worker, no spares, both operands private, any scheme and any split.
#[derive(Clone, Debug, PartialEq)]
pub struct PlanRequest {
    pub(super) colluding: usize,
    pub(super) workers: Option<usize>,
    pub(super) spare: usize,
    pub(super) family: Option<Family>,
    pub(super) split: Option<Split>,
    pub(super) unproved_privacy: bool,
    pub(super) public: Option<Operand>,
    pub(super) stored: Option<Operand>,
    pub(super) shape: Option<[usize; 3]>,
    pub(super) modulus: Option<BigUint>,
    pub(super) primes: Option<PrimeWidths>,
    pub(super) local_product: Option<LocalProduct>,
    pub(super) entries: Option<EntryType>,
    pub(super) cost_model: CostModel,
}

impl Default for PlanRequest {
    fn default() -> Self {
        Self {
            colluding: 1,
            workers: None,
            spare: 0,
            family: None,
            split: None,
            unproved_privacy: false,
            public: None,
            stored: None,
            shape: None,
            modulus: None,
            primes: None,
            local_product: None,
            entries: None,
            cost_model: CostModel::default(),
        }
    }
}

impl PlanRequest {
    /// Sets how many workers may pool their shares.
    #[must_use]
    pub fn with_colluding(self, colluding: usize) -> Self {
        Self { colluding, ..self }
    }

    /// Sets the workers on hand, spares included. A plan may use fewer.
    ///
    /// The default is what the split needs, or [`DEFAULT_WORKERS`](super::DEFAULT_WORKERS).
    #[must_use]
    pub fn with_workers(self, workers: usize) -> Self {
        Self { workers: Some(workers), ..self }
    }

    /// Sets how many workers may be slow, dead or lying.
    #[must_use]
    pub fn with_spare(self, spare: usize) -> Self {
        Self { spare, ..self }
    }

    /// Names the scheme.
    #[must_use]
    pub fn with_family(self, family: Family) -> Self {
        Self { family: Some(family), ..self }
    }

    /// Fixes the split.
    #[must_use]
    pub fn with_split(self, split: Split) -> Self {
        Self { split: Some(split), ..self }
    }

    /// Lets a named scheme run without evidence of privacy. It has no effect on an open choice.
    #[must_use]
    pub fn with_unproved_privacy(self, unproved_privacy: bool) -> Self {
        Self { unproved_privacy, ..self }
    }

    /// Lets the workers read this operand. It then gets no masks, which saves workers.
    #[must_use]
    pub fn with_public(self, operand: Operand) -> Self {
        Self { public: Some(operand), ..self }
    }

    /// Says that the workers keep their shares of this operand, and that the other is a query.
    ///
    /// Times are then those of one query of the request's [shape](Self::with_shape).
    #[must_use]
    pub fn with_stored(self, operand: Operand) -> Self {
        Self { stored: Some(operand), ..self }
    }

    /// Says that A is `rows` x `inner` and B is `inner` x `cols`.
    #[must_use]
    pub fn with_shape(self, rows: usize, inner: usize, cols: usize) -> Self {
        Self { shape: Some([rows, inner, cols]), ..self }
    }

    /// Fixes the prime, which rules out the schemes that its field cannot hold.
    #[must_use]
    pub fn with_modulus(self, modulus: BigUint) -> Self {
        Self { modulus: Some(modulus), ..self }
    }

    /// Says that the job runs modulo `count` primes of `bits` bits each, for estimating its cost.
    ///
    /// The default follows from the [modulus](Self::with_modulus) or the
    /// [entries](Self::with_entries), and is otherwise one prime of 50 bits.
    #[must_use]
    pub fn with_primes(self, count: usize, bits: u32) -> Self {
        Self { primes: Some(PrimeWidths { count, bits }), ..self }
    }

    /// Says what the user would run without workers.
    ///
    /// The default follows from the [entries](Self::with_entries), and is otherwise
    /// [`LocalProduct::Modular`].
    #[must_use]
    pub fn with_local_product(self, local_product: LocalProduct) -> Self {
        Self { local_product: Some(local_product), ..self }
    }

    /// Says what the matrices hold, from which the primes and the local product are estimated.
    #[must_use]
    pub fn with_entries(self, entries: EntryType) -> Self {
        Self { entries: Some(entries), ..self }
    }

    /// Sets the speeds from which times are estimated.
    #[must_use]
    pub fn with_cost_model(self, cost_model: CostModel) -> Self {
        Self { cost_model, ..self }
    }

    /// The workers on hand, if they were set.
    pub fn workers(&self) -> Option<usize> {
        self.workers
    }

    /// The operand that the workers may read, if one was named.
    pub fn public(&self) -> Option<Operand> {
        self.public
    }

    /// The operand that the workers keep, if one was named.
    pub fn stored(&self) -> Option<Operand> {
        self.stored
    }

    pub(crate) fn colluding(&self) -> usize {
        self.colluding
    }

    pub(super) fn allows_unproved(&self) -> bool {
        self.unproved_privacy && self.family.is_some()
    }

    /// The best plan.
    ///
    /// # Errors
    /// If no plan meets the request, or the request is beyond a limit.
    pub fn best(&self) -> Result<Plan, PlanError> {
        Ok(self.leaders(1)?.swap_remove(0))
    }

    /// The plans that meet the request, best first. There is at least one.
    ///
    /// Over a prime not far above the number of workers, plans that need luck to find their
    /// points come last. Any may still fail to build, and the next one is then worth a try.
    ///
    /// With a shape and thousands of workers there are hundreds of thousands, and
    /// [`shortlist`](Self::shortlist) is far quicker.
    ///
    /// # Errors
    /// Exactly when [`best`](Self::best) fails.
    pub fn ranked(&self) -> Result<Vec<Plan>, PlanError> {
        self.leaders(usize::MAX)
    }

    /// Plans, best first, that include each scheme's `depth` best splits.
    fn leaders(&self, depth: usize) -> Result<Vec<Plan>, PlanError> {
        let search = Search::new(self.clone())?;
        search.ranked(depth).map_err(|refusal| refusal.with_nearest(|| search.nearest()))
    }

    /// The best plan and its runners-up, best first, `limit` at most.
    ///
    /// They are the best plan of each scheme or, for a named scheme, of each split. A scheme that
    /// only repeats a special case of itself is left out.
    ///
    /// # Errors
    /// Exactly when [`best`](Self::best) fails.
    pub fn shortlist(&self, limit: usize) -> Result<Vec<Plan>, PlanError> {
        let mut seen = Vec::new();
        let mut list: Vec<Plan> = Vec::new();
        for plan in self.leaders(if self.family.is_some() { limit.max(1) } else { 1 })? {
            if list.len() == limit {
                break;
            }
            let kind = (plan.family(), self.family.map(|_| plan.split()));
            if !seen.contains(&kind) {
                seen.push(kind);
                if !list.iter().any(|better| same_pole_numbers(better, &plan)) {
                    list.push(plan);
                }
            }
        }
        Ok(list)
    }
}

fn same_pole_numbers(one: &Plan, other: &Plan) -> bool {
    let numbers = |plan: &Plan| {
        let table = plan.table();
        let lists = [table.a_data(), table.a_masks(), table.b_data(), table.b_masks()];
        (table.split(), table.root_order(), table.needed(), lists)
    };
    numbers(one) == numbers(other)
}
