//! `sdmm decode`.

use std::path::PathBuf;

use sdmm::folder::JobFolder;

use crate::failure::Failure;
use crate::flags::outputs::OutputFlags;
use crate::interrupt::Interrupt;
use crate::summary;

/// Check the replies in a job folder, and decode the product
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  sdmm decode job -o c.npy")]
pub(crate) struct Args {
    /// The folder that holds job.json and each share-K/c.npy
    #[arg(value_name = "DIR")]
    job: PathBuf,
    #[command(flatten)]
    outputs: OutputFlags,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let interrupt = Interrupt::install()?;
    let folder = JobFolder::open(&args.job)?;
    let outputs = args.outputs.open(&[&args.job.join("job.json")])?;
    outputs.check(folder.setup(), folder.layout())?;
    summary::warnings(folder.setup());
    let layout = folder.layout().clone();
    let place = format!("as folders in {}", args.job.display());
    crate::progress::stage("checking and decoding the replies");
    outputs.write(&folder.decode()?, &layout, &place, &interrupt)
}
