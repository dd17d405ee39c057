//! Choosing a scheme.
