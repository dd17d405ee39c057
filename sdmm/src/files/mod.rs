//! Matrices in files: NumPy's, safetensors, Matrix Market, and delimited text as people save it.
//!
//! A reader never guesses in silence. It notes what it skips, and where a file can be read in two
//! ways its error names the place and each [`Remedy`] that settles it.
//!
//! ```
//! use sdmm::files::{self, FileOptions};
//! use sdmm::numbers::NumberMatrix;
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("prices.csv");
//! std::fs::write(&path, "item;net;gross\ntea;1,5;1,75\n")?;
//! let input = files::read(&path, &FileOptions::default())?;
//! assert_eq!(input.matrix(), &NumberMatrix::new(1, 2, vec![1.5, 1.75])?);
//! files::write(folder.path().join("prices.npy"), input.matrix())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod banded;
mod convert;
mod decode;
mod error;
mod excerpt;
mod format;
mod input;
mod listing;
mod market;
mod memory;
mod npy;
mod numeral;
mod octave;
mod opened;
mod operands;
mod options;
mod output;
mod packed;
#[cfg(unix)]
mod permissions;
mod problem;
mod remedy;
mod safetensors;
mod selection;
mod stream;
mod target;
mod text;
mod trial;
mod values;

pub use crate::printable::Printable;
pub use error::{FileError, FileErrorKind};
pub use input::{Input, read};
#[cfg(feature = "folders")]
pub(crate) use npy::words::{read_words, write_words, write_words_header};
pub use opened::{OperandFile, OperandFiles, open_operands};
pub use operands::{Layout, Operands, read_operands};
pub use options::{DecimalMark, FileOptions, ReadOptions, Separator};
pub use output::{Output, write, write_csv};
pub use remedy::{Remark, Remedy, Setting};
pub use stream::split_array_name;
pub use target::Target;
