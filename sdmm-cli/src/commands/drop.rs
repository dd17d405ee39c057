//! `sdmm drop`.

use std::path::PathBuf;
use std::time::Duration;

use sdmm::Options;
use sdmm::carrier::grpc::Cluster;
use sdmm::files::Printable;
use sdmm::stored::{StoreId, StoredMatrix};

use crate::console;
use crate::failure::Failure;
use crate::flags::carrier::seconds;

/// Delete a stored matrix from the workers, and then its handle
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  sdmm drop embeddings.sdmm --cluster lab/client.toml
  sdmm drop --id 6f1c0d52a7be4e3f9a08c5d1e2b47390 --cluster lab/client.toml")]
#[command(group = clap::ArgGroup::new("matrix").required(true))]
pub(crate) struct Args {
    /// The handle, from `sdmm store`
    #[arg(value_name = "NAME.sdmm", group = "matrix")]
    handle: Option<PathBuf>,
    /// In place of a handle that is lost: the id that `sdmm cluster status` lists
    #[arg(long, group = "matrix")]
    id: Option<StoreId>,
    /// The workers' client.toml
    #[arg(long, value_name = "FILE")]
    cluster: PathBuf,
    /// How long to wait for the workers
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    timeout: Duration,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let cluster = Cluster::open(&args.cluster)?;
    let options = Options::default().with_timeout(args.timeout);
    if let Some(handle) = args.handle {
        StoredMatrix::discard_saved(&handle, &cluster, &options)?;
        let handle = handle.to_string_lossy();
        console::note(format_args!("dropped the shares, and deleted {}", Printable::new(&handle)));
    }
    if let Some(id) = args.id {
        StoredMatrix::discard_id(id, &cluster, &options)?;
        console::note(format_args!("no worker that runs with --data holds a share of {id} now"));
    }
    Ok(())
}
