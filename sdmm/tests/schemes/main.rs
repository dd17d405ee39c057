//! The schemes, against published figures and independent oracles.

mod counts;
mod custom;
mod fields;
mod privacy;
mod products;
mod refusals;
mod spares;
mod stored;
mod support;
