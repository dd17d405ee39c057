//! One file for each subcommand.

pub(crate) mod cluster;
pub(crate) mod compare;
pub(crate) mod plan;
pub(crate) mod worker;
