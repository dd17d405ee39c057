//! funcfield
