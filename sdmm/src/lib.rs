#![doc = include_str!("../README.md")]

pub mod carrier;
pub mod correction;
mod error;
#[cfg(feature = "files")]
pub mod files;
#[cfg(feature = "folders")]
pub mod folder;
mod job;
pub mod numbers;
mod operand;
pub mod plan;
pub mod protocol;
pub mod scheme;

pub use error::Error;
pub use job::{Job, Options, Phases, Product, Report, Setup, multiply};
pub use numbers::{Entries, NumberMatrix};
pub use operand::Operand;
pub use plan::PlanRequest;
pub use {agcode, funcfield, gf};
