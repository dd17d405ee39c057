//! Schemes: how blocks and masks become shares, and replies become the product.
//!
//! A [`Table`] holds a scheme's pole numbers and counts its workers without any field.

mod error;
mod evidence;
mod family;
mod split;
mod table;

pub use error::SchemeError;
pub use evidence::{MINOR_BUDGET, Privacy, SpareGuarantee};
pub use family::Family;
pub use split::Split;
pub use table::Table;

/// The most colluding workers that a scheme may allow for.
pub const MAX_COLLUDING: usize = 2_000;

/// The most block products, `m * p * n`, in a [`Split`].
pub const MAX_BLOCKS: usize = 1_000_000;

/// The most workers, spares included, that a scheme is built for. Counting goes further.
pub const MAX_WORKERS: usize = 4_096;
