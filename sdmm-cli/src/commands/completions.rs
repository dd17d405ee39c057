//! `sdmm completions`.

use clap::CommandFactory;

use crate::console;
use crate::failure::Failure;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  sdmm completions bash > ~/.local/share/bash-completion/completions/sdmm"
)]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Command::command(), "sdmm", &mut script);
    console::print(String::from_utf8_lossy(&script))
}
