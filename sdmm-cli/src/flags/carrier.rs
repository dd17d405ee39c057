//! The carrier flags.
