//! The numbers flags.
