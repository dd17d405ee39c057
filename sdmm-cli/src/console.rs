//! Printing that survives a closed pipe, where `println!` would panic.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use crate::failure::Failure;

/// Writes a line to standard error.
pub(crate) fn note(line: impl Display) {
    // There is nowhere left to report a failure of standard error.
    crate::progress::suspend(|| drop(writeln!(std::io::stderr(), "{line}")));
}

/// Writes text to standard output. A reader that left early, such as `head`, is no failure.
pub(crate) fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = std::io::stdout().lock();
    printed(write!(out, "{text}").and_then(|()| out.flush()))
}

/// Judges the result of a write to standard output.
pub(crate) fn printed(result: std::io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::other(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
