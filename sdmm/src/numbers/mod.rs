//! Integers and floats to residues, and back.

mod error;
mod matrix;

pub use error::NumberError;
pub use matrix::{Entries, NumberMatrix};
