//! `sdmm multiply`.

use std::time::Duration;

use sdmm::Options;
use sdmm::carrier::{Carrier, Threads};

use crate::console;
use crate::failure::Failure;
use crate::flags::carrier::{CarrierFlags, Remote};
use crate::flags::{inputs::InputFlags, outputs::OutputFlags};
use crate::interrupt::Interrupt;

/// Multiply two matrices on workers that learn nothing about them
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  sdmm multiply a.csv b.csv
  sdmm multiply a.npy b.npy -o c.npy --scheme polegap --split 2x2 --colluding 2
  sdmm multiply a.npy b.npy -o c.npy --cluster lab/client.toml --spare 1")]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    carrier: CarrierFlags,
    /// Give up if too few workers have replied by then [default: 3600, or no limit on threads]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a positive number of seconds")
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    args.carrier.run(|remote| multiply(&args, remote))
}

fn multiply(args: &Args, mut remote: Option<&mut Remote>) -> Result<(), Failure> {
    let interrupt = Interrupt::install()?;
    let outputs = args.outputs.open(&args.inputs.paths())?;
    let mut options =
        Options::default().with_cancel(interrupt.cancel()).with_progress(crate::progress::show);
    if let Some(timeout) = args.timeout {
        options = options.with_timeout(timeout);
    }
    let workers = remote.as_mut().and_then(|remote| remote.carrier().workers());
    let (job, layout) = args.inputs.job(options, workers)?;
    outputs.check(job.setup(), &layout)?;

    let mut threads = Threads::new();
    let (place, carrier): (_, &mut dyn Carrier) = match remote {
        None => ("as threads of this process".to_owned(), &mut threads),
        Some(remote) => {
            for warning in remote.warnings(job.setup().workers(), job.setup().colluding()) {
                console::note(format_args!("warning: {warning}"));
            }
            (format!("on {}", remote.place()), remote.carrier())
        }
    };
    // The carrier must get the chance to cancel its workers.
    interrupt.shield()?;
    let product = job.run(carrier);
    interrupt.unshield()?;
    outputs.write(&product?, &layout, &place, &interrupt)
}
