//! Schemes: how blocks and masks become shares, and replies become the product.
//!
//! | Type | Holds | Known to be |
//! |---|---|---|
//! | [`Table`] | Pole numbers, and no field | free of colliding sums |
//! | [`Encoding`] | Two matrices over a field | well formed |
//! | [`Scheme`] | An encoding and its decoder | decodable, with [`Privacy`] evidence |
//!
//! ```
//! use sdmm::gf::{AesRng, WordField};
//! use sdmm::scheme::{BuildOptions, Family, Privacy, Scheme, Table};
//!
//! let table = Table::best(Family::PoleGap, "2x2".parse()?, 2)?;
//! let options = BuildOptions::default().with_spare(1);
//! let scheme = Scheme::build(&table, &WordField::new(65521)?, &options, &mut AesRng::from_os()?)?;
//! assert_eq!((scheme.needed(), scheme.workers()), (11, 12));
//! assert_eq!(scheme.privacy(), Privacy::Proved);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod build;
mod encoding;
mod error;
mod evidence;
mod family;
mod minors;
mod options;
mod recovery;
mod split;
mod table;
mod validated;
mod version;

pub(crate) use build::check_memory;
pub use encoding::Encoding;
pub use error::SchemeError;
pub(crate) use evidence::only_proofs_reach;
pub use evidence::{MINOR_BUDGET, Privacy, SpareGuarantee};
pub use family::Family;
pub use options::BuildOptions;
pub use split::Split;
pub(crate) use table::TableQuery;
pub use table::{Table, TableBuilder};
pub use validated::Scheme;

/// The most colluding workers that a scheme may allow for.
pub const MAX_COLLUDING: usize = 2_000;

/// The most block products, `m * p * n`, in a [`Split`].
pub const MAX_BLOCKS: usize = 1_000_000;

/// The most workers, spares included, that a scheme is built for. Counting goes further.
pub const MAX_WORKERS: usize = 4_096;

/// The greatest pole number, and root order, in a table of one's own.
pub const MAX_POLE_NUMBER: u64 = 1 << 20;
