//! The manual's Rust examples, as doctests of the one published crate that sees every layer.

#[doc = include_str!("../../../docs/architecture.md")]
mod architecture {}

#[doc = include_str!("../../../docs/codes.md")]
mod codes {}

#[doc = include_str!("../../../docs/fields.md")]
mod fields {}

#[doc = include_str!("../../../docs/comparison.md")]
mod comparison {}

#[doc = include_str!("../../../docs/files.md")]
mod files {}

#[doc = include_str!("../../../docs/kernels.md")]
mod kernels {}

#[doc = include_str!("../../../docs/numbers.md")]
mod numbers {}

#[doc = include_str!("../../../docs/planning.md")]
mod planning {}

#[doc = include_str!("../../../docs/schemes.md")]
mod schemes {}

#[doc = include_str!("../../../docs/stored.md")]
mod stored {}
