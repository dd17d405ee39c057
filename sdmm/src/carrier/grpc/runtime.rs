//! The threads that drive connections.

use std::io::ErrorKind;
use std::pin::Pin;
use std::time::Duration;

use tokio::runtime::{Builder, Handle, Runtime};

use super::ClusterError;

/// Hides a task's type before it is spawned, since Tokio's machinery is compiled for each type.
pub(super) fn boxed(
    task: impl Future<Output = ()> + Send + 'static,
) -> Pin<Box<dyn Future<Output = ()> + Send>> {
    Box::pin(task)
}

/// An async runtime of our own. Dropping it closes every connection, whatever the peer is doing.
#[derive(Debug)]
pub(super) struct Background {
    runtime: Option<Runtime>,
    handle: Handle,
}

impl Background {
    /// How long a cancelled product gets to stop and wipe its share.
    const GRACE: Duration = Duration::from_secs(10);

    /// Starts a thread for each connection that can be busy at once, up to the number of cores.
    pub(super) fn new(connections: usize) -> Result<Self, ClusterError> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = connections.clamp(1, cores);
        // Tokio panics if the system refuses it a thread, which is mostly for want of a stack.
        crate::memory::check(threads + 1, 3 << 20)
            .or(Err(ClusterError::System(ErrorKind::OutOfMemory.into())))?;
        let runtime = Builder::new_multi_thread()
            .worker_threads(threads)
            .thread_name("sdmm-network")
            .enable_all()
            .build()
            .map_err(ClusterError::System)?;
        Ok(Self { handle: runtime.handle().clone(), runtime: Some(runtime) })
    }

    pub(super) fn handle(&self) -> &Handle {
        &self.handle
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let Some(runtime) = self.runtime.take() else { return };
        // Tokio panics on a shutdown from inside the caller's own runtime, so a fresh thread does it.
        let shutdown = std::thread::Builder::new().spawn(|| runtime.shutdown_timeout(Self::GRACE));
        let _ = shutdown.map(std::thread::JoinHandle::join);
    }
}
