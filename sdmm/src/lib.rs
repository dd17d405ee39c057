//! Secure distributed matrix multiplication.

pub mod carrier;
#[cfg(feature = "files")]
pub mod files;
pub mod numbers;
pub mod plan;
pub mod protocol;
pub mod scheme;
