//! Arithmetic modulo one small prime, on balanced 16-bit residues and 32-bit sums.

use crate::product::lanes::Pairs;
use crate::product::strassen::Ring;

/// What [`Vectors::fold`] takes off a sum.
const FOLD_LOSS: usize = 1 << 15;

/// An odd prime below 2^16, and the bounds that follow from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channel {
    pub(super) modulus: i32,
    /// The modulus in both halves of a lane.
    modulus_pair: i32,
    /// 1 and the balanced residue of 2^16, in the halves of a lane.
    fold_weights: i32,
    reciprocal: f32,
    /// Whether sums are folded before they are reduced. Without that, a tiny modulus has too large
    /// a quotient, and the residues of one near 2^16 overflow.
    pub(super) folds_last: bool,
    /// No residue is larger in size. It is below the modulus.
    pub(super) bound: i32,
    /// The pairs of residue products that a folded sum has room for.
    pub(super) period: usize,
}

/// A lane with these halves.
pub(super) fn pair(low: i32, high: i32) -> i32 {
    low & 0xffff | high << 16
}

impl Channel {
    pub(super) fn new(modulus: i32) -> Self {
        let folds_last = !(1 << 10..1 << 15).contains(&modulus);
        let reciprocal = 1.0 / modulus as f32;
        let radix = ((1 << 16) + modulus / 2) % modulus - modulus / 2;
        let (modulus_pair, fold_weights) = (pair(modulus, modulus), pair(1, radix));
        let mut this = Self {
            modulus,
            modulus_pair,
            fold_weights,
            reciprocal,
            folds_last,
            bound: 0,
            period: 0,
        };
        // The quotient's estimate has three roundings of 2^-24 each; 3.01 covers their products.
        let largest_sum = if folds_last { this.folded_bound() } else { 1 << 31 };
        let error = 3.01 * largest_sum as f64 / f64::from(1 << 24);
        this.bound = (f64::from(modulus) / 2.0 + error) as i32;
        this.period = this.room_for(this.bound, this.bound);
        this
    }

    /// The residue of a public number that is least in size.
    pub(super) fn balanced(&self, number: i64) -> i32 {
        let (modulus, half) = (i64::from(self.modulus), i64::from(self.modulus / 2));
        ((number + half).rem_euclid(modulus) - half) as i32
    }

    fn folded_bound(&self) -> i64 {
        (i64::from((self.fold_weights >> 16).abs()) + 1) << 15
    }

    /// The pairs of products of factors this large that a folded sum has room for.
    pub(super) fn room_for(&self, a: i32, b: i32) -> usize {
        ((i64::from(i32::MAX) - self.folded_bound()) / (2 * i64::from(a) * i64::from(b))) as usize
    }

    /// What a sum must start from, if it takes `steps` steps and is folded between periods.
    pub(super) fn start(&self, steps: usize, period: usize) -> i32 {
        let folds = steps.div_ceil(period) - 1 + usize::from(self.folds_last);
        self.balanced((folds * FOLD_LOSS) as i64)
    }

    #[inline(always)]
    pub(super) fn on<P: Pairs>(self, lanes: P) -> Vectors<P> {
        Vectors { lanes, channel: self }
    }
}

/// A channel on some lanes.
#[derive(Clone, Copy)]
pub(super) struct Vectors<P> {
    pub(super) lanes: P,
    pub(super) channel: Channel,
}

impl<P: Pairs> Vectors<P> {
    /// A number no larger than `folded_bound` that is congruent to `sum - FOLD_LOSS`.
    ///
    /// The low half is unsigned; flipping its top bit makes it signed, and 2^15 less.
    #[inline(always)]
    pub(super) fn fold(self, sum: P::Vector) -> P::Vector {
        let lanes = self.lanes;
        let weights = lanes.splat(self.channel.fold_weights);
        lanes.multiply_pairs(lanes.xor(sum, lanes.splat(0x8000)), weights)
    }

    /// The residues of two vectors of sums, in the low and the high halves.
    #[inline(always)]
    pub(super) fn reduce(self, mut low: P::Vector, mut high: P::Vector) -> P::Vector {
        let Self { lanes, channel } = self;
        if channel.folds_last {
            (low, high) = (self.fold(low), self.fold(high));
        }
        let reciprocal = lanes.splat(channel.reciprocal.to_bits().cast_signed());
        let quotients =
            low_halves(lanes, lanes.scale(low, reciprocal), lanes.scale(high, reciprocal));
        // The remainders fit 16 bits, so the higher bits need not be computed.
        let multiples = lanes.mul_halves(quotients, lanes.splat(channel.modulus_pair));
        lanes.sub_halves(low_halves(lanes, low, high), multiples)
    }

    #[inline(always)]
    fn halves(self, value: i32) -> P::Vector {
        self.lanes.splat(pair(value, value))
    }

    /// The residue of a sum of two, given both wrapped and saturated.
    #[inline(always)]
    fn centre(self, wrapped: P::Vector, saturated: P::Vector) -> P::Vector {
        let Self { lanes, channel: Channel { modulus, .. } } = self;
        let over = lanes.greater_halves(saturated, self.halves(modulus / 2));
        let under = lanes.greater_halves(self.halves(-(modulus / 2)), saturated);
        let lowered = lanes.sub_halves(wrapped, lanes.and(over, self.halves(modulus)));
        lanes.add_halves(lowered, lanes.and(under, self.halves(modulus)))
    }
}

/// The low halves of `a` and `b`, paired.
#[inline(always)]
pub(super) fn low_halves<P: Pairs>(lanes: P, a: P::Vector, b: P::Vector) -> P::Vector {
    lanes.blend(a, lanes.shift_left(b, lanes.splat(16)))
}

impl<P: Pairs> Ring for Vectors<P> {
    type Vector = P::Vector;

    #[inline(always)]
    fn run(self, work: impl FnOnce()) {
        self.lanes.run(work);
    }

    #[inline(always)]
    fn add(self, a: P::Vector, b: P::Vector) -> P::Vector {
        self.centre(self.lanes.add_halves(a, b), self.lanes.saturating_add_halves(a, b))
    }

    #[inline(always)]
    fn sub(self, a: P::Vector, b: P::Vector) -> P::Vector {
        self.centre(self.lanes.sub_halves(a, b), self.lanes.saturating_sub_halves(a, b))
    }
}
