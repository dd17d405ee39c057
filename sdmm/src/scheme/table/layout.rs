//! Lists of pole numbers, and where their functions live.

use num_integer::Integer;

/// A list of pole numbers. Patterns stay unexpanded, so that counting allocates nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::scheme) enum Poles {
    /// Entry t is `start + t / chain * stride + t % chain`.
    Pattern {
        start: u64,
        stride: i64,
        chain: u64,
        len: u64,
    },
    Listed(Vec<u64>),
}

impl Poles {
    /// `len` numbers from `start`, `step` apart.
    pub(in crate::scheme) fn steps(start: u64, step: u64, len: u64) -> Self {
        Self::chains(start, step, 1, len)
    }

    /// `len` numbers in chains of `chain` consecutive ones, which begin `stride` apart.
    pub(in crate::scheme) fn chains(start: u64, stride: u64, chain: u64, len: u64) -> Self {
        Self::Pattern { start, stride: stride as i64, chain, len }
    }

    /// `len` consecutive numbers from `start` down.
    pub(in crate::scheme) fn falling(start: u64, len: u64) -> Self {
        Self::Pattern { start, stride: -1, chain: 1, len }
    }

    pub(super) fn expand(&self, domain: Domain) -> Vec<u64> {
        match *self {
            Self::Pattern { start, stride, chain, len } => (0..len)
                .map(|t| (start + t % chain).wrapping_add_signed((t / chain) as i64 * stride))
                .map(|pole| domain.reduce(pole))
                .collect(),
            Self::Listed(ref poles) => poles.clone(),
        }
    }

    /// The common difference up to sign, if there is one. It is 0 for a single entry.
    pub(super) fn step(&self, domain: Domain) -> Option<u64> {
        match *self {
            Self::Pattern { len: 1, .. } => Some(0),
            Self::Pattern { stride, chain: 1, .. } => Some(stride.unsigned_abs()),
            Self::Pattern { stride, chain, len, .. } => {
                (chain >= len || stride == chain as i64).then_some(1)
            }
            Self::Listed(ref poles) => {
                let wrap = if let Domain::Roots { order } = domain { order } else { 0 };
                let mut steps = poles.windows(2).map(|pair| {
                    (pair[1] + wrap).checked_sub(pair[0]).map(|step| domain.reduce(step))
                });
                let first = steps.next().unwrap_or(Some(0));
                first.filter(|_| steps.all(|step| step == first))
            }
        }
    }
}

/// The pole numbers of one matrix's blocks and masks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::scheme) struct Side {
    pub(in crate::scheme) data: Poles,
    pub(in crate::scheme) masks: Poles,
}

impl Side {
    /// The data, then the masks: the order of an encoding matrix's columns.
    pub(in crate::scheme) fn expand(&self, domain: Domain) -> Vec<u64> {
        [self.data.expand(domain), self.masks.expand(domain)].concat()
    }

    /// Whether the masks are a Vandermonde matrix at suitable points of `domain`.
    pub(super) fn is_proved(&self, domain: Domain) -> bool {
        self.masks.step(domain).is_some_and(|step| match domain {
            Domain::Roots { order } => step == 0 || step.gcd(&order) == 1,
            _ => step.is_multiple_of(domain.exponent()),
        })
    }
}

/// Where the functions of a table are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scheme) enum Domain {
    /// Any points of the field. Pole numbers are degrees.
    Line,
    /// Roots of unity. Degrees count modulo `order`.
    Roots { order: u64 },
    /// Places of y^`exponent` = f(x), with f square-free of this `degree`.
    Curve { exponent: u64, degree: u64 },
}

impl Domain {
    /// The pole number of x.
    pub(in crate::scheme) fn exponent(self) -> u64 {
        if let Self::Curve { exponent, .. } = self { exponent } else { 1 }
    }

    pub(in crate::scheme) fn reduce(self, pole_number: u64) -> u64 {
        if let Self::Roots { order } = self { pole_number % order } else { pole_number }
    }
}

/// A table's numbers, without its name and counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::scheme) struct Layout {
    pub(in crate::scheme) a: Side,
    pub(in crate::scheme) b: Side,
    pub(in crate::scheme) domain: Domain,
}
