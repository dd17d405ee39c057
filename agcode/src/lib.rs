//! Linear and one-point algebraic geometry codes.

mod error;
pub mod limits;
mod linear;
mod one_point;
mod select;
mod stored;

pub use error::Error;
pub use linear::LinearCode;
pub use one_point::OnePointCode;
