//! The plan flags.
