//! Why no plan or comparison could be made.

use num_bigint::BigUint;

use super::{MAX_ENTRIES, MAX_PLANNED_WORKERS, MAX_SWEEP_POINTS, MAX_SWEEP_VALUE, Plan};
use crate::scheme::SchemeError;

/// Why a request was refused. Each is a fault of the request, and names its remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The scheme, the split and the number of colluding workers do not go together.
    #[error(transparent)]
    Scheme(#[from] SchemeError),

    /// The modulus is not an odd prime of a supported width.
    #[error(transparent)]
    Modulus(#[from] gf::Error),

    /// No plan fits the workers on hand.
    #[error(
        "too few workers: {} are needed, not {workers} ({} at {} with {} colluding and {} spare); \
         add workers (--workers), or ask for less with --colluding, --spare or --split",
        smallest.workers(), smallest.table().name(), smallest.split(), smallest.colluding(),
        smallest.spare()
    )]
    #[non_exhaustive]
    TooFewWorkers {
        /// The workers on hand.
        workers: usize,
        /// The plan with the fewest workers that meets the rest of the request.
        smallest: Box<Plan>,
    },

    /// The scheme that was named has no evidence of privacy, and that was not allowed.
    #[error(
        "{} at {} with {} colluding ({} workers) has unproved privacy; use --scheme {} ({}, {} \
         workers, proved), or accept the risk with --allow-unproved-privacy",
        refused.table().name(), refused.split(), refused.colluding(), refused.workers(),
        alternative.family(), alternative.table().name(), alternative.workers()
    )]
    #[non_exhaustive]
    Unproved {
        /// What the request would have run.
        refused: Box<Plan>,
        /// The proved plan with the fewest workers at the same split.
        alternative: Box<Plan>,
    },

    /// The scheme evaluates at roots of unity, and too few are left over.
    #[error(
        "{} at {} has {points} points to spare, not {}; lower --spare or choose another scheme",
        refused.table().name(), refused.split(), refused.spare()
    )]
    #[non_exhaustive]
    NoSparePoints {
        /// What the request would have run.
        refused: Box<Plan>,
        /// The points left over.
        points: usize,
    },

    /// The field lacks the roots of unity at which the scheme evaluates.
    #[error(
        "{} at {} needs roots of unity of order {order}, which the field modulo {modulus} lacks; \
         choose a prime that is 1 modulo {order}, or another scheme",
        refused.table().name(), refused.split(), order = refused.table().root_order()
    )]
    #[non_exhaustive]
    NoRootsOfUnity {
        /// What the request would have run.
        refused: Box<Plan>,
        /// The modulus asked for.
        modulus: BigUint,
    },

    /// The field has too few suitable points.
    #[error(
        "the field modulo {modulus} is too small for {} at {} with its {} workers; choose a larger \
         prime, or ask for less with --colluding, --spare or --split",
        refused.table().name(), refused.split(), refused.workers()
    )]
    #[non_exhaustive]
    FieldTooSmall {
        /// What the request would have run.
        refused: Box<Plan>,
        /// The modulus asked for.
        modulus: BigUint,
    },

    /// The request names or needs more than [`MAX_PLANNED_WORKERS`].
    #[error(
        "{workers} workers are beyond the planner's limit of {MAX_PLANNED_WORKERS}; ask for less \
         with --workers, --colluding, --spare or --split"
    )]
    #[non_exhaustive]
    TooManyWorkers {
        /// The workers named or needed.
        workers: usize,
    },

    /// A matrix of the shape has more than [`MAX_ENTRIES`].
    #[error(
        "a {rows}x{cols} matrix is beyond the limit of {MAX_ENTRIES} entries; multiply it in parts"
    )]
    #[non_exhaustive]
    TooManyEntries {
        /// The matrix's rows.
        rows: usize,
        /// Its columns.
        cols: usize,
    },

    /// A speed in the cost model is below 1, infinite or not a number.
    #[error("the speed of {what} must be a finite number, at least 1 a second, not {speed}")]
    #[non_exhaustive]
    Speed {
        /// Which speed.
        what: &'static str,
        /// What was given.
        speed: f64,
    },

    /// A sweep has a value that is 0 or beyond [`MAX_SWEEP_VALUE`].
    #[error("a sweep takes m, n and colluding from 1 to {MAX_SWEEP_VALUE}, not {value}")]
    #[non_exhaustive]
    SweepValue {
        /// What was given.
        value: usize,
    },

    /// A sweep has more than [`MAX_SWEEP_POINTS`].
    #[error("the sweep is beyond the limit of {MAX_SWEEP_POINTS} points; narrow a range")]
    SweepTooLarge,

    /// A sweep has no points.
    #[error("the sweep has no points; widen a range")]
    EmptySweep,
}
