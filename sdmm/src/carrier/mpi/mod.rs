//! Workers as MPI ranks.
