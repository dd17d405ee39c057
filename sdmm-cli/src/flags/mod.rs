//! Groups of flags that several subcommands share.

pub(crate) mod carrier;
pub(crate) mod files;
pub(crate) mod inputs;
pub(crate) mod numbers;
pub(crate) mod outputs;
pub(crate) mod plan;
