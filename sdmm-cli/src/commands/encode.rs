//! `sdmm encode`.

use std::path::PathBuf;

use sdmm::Options;
use sdmm::folder::NewFolder;

use crate::failure::Failure;
use crate::flags::inputs::InputFlags;
use crate::interrupt::Interrupt;
use crate::{console, summary};

/// Write a job folder, with one share for each worker
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  sdmm encode a.npy b.npy --job job --colluding 2 --spare 1

Whoever reads the whole folder learns A and B. Copy each share-K to one worker, and keep job.json.")]
pub(crate) struct Args {
    /// The folder to create
    #[arg(long, value_name = "DIR")]
    job: PathBuf,
    #[command(flatten)]
    inputs: InputFlags,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let interrupt = Interrupt::install()?;
    let folder = NewFolder::new(&args.job)?;
    let (job, layout) =
        args.inputs.job(Options::default().with_cancel(interrupt.cancel()), None)?;
    let setup = job.setup().clone();
    interrupt.shield()?;
    crate::progress::stage("writing the shares");
    folder.write(job, &layout)?;
    let dir = args.job.display();
    summary::setup(&setup, &format!("as share-0 to share-{} in {dir}", setup.workers() - 1));
    console::note(
        "next:    give each share to one worker only, bring back each c.npy, then decode",
    );
    Ok(())
}
