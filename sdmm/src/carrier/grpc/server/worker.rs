//! Starting and stopping a worker.

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio::task::AbortHandle;

use super::data::DataFolder;
use super::event::Log;
use super::service::Service;
use super::{Event, Limits, listener};
use crate::carrier::grpc::file::{self, Fields};
use crate::carrier::grpc::identity::{Credentials, Identity};
use crate::carrier::grpc::runtime::{Background, boxed};
use crate::carrier::grpc::{Address, ClusterError, tls};

/// The contents of a `worker-K.toml`.
#[derive(Clone, Debug)]
pub struct WorkerConfig {
    credentials: Credentials,
    client: Identity,
    listen: Address,
    limits: Limits,
    data: Option<PathBuf>,
    exposure: Option<String>,
}

impl WorkerConfig {
    /// Reads a `worker-K.toml`.
    ///
    /// # Errors
    /// If the file is unreadable or invalid.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ClusterError> {
        let path = path.as_ref();
        let mut fields = Fields::open(path, "worker")?;
        let credentials = fields.credentials()?;
        let client = fields.peer("client", &credentials)?;
        let listen = fields.address("listen")?;
        let limits = Limits::read(fields.table("limits")?)?;
        fields.finish()?;
        Ok(Self { credentials, client, listen, limits, data: None, exposure: file::exposure(path) })
    }

    /// Listens here instead of at the file's address. Port 0 takes any free port.
    #[must_use]
    pub fn with_listen(self, listen: Address) -> Self {
        Self { listen, ..self }
    }

    /// Keeps the shares of stored matrices in this folder, which is created if need be. Without
    /// one the worker writes nothing to disk, and refuses to store.
    #[must_use]
    pub fn with_data(self, folder: impl Into<PathBuf>) -> Self {
        Self { data: Some(folder.into()), limits: self.limits.with_data(), ..self }
    }

    /// The limits that the worker will keep to.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// What endangers the worker: a key file that other accounts can read.
    pub fn warnings(&self) -> Vec<String> {
        Vec::from_iter(self.exposure.clone())
    }

    /// Starts serving on background threads, and returns once connections are accepted. Products
    /// run on rayon's global pool. `log` is called from those threads and should not block.
    ///
    /// # Errors
    /// If the address cannot be listened on, the data folder cannot be used, or the system
    /// refuses threads.
    pub fn serve(
        self,
        log: impl Fn(Event) + Send + Sync + 'static,
    ) -> Result<Worker, ClusterError> {
        self.start(Arc::new(log))
    }

    fn start(self, log: Log) -> Result<Worker, ClusterError> {
        let limits = self.limits;
        let tls = tls::acceptor(&self.credentials, self.client)?;
        let open = |path: PathBuf| {
            let folder = DataFolder::open(&path, self.credentials.identity, &limits, &log);
            folder.map(Arc::new).map_err(|source| ClusterError::Data { path, source })
        };
        let data = self.data.map(open).transpose()?;
        let background = Background::new(limits.jobs)?;
        let (listener, address) = bind(&self.listen, &background)
            .map_err(|source| ClusterError::Listen { address: self.listen, source })?;

        let (service, (stop, stopping)) = (Service::new(limits, data, log), watch::channel(false));
        let door = background.handle().spawn(boxed(listener::admit(
            listener,
            tls,
            service.into(),
            stopping,
        )));
        Ok(Worker { address, door: door.abort_handle(), stop, _background: background })
    }
}

fn bind(address: &Address, background: &Background) -> io::Result<(TcpListener, SocketAddr)> {
    let listener = std::net::TcpListener::bind(address.resolve()?.as_slice())?;
    listener.set_nonblocking(true)?;
    let address = listener.local_addr()?;
    let _context = background.handle().enter();
    Ok((TcpListener::from_std(listener)?, address))
}

/// A running worker. Dropping it cancels its jobs, tells their clients, wipes their shares and
/// closes the port.
#[derive(Debug)]
#[must_use = "a worker stops when it is dropped"]
pub struct Worker {
    address: SocketAddr,
    door: AbortHandle,
    stop: watch::Sender<bool>,
    _background: Background,
}

impl Worker {
    /// The socket it listens on.
    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.door.abort();
        self.stop.send_replace(true);
        // A client that does not take its leave in this time is cut off with the runtime.
        let start = Instant::now();
        while !self.stop.is_closed() && start.elapsed() < Duration::from_secs(1) {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}
