//! Why replies could not be corrected.

use crate::scheme::SchemeError;

/// Why a reply was left out, or no product was found.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CorrectionError {
    /// The scheme has no reply code.
    #[error(transparent)]
    Scheme(#[from] SchemeError),

    /// The decoder refused the work.
    #[error(transparent)]
    Code(agcode::Error),

    /// The scheme has no such worker, or its reply is already in.
    #[error("worker {worker} is not in the scheme or has already replied: give each reply once")]
    #[non_exhaustive]
    Unexpected {
        /// The worker, counted from 0.
        worker: usize,
    },

    /// The reply has the wrong shape, or an entry that is not below the modulus.
    #[error(
        "the reply of worker {worker} is not a {rows}x{cols} matrix of residues: go on without it"
    )]
    #[non_exhaustive]
    Malformed {
        /// The worker, counted from 0.
        worker: usize,
        /// The rows that a reply has.
        rows: usize,
        /// The columns that a reply has.
        cols: usize,
    },

    /// The replies would not determine the product even if all were honest.
    #[error(
        "these {replies} replies do not give the product, which takes {needed} or more: wait for others"
    )]
    #[non_exhaustive]
    TooFewReplies {
        /// How many replies are in.
        replies: usize,
        /// The least number that can suffice.
        needed: usize,
    },

    /// The replies disagree, and the method cannot tell which are wrong.
    #[error(
        "more replies are wrong than this method corrects: use more spare workers, or check the replies"
    )]
    TooManyLiars,

    /// List decoding cannot allow for so many liars among these replies.
    #[error(
        "list decoding of these replies cannot allow for {liars} liars: ask for at most {reach}"
    )]
    #[non_exhaustive]
    OutOfReach {
        /// How many were asked for.
        liars: usize,
        /// The most that it can allow for.
        reach: usize,
    },
}

impl From<agcode::Error> for CorrectionError {
    fn from(error: agcode::Error) -> Self {
        match error {
            agcode::Error::TooManyErrors => Self::TooManyLiars,
            other => Self::Code(other),
        }
    }
}
