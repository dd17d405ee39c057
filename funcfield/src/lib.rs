//! Kummer function fields over prime fields.

mod curve;
mod error;
pub mod limits;
mod monomial;
mod place;
mod radical;
mod semigroup;
mod stored;

pub use curve::FunctionField;
pub use error::Error;
pub use monomial::Monomial;
pub use place::Place;
pub use semigroup::Semigroup;
