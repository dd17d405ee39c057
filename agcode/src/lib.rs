//! agcode
