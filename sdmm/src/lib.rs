#![doc = include_str!("../README.md")]

pub mod carrier;
pub mod correction;
mod decimal;
mod error;
#[cfg(feature = "files")]
pub mod files;
#[cfg(feature = "folders")]
pub mod folder;
mod hex;
mod job;
mod memory;
pub mod numbers;
mod operand;
pub mod plan;
mod printable;
pub mod protocol;
#[cfg(any(feature = "folders", feature = "grpc"))]
mod record;
mod residues;
pub mod scheme;
pub mod source;
pub mod stored;
mod sync;

pub use error::Error;
pub use job::{Job, Options, Phases, Product, Report, Setup, multiply, multiply_on};
pub use numbers::{Entries, NumberMatrix};
pub use operand::Operand;
pub use plan::PlanRequest;
use sync::lock;
pub use {agcode, funcfield, gf};
