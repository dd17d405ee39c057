//! The `sdmm` command, for the programs that carry it: its own binary and the Python package.

mod advice;
mod commands;
mod console;
mod failure;
mod flags;
mod interrupt;
#[cfg(doctest)]
#[path = "../tests/manual/examples.rs"]
mod manual;
mod progress;
mod signals;
mod summary;

use std::ffi::OsString;

use clap::Parser;
use clap::error::ErrorKind;

use commands::Command;
use failure::Failure;

/// Runs the command and gives its exit status. The first argument is the program's name.
///
/// It takes the process over: it handles signals, starts the global thread pool, and may exit.
/// Call it once, and exit when it returns.
pub fn run(arguments: &[OsString]) -> u8 {
    let is_under_mpi = arguments.iter().any(|argument| argument == "--mpi");
    let result = match Command::try_parse_from(arguments) {
        Ok(command) => command.run(),
        // Under mpirun every rank parses the same arguments, and one complaint is enough.
        Err(_) if is_under_mpi && flags::carrier::is_worker_rank() => Ok(()),
        Err(help) if !help.use_stderr() => help.exit(),
        Err(help) if help.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            help.exit()
        }
        Err(refusal) => Err(refusal.into()),
    };
    result.map_or_else(Failure::report, |()| 0)
}
