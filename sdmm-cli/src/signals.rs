//! Catching SIGTERM and Ctrl-C.

use crate::failure::Failure;

/// Catches both from now on, and gives a function that waits for either. SIGHUP is left alone, so
/// that a process under `nohup` outlives its terminal.
pub(crate) fn catch() -> Result<impl FnMut() + Send, Failure> {
    listen().map_err(|cause| Failure::other(format!("cannot handle signals: {cause}")))
}

fn listen() -> std::io::Result<impl FnMut() + Send> {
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
