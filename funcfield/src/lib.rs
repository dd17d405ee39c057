#![doc = include_str!("../README.md")]

mod curve;
mod divisor;
mod error;
mod function;
pub mod limits;
mod monomial;
mod place;
mod radical;
mod riemann_roch;
mod semigroup;
mod series;
mod stored;

pub use curve::FunctionField;
pub use divisor::Divisor;
pub use error::Error;
pub use function::Function;
pub use gf;
pub use monomial::Monomial;
pub use place::Place;
pub use semigroup::Semigroup;
