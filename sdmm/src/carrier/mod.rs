//! Carriers.

#[cfg(feature = "grpc")]
pub mod grpc;
#[cfg(feature = "mpi")]
pub mod mpi;
