//! The schemes, against published figures and independent oracles.

mod counts;
mod products;
mod support;
