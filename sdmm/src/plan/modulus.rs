//! What a fixed prime rules out.

use gf::{Field, FieldVisitor};
use num_bigint::BigUint;
use num_integer::{Integer, binomial};
use num_traits::{ToPrimitive, Zero};

use super::{Plan, PlanError};
use crate::scheme::{Privacy, SpareGuarantee, Table};

/// An odd prime that the user fixed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Modulus<'a> {
    prime: &'a BigUint,
    /// The prime, if it is below 2^32. A larger one has points enough for any plan.
    small: Option<u64>,
    limbs: usize,
}

struct Limbs;

impl FieldVisitor for Limbs {
    type Output = usize;

    fn visit<F: Field>(self, _field: F) -> usize {
        F::LIMBS
    }
}

impl<'a> Modulus<'a> {
    pub(super) fn new(prime: &'a BigUint) -> Result<Self, PlanError> {
        Ok(Self {
            prime,
            small: prime.to_u32().map(u64::from),
            limbs: gf::with_field(prime, Limbs)?,
        })
    }

    pub(super) fn limbs(&self) -> usize {
        self.limbs
    }

    /// No scheme has more workers than the field has elements.
    pub(super) fn most_workers(&self) -> usize {
        self.prime.to_usize().unwrap_or(usize::MAX)
    }

    pub(super) fn has_roots_for(&self, table: &Table) -> bool {
        table.root_order() == 1 || ((self.prime - 1u32) % table.root_order()).is_zero()
    }

    /// Whether the field has a point for each worker, and can be expected to pass a check of the
    /// masks' minors.
    pub(super) fn has_room_for(&self, plan: &Plan) -> bool {
        // Points are chosen one by one, and the last must suit every coalition that it completes.
        let checkable = plan.privacy() != Privacy::Checked
            || self.can_pass(binomial(plan.workers() - 1, plan.colluding() - 1));
        checkable && self.small.is_none_or(|p| points(plan.table(), p) >= plan.workers() as u64)
    }

    /// Whether building would take luck, although the field has room.
    pub(super) fn is_tight_for(&self, plan: &Plan) -> bool {
        let table = plan.table();
        let Some(p) = self.small.filter(|_| table.root_order() == 1) else { return false };
        let (exponent, degree) = table.curve().unwrap_or((1, 0));
        // f can be fitted at as many x as its degree. Elsewhere it is an s-th power by chance.
        let places = p.min(degree) + p.saturating_sub(degree) / exponent.gcd(&(p - 1));
        // Powers of x repeat as functions from x^p on, or from x^(p-1) if 0 cannot be a point.
        let period = p - u64::from(!table.a_masks().contains(&0));
        let repeats = (table.recovery_threshold() as u64 - 1) / exponent >= period;
        repeats || places < plan.workers() as u64
    }

    /// What remains over this field of the guarantee that a large one would give.
    pub(super) fn spare_guarantee(&self, plan: &Plan) -> SpareGuarantee {
        match plan.spare_guarantee() {
            SpareGuarantee::Checked if !self.can_pass(binomial(plan.workers(), plan.spare())) => {
                SpareGuarantee::Partial
            }
            guarantee => guarantee,
        }
    }

    /// Each minor vanishes with probability about 1/p, so a few draws avoid all of them only
    /// while there are at most about p.
    fn can_pass(&self, minors: usize) -> bool {
        self.small.is_none_or(|p| minors as u64 <= p)
    }

    /// The refusal of a plan that this field cannot hold.
    pub(super) fn refusal(&self, plan: Plan) -> PlanError {
        let (refused, modulus) = (Box::new(plan), self.prime.clone());
        if self.has_roots_for(refused.table()) {
            PlanError::FieldTooSmall { refused, modulus }
        } else {
            PlanError::NoRootsOfUnity { refused, modulus }
        }
    }
}

/// The most workers that the table can have modulo `p` while its masks stay independent.
fn points(table: &Table, p: u64) -> u64 {
    if table.root_order() > 1 {
        return table.root_order();
    }
    let exponent = table.curve().map_or(1, |(exponent, _)| exponent);
    if exponent.is_multiple_of(p) {
        // y^s = f(x) is then no Kummer extension.
        return 0;
    }
    let side = |masks: Vec<u64>| {
        // Masks x^e, x^(e+c), ... need points whose c-th powers differ, and 0 only serves if e = 0.
        let step = match masks[..] {
            [first, second, ..] if table.is_proved() => first.abs_diff(second) / exponent,
            _ => 1,
        };
        (p - 1) / step.gcd(&(p - 1)) + u64::from(masks.contains(&0))
    };
    side(table.a_masks()).min(side(table.b_masks()))
}
