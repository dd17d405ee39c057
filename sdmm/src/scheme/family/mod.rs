//! The built-in schemes. Each file is one [`Recipe`]; [`Family`] lists them.

mod a3s;
mod cat;
mod dft;
mod dog;
mod gasp;
mod kummer;
mod matdot;
mod polegap;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::SchemeError;
use super::table::Layout;

/// The paper's letters, in the orientation of a recipe's own formulas.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) m: u64,
    pub(super) p: u64,
    pub(super) n: u64,
    pub(super) x: u64,
}

/// The free parameters of a recipe, such as DOG's r and s. Unused ones are 0.
pub(super) type Parameters = [u64; 2];

pub(super) type Choices = Box<dyn Iterator<Item = Parameters> + Send>;

/// The only choice of a recipe that has no free parameter, if it `applies`.
fn sole_choice(applies: bool) -> Choices {
    Box::new(applies.then_some([0, 0]).into_iter())
}

/// The formulas of one family.
pub(super) trait Recipe: Sync {
    /// Whether it cuts the inner dimension instead of the outer ones.
    fn is_inner(&self) -> bool {
        false
    }

    /// What it needs of a split, for the refusal when [`choices`](Self::choices) is empty.
    fn rule(&self) -> &'static str {
        "choose another split or scheme"
    }

    /// Every valid choice of parameters.
    fn choices(&self, _shape: Shape) -> Choices {
        sole_choice(true)
    }

    /// Some of the choices, among them one with the fewest workers and one with the fewest
    /// workers of those that are proved private.
    fn contenders(&self, shape: Shape) -> Choices {
        self.choices(shape)
    }

    /// Some of the choices, among them one with the fewest workers of those that are proved.
    fn proved_contenders(&self, shape: Shape) -> Choices {
        self.contenders(shape)
    }

    /// The pole numbers.
    fn layout(&self, shape: Shape, parameters: Parameters) -> Layout;

    /// The number of distinct sums in the layout, in closed form.
    fn needed(&self, shape: Shape, parameters: Parameters) -> u64;

    /// What follows the family's title in a scheme's name.
    fn suffix(&self, _parameters: Parameters) -> String {
        String::new()
    }
}

/// A built-in family of schemes. It is parsed, shown and serialised by its command-line name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Family {
    /// PoleGap, on a curve y² = f(x). One of m and n must be even.
    PoleGap,
    /// PoleGap's generalisation to curves yˢ = f(x).
    Kummer,
    /// GASP with any chain length r.
    Gasp,
    /// GASP with r = 1.
    GaspSmall,
    /// GASP with the largest r.
    GaspBig,
    /// Aligned secret sharing.
    A3s,
    /// Discretely optimised GASP.
    Dog,
    /// Cyclic-addition tables, at roots of unity.
    Cat,
    /// Secure MatDot, for inner splits.
    MatDot,
    /// The discrete Fourier transform scheme, for inner splits, at roots of unity.
    Dft,
}

impl Family {
    /// Every family.
    pub const ALL: &'static [Self] = &[
        Self::PoleGap,
        Self::Kummer,
        Self::Gasp,
        Self::GaspSmall,
        Self::GaspBig,
        Self::A3s,
        Self::Dog,
        Self::Cat,
        Self::MatDot,
        Self::Dft,
    ];

    fn entry(self) -> (&'static str, &'static str, &'static dyn Recipe) {
        match self {
            Self::PoleGap => ("polegap", "PoleGap", &polegap::PoleGap),
            Self::Kummer => ("kummer", "Kummer", &kummer::Kummer),
            Self::Gasp => ("gasp", "GASP", &gasp::Gasp::Any),
            Self::GaspSmall => ("gasp-small", "GASP_small", &gasp::Gasp::Small),
            Self::GaspBig => ("gasp-big", "GASP_big", &gasp::Gasp::Big),
            Self::A3s => ("a3s", "A3S", &a3s::A3s),
            Self::Dog => ("dog", "DOG", &dog::Dog),
            Self::Cat => ("cat", "CAT", &cat::Cat),
            Self::MatDot => ("matdot", "MatDot", &matdot::MatDot),
            Self::Dft => ("dft", "DFT", &dft::Dft),
        }
    }

    /// The name as papers print it, such as `PoleGap` or `GASP`.
    pub fn title(self) -> &'static str {
        self.entry().1
    }

    /// Whether the family takes inner splits (`1xPx1`) instead of outer ones (`MxN`).
    pub fn is_inner(self) -> bool {
        self.recipe().is_inner()
    }

    pub(super) fn recipe(self) -> &'static dyn Recipe {
        self.entry().2
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.entry().0)
    }
}

impl FromStr for Family {
    type Err = SchemeError;

    fn from_str(name: &str) -> Result<Self, SchemeError> {
        let called = |family: &Self| {
            let (key, title, _) = family.entry();
            name.eq_ignore_ascii_case(key) || name.eq_ignore_ascii_case(title)
        };
        let found = Self::ALL.iter().copied().find(called);
        found.ok_or_else(|| SchemeError::UnknownFamily { name: name.to_owned() })
    }
}

impl TryFrom<String> for Family {
    type Error = SchemeError;

    fn try_from(name: String) -> Result<Self, SchemeError> {
        name.parse()
    }
}

impl From<Family> for String {
    fn from(family: Family) -> Self {
        family.to_string()
    }
}
