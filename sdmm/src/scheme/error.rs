//! Why a scheme was refused.

use super::{Family, MAX_BLOCKS, MAX_COLLUDING, Split};

/// Why a scheme could not be counted, built or loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SchemeError {
    /// The split is malformed, has a zero, or is beyond [`MAX_BLOCKS`].
    #[error(
        "{text:?} is not a split: write MxN or MxPxN, such as 4x4 or 1x3x1, with each part at \
         least 1 and their product at most {MAX_BLOCKS}"
    )]
    #[non_exhaustive]
    Split {
        /// What was given.
        text: String,
    },

    /// No family has this name.
    #[error("no scheme is called {name:?}: choose from {}", listed(Family::ALL))]
    #[non_exhaustive]
    UnknownFamily {
        /// What was given.
        name: String,
    },

    /// The number of colluding workers is 0 or beyond [`MAX_COLLUDING`].
    #[error("the number of colluding workers must be from 1 to {MAX_COLLUDING}, not {colluding}")]
    #[non_exhaustive]
    Colluding {
        /// What was given.
        colluding: usize,
    },

    /// A built-in scheme was asked to split both the inner dimension and an outer one.
    #[error(
        "the split {split} is mixed, and no built-in scheme takes that: use an outer split (MxN) \
         or an inner one (1xPx1)"
    )]
    #[non_exhaustive]
    MixedSplit {
        /// What was given.
        split: Split,
    },

    /// The family has no scheme for these parameters.
    #[error("{} does not take the split {split} with {colluding} colluding: {rule}", family.title())]
    #[non_exhaustive]
    Unsupported {
        /// The family.
        family: Family,
        /// The split asked for.
        split: Split,
        /// The colluding workers asked for.
        colluding: usize,
        /// What the family needs, and what to use otherwise.
        rule: &'static str,
    },
}

fn listed<T: ToString>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}
