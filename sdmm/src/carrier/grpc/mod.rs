//! Workers on other hosts.
