//! `sdmm cluster`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::HumanBytes;
use sdmm::carrier::grpc::{self, Address, Cluster};
use sdmm::files::Printable;

use crate::console;
use crate::failure::Failure;

/// Set up or check workers on other hosts.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  sdmm cluster init keys --worker node0:7000 --worker node1:7000 --worker node2:7000
  sdmm cluster status keys/client.toml")]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Make the keys and files for a client and its workers.
    ///
    /// Writes DIR/client.toml for `sdmm multiply --cluster`, and one DIR/worker-K.toml to copy to
    /// each host. The files are open to their owner only, and none is ever overwritten.
    #[command(after_help = "Example:
  sdmm cluster init keys --worker node0:7000 --worker node1:7000 --worker node2:7000")]
    Init {
        /// The folder to write to. It is created if need be.
        dir: PathBuf,
        /// Where the client reaches a worker. Repeat it, or separate addresses with commas.
        #[arg(long = "worker", value_name = "HOST:PORT", required = true, value_delimiter = ',')]
        workers: Vec<Address>,
    },
    /// Ask every worker whether it is serving, and what it holds. The exit status is 0 if all are.
    #[command(after_help = "Example:\n  sdmm cluster status keys/client.toml")]
    Status {
        /// The client's file.
        file: PathBuf,
        /// How long to wait for answers.
        #[arg(long, value_name = "SECONDS", default_value_t = 5)]
        #[arg(value_parser = clap::value_parser!(u32).range(1..))]
        timeout: u32,
    },
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    match args.action {
        Action::Init { dir, workers } => init(&dir, &workers),
        Action::Status { file, timeout } => status(&file, Duration::from_secs(timeout.into())),
    }
}

fn init(dir: &Path, workers: &[Address]) -> Result<(), Failure> {
    grpc::init(dir, workers)?;
    console::note(format_args!(
        "Wrote {client} and one file for each worker.\n\
         Move {} to host K, and there run: sdmm worker worker-K.toml\n\
         Then check them with: sdmm cluster status {client}",
        Printable::new(&dir.join("worker-K.toml").to_string_lossy()),
        client = Printable::new(&dir.join("client.toml").to_string_lossy()),
    ));
    Ok(())
}

fn status(file: &Path, timeout: Duration) -> Result<(), Failure> {
    let health = Cluster::open(file)?.health(timeout)?;
    for (worker, health) in health.iter().enumerate() {
        let (address, state) = (health.address(), health.fault().unwrap_or("serving"));
        console::print(format_args!("worker {worker} at {address}: {state}\n"))?;
        for holding in health.holdings().unwrap_or_default() {
            let (id, (lines, len), bytes) =
                (holding.id(), holding.shape(), HumanBytes(holding.bytes()));
            let uploads = uploads(holding.uploads());
            console::print(format_args!(
                "  holds {id}: a share of {lines}x{len}, {bytes}, from {uploads}\n"
            ))?;
        }
        if health.damaged() > 0 {
            let uploads = uploads(health.damaged());
            console::print(format_args!("  damaged: {uploads}, for which it cannot answer\n"))?;
        } else if health.holdings() == Some(&[]) {
            console::print("  holds nothing\n")?;
        }
    }
    match health.iter().filter(|health| health.fault().is_some()).count() {
        0 => Ok(()),
        down => Err(Failure::other(format!("{down} of {} workers are not serving", health.len()))),
    }
}

fn uploads(count: u64) -> String {
    format!("{count} upload{}", if count == 1 { "" } else { "s" })
}

impl From<grpc::ClusterError> for Failure {
    fn from(error: grpc::ClusterError) -> Self {
        if error.is_bad_input() { Self::input(error) } else { Self::other(error) }
    }
}
