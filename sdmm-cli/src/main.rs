//! The `sdmm` command.

mod commands;
mod console;
mod failure;
mod flags;

use clap::Parser;

/// Multiply matrices on workers that learn nothing about them.
#[derive(Debug, Parser)]
#[command(name = "sdmm", version)]
enum Command {
    Plan(commands::plan::Args),
    Compare(commands::compare::Args),
    Cluster(commands::cluster::Args),
    Worker(commands::worker::Args),
}

fn main() -> std::process::ExitCode {
    let result = match Command::parse() {
        Command::Plan(args) => commands::plan::run(args),
        Command::Compare(args) => commands::compare::run(args),
        Command::Cluster(args) => commands::cluster::run(args),
        Command::Worker(args) => commands::worker::run(args),
    };
    result.map_or_else(failure::Failure::report, |()| std::process::ExitCode::SUCCESS)
}
