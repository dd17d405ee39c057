//! The prime as limbs, and sums of runs of entries.

use num_bigint::BigUint;

use crate::field::limbs::{add_mod, sub_mod};

/// The limbs in the widest element.
pub(super) const MAX_LIMBS: usize = 9;

/// Evaluates `$body` with the constant `$L` equal to `$limbs`, one of the widths that fields have.
macro_rules! with_limbs {
    ($limbs:expr, $L:ident => $body:expr) => {
        with_limbs!($limbs, $L => $body, 1 2 4 9)
    };
    ($limbs:expr, $L:ident => $body:expr, $($width:literal)*) => {
        match $limbs {
            $($width => {
                const $L: usize = $width;
                $body
            })*
            other => unreachable!("no field has {other} limbs"),
        }
    };
}
pub(super) use with_limbs;

/// What a new value does to the one it lands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    Set,
    Add,
    Subtract,
}

impl Update {
    /// The update for the later terms of a sum whose first term had this one.
    pub(super) fn continued(self) -> Self {
        if self == Self::Set { Self::Add } else { self }
    }

    /// The update for a later term that is negative.
    pub(super) fn negated(self) -> Self {
        if self == Self::Subtract { Self::Add } else { Self::Subtract }
    }
}

/// An odd prime, with the width of the elements that hold its residues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    prime: [u64; MAX_LIMBS],
    pub(super) limbs: usize,
    pub(super) bits: usize,
}

impl Modulus {
    pub(crate) fn new(prime: &BigUint, limbs: usize) -> Self {
        Self { prime: to_limbs(prime), limbs, bits: prime.bits() as usize }
    }

    pub(crate) fn narrow(prime: u32) -> Self {
        let limbs = std::array::from_fn(|i| if i == 0 { prime.into() } else { 0 });
        Self { prime: limbs, limbs: 1, bits: prime.ilog2() as usize + 1 }
    }

    /// The low `L` limbs of the prime.
    #[inline(always)]
    pub(super) fn prime<const L: usize>(&self) -> [u64; L] {
        std::array::from_fn(|i| self.prime[i])
    }

    pub(super) fn to_biguint(self) -> BigUint {
        let bytes = self.prime.map(u64::to_le_bytes);
        BigUint::from_bytes_le(bytes.as_flattened())
    }

    /// The square of the radix of `Montgomery<L>`, modulo the prime. It undoes two reductions.
    pub(super) fn radix_squared<const L: usize>(&self) -> [u64; L] {
        if L == 1 {
            let prime = u128::from(self.prime[0]);
            let radix = prime.wrapping_neg() % prime;
            return [(radix * radix % prime) as u64; L];
        }
        to_limbs(&((BigUint::from(1u32) << (128 * (L + 1))) % self.to_biguint()))
    }

    /// Whether a residue fits half a word, and is held in no more than one.
    pub(crate) fn is_narrow(&self) -> bool {
        self.limbs == 1 && self.bits <= super::narrow::MAX_BITS
    }

    /// Whether a residue leaves the top bit of one word free.
    pub(super) fn is_short(&self) -> bool {
        self.limbs == 1 && self.bits < 64
    }

    /// Updates each entry of `old` with its match in `new`, which is as long.
    pub(super) fn update(&self, update: Update, old: &mut [u64], new: &[u64]) {
        if self.is_short() && update != Update::Set {
            return update_short(self.prime[0], update, old.iter_mut().zip(new));
        }
        with_limbs!(self.limbs, L => {
            let prime = self.prime::<L>();
            let pairs = old.as_chunks_mut::<L>().0.iter_mut().zip(new.as_chunks::<L>().0);
            match update {
                Update::Set => old.copy_from_slice(new),
                Update::Add => pairs.for_each(|(x, y)| *x = add_mod(*x, y, &prime)),
                Update::Subtract => pairs.for_each(|(x, y)| *x = sub_mod(*x, y, &prime)),
            }
        });
    }
}

/// An integer that holds the residues of a prime below 2^63, or a narrow one.
pub(super) trait Short: bytemuck::Pod + Into<u64> {
    fn truncate(residue: u64) -> Self;
}

impl Short for u32 {
    #[inline(always)]
    fn truncate(residue: u64) -> Self {
        residue as u32
    }
}

impl Short for u64 {
    #[inline(always)]
    fn truncate(residue: u64) -> Self {
        residue
    }
}

/// Updates the first of each pair with the second, in a form that the compiler vectorises.
#[inline(always)]
pub(super) fn update_short<'a, T: Short, U: Short>(
    prime: u64,
    update: Update,
    pairs: impl Iterator<Item = (&'a mut T, &'a U)>,
) {
    // Were the count known, the optimiser would see a sign test, and might make a branch of it.
    let top = std::hint::black_box(63) & 63;
    let lift = |x: u64| T::truncate(x.wrapping_add(prime & (x >> top).wrapping_neg()));
    let pairs = pairs.map(|(x, &y)| ((*x).into(), y.into(), x));
    match update {
        Update::Set => pairs.for_each(|(_, y, to)| *to = T::truncate(y)),
        Update::Add => {
            pairs.for_each(|(x, y, to)| *to = lift(x.wrapping_add(y).wrapping_sub(prime)))
        }
        Update::Subtract => pairs.for_each(|(x, y, to)| *to = lift(x.wrapping_sub(y))),
    }
}

/// The low `L` limbs of a public number.
pub(super) fn to_limbs<const L: usize>(number: &BigUint) -> [u64; L] {
    let mut digits = number.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}
