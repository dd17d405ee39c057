//! `sdmm worker`.

use std::path::PathBuf;

use sdmm::carrier::grpc::{Address, WorkerConfig};

use crate::console;
use crate::failure::Failure;

/// Serve one client as a worker, until SIGTERM or Ctrl-C.
///
/// Prints "listening on ADDRESS" to standard output once it is ready, and logs each job to
/// standard error. Its limits are in FILE.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  sdmm worker worker-0.toml --listen 0.0.0.0:7000")]
pub(crate) struct Args {
    /// This worker's file, from `sdmm cluster init`.
    file: PathBuf,
    /// Listen here instead of at the address in FILE, as behind NAT or in a container.
    #[arg(long, value_name = "HOST:PORT")]
    listen: Option<Address>,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let mut config = WorkerConfig::open(&args.file)?;
    if let Some(listen) = args.listen {
        config = config.with_listen(listen);
    }
    let (limits, warnings) = (*config.limits(), config.warnings());

    let wait_for_signal = catch_signals()
        .map_err(|cause| Failure::other(format!("cannot handle signals: {cause}")))?;
    let worker = config.serve(console::note)?;
    for warning in warnings {
        console::note(format_args!("warning: {warning}"));
    }
    console::note(format_args!("limits: {limits}"));
    console::print(format_args!("listening on {}\n", worker.address()))?;

    wait_for_signal();
    drop(worker);
    console::note("stopped");
    Ok(())
}

/// Catches SIGTERM and Ctrl-C from now on, and gives a function that waits for either. SIGHUP is
/// left alone, so that a worker under `nohup` outlives its terminal.
fn catch_signals() -> std::io::Result<impl FnOnce()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let context = runtime.enter();
    #[cfg(unix)]
    let (mut first, mut second) = {
        use tokio::signal::unix::{SignalKind, signal};
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?)
    };
    #[cfg(windows)]
    let (mut first, mut second) =
        (tokio::signal::windows::ctrl_close()?, tokio::signal::windows::ctrl_c()?);
    drop(context);
    Ok(move || {
        runtime.block_on(async {
            tokio::select! {
                _ = first.recv() => {}
                _ = second.recv() => {}
            }
        });
    })
}
