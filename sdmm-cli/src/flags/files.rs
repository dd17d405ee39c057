//! The files flags.
