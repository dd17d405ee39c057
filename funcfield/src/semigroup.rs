//! Numerical semigroups.

use num_integer::Integer;
use serde::{Deserialize, Serialize};

use crate::stored::Version;
use crate::{Error, limits};

/// A set of natural numbers that holds 0, is closed under addition and misses finitely many.
///
/// ```
/// let nuggets = funcfield::Semigroup::new(&[6, 9, 20])?;
/// assert_eq!(nuggets.frobenius_number(), Some(43));
/// assert_eq!(nuggets.apery_set(), [0, 49, 20, 9, 40, 29]);
/// # Ok::<(), funcfield::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Semigroup {
    /// Minimal and ascending.
    generators: Vec<u64>,
    /// The least member of each residue class modulo the first generator.
    apery: Vec<u64>,
}

impl Semigroup {
    /// All sums of these generators, which may repeat or be redundant.
    ///
    /// # Errors
    /// If their greatest common divisor is not 1, or they are beyond the [`limits`].
    pub fn new(generators: &[u64]) -> Result<Self, Error> {
        let divisor = generators.iter().fold(0, |divisor, n| n.gcd(&divisor));
        if divisor != 1 {
            return Err(Error::NotNumerical(divisor));
        }
        let mut sorted: Vec<_> = generators.iter().copied().filter(|&n| n > 0).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let (least, count) = (sorted[0], sorted.len() as u64);
        limits::check("the least generator", &[least], limits::MULTIPLICITY)?;
        limits::check("the greatest generator", &sorted[sorted.len() - 1..], limits::GENERATOR)?;
        limits::check("the work for the Apéry set", &[16, least, count.min(least)], limits::WORK)?;
        Ok(Self::from_ascending(&sorted))
    }

    /// For positive, coprime generators within the limits, which keep every sum below 2^63.
    pub(crate) fn from_ascending(generators: &[u64]) -> Self {
        let mut apery = vec![u64::MAX; generators[0] as usize];
        apery[0] = 0;
        let mut semigroup = Self { generators: vec![generators[0]], apery };
        for &generator in generators {
            if !semigroup.contains(generator) {
                semigroup.adjoin(generator);
            }
        }
        semigroup
    }

    /// Böcker and Lipták's round robin: two laps of each cycle of residues pass its minimum once.
    fn adjoin(&mut self, generator: u64) {
        let (classes, step) = (self.apery.len(), self.class(generator));
        let cycles = classes.gcd(&step);
        for mut class in 0..cycles {
            for _ in 0..2 * classes / cycles {
                let reached = self.apery[class].saturating_add(generator);
                class = (class + step) % classes;
                self.apery[class] = self.apery[class].min(reached);
            }
        }
        self.generators.push(generator);
    }

    fn class(&self, n: u64) -> usize {
        (n % self.multiplicity()) as usize
    }

    /// Whether `n` is a sum of generators.
    pub fn contains(&self, n: u64) -> bool {
        n >= self.apery[self.class(n)]
    }

    /// The least positive member.
    pub fn multiplicity(&self) -> u64 {
        self.generators[0]
    }

    /// The members that are not sums of two positive members, ascending.
    pub fn minimal_generators(&self) -> &[u64] {
        &self.generators
    }

    /// The least member of each residue class modulo the multiplicity, by class.
    pub fn apery_set(&self) -> &[u64] {
        &self.apery
    }

    /// The number of gaps.
    pub fn genus(&self) -> u64 {
        self.apery.iter().map(|least| least / self.multiplicity()).sum()
    }

    /// The greatest gap, or none if there is no gap.
    pub fn frobenius_number(&self) -> Option<u64> {
        self.apery.iter().max()?.checked_sub(self.multiplicity())
    }

    /// The least number from which on every number is a member.
    pub fn conductor(&self) -> u64 {
        self.frobenius_number().map_or(0, |gap| gap + 1)
    }

    /// Whether, of two numbers that add up to the Frobenius number, one is always a member.
    pub fn is_symmetric(&self) -> bool {
        self.conductor() == 2 * self.genus()
    }

    /// The natural numbers that are not members, ascending.
    ///
    /// # Errors
    /// If there are more than [`limits::LIST`].
    pub fn gaps(&self) -> Result<Vec<u64>, Error> {
        limits::check("the number of gaps", &[self.genus()], limits::LIST)?;
        Ok((0..self.conductor()).filter(|&n| !self.contains(n)).collect())
    }

    /// How many members are at most `bound`, or `u64::MAX` if that is less.
    pub fn count_up_to(&self, bound: u64) -> u64 {
        let spans = self.apery.iter().filter_map(|&least| bound.checked_sub(least));
        spans.fold(0, |count, span| {
            count.saturating_add(span / self.multiplicity()).saturating_add(1)
        })
    }

    /// The members that are at most `bound`, ascending.
    ///
    /// # Errors
    /// If there are more than [`limits::LIST`].
    pub fn members_up_to(&self, bound: u64) -> Result<Vec<u64>, Error> {
        limits::check("the number of members", &[self.count_up_to(bound)], limits::LIST)?;
        let class = |&least: &u64| (least..=bound).step_by(self.apery.len());
        let mut members: Vec<_> = self.apery.iter().flat_map(class).collect();
        members.sort_unstable();
        Ok(members)
    }
}

/// The minimal generators, as in `<6, 9, 20>`.
impl std::fmt::Display for Semigroup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let generators: Vec<_> = self.generators.iter().map(u64::to_string).collect();
        write!(f, "<{}>", generators.join(", "))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: Version,
    generators: Vec<u64>,
}

impl From<Semigroup> for Stored {
    fn from(semigroup: Semigroup) -> Self {
        Self { version: Version, generators: semigroup.generators }
    }
}

impl TryFrom<Stored> for Semigroup {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        Self::new(&stored.generators)
    }
}
