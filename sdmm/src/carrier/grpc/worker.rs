//! Starting and stopping a worker.

use std::io;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::sync::{mpsc, watch};
use tokio_stream::wrappers::ReceiverStream;
use tonic::transport::Server;

use super::event::Log;
use super::file::{self, Fields};
use super::identity::{Credentials, Identity};
use super::runtime::Background;
use super::service::Service;
use super::wire::worker_server::WorkerServer;
use super::wire::{FRAME_BYTES, MOST_MESSAGE_BYTES, WINDOW_BYTES};
use super::{Address, ClusterError, Event, Limits, listener, tls};

/// Calls on one connection, whether running or waiting for a slot.
const MOST_CALLS: u32 = 16;

/// The contents of a `worker-K.toml`.
#[derive(Clone, Debug)]
pub struct WorkerConfig {
    credentials: Credentials,
    client: Identity,
    listen: Address,
    limits: Limits,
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
        Ok(Self { credentials, client, listen, limits, exposure: file::exposure(path) })
    }

    /// Listens here instead of at the file's address. Port 0 takes any free port.
    #[must_use]
    pub fn with_listen(self, listen: Address) -> Self {
        Self { listen, ..self }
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
    /// If the address cannot be listened on, or the system refuses threads.
    pub fn serve(
        self,
        log: impl Fn(Event) + Send + Sync + 'static,
    ) -> Result<Worker, ClusterError> {
        self.start(Arc::new(log))
    }

    fn start(self, log: Log) -> Result<Worker, ClusterError> {
        let limits = self.limits;
        let tls = tls::acceptor(&self.credentials, self.client)?;
        let background = Background::new(limits.jobs)?;
        let (listener, address) = bind(&self.listen, &background)
            .map_err(|source| ClusterError::Listen { address: self.listen, source })?;

        let (admitted, connections) = mpsc::channel(1);
        let door = listener::admit(listener, tls, limits.handshake, admitted, log.clone());
        background.handle().spawn(door);

        let (stop, mut stopping) = watch::channel(false);
        let (done, stopped) = std::sync::mpsc::channel();
        let service = WorkerServer::new(Service::new(limits, stopping.clone(), log))
            .max_decoding_message_size(MOST_MESSAGE_BYTES);
        background.handle().spawn(async move {
            let (reporter, health) = tonic_health::server::health_reporter();
            reporter.set_serving::<WorkerServer<Service>>().await;
            let shutdown = async {
                let _ = stopping.wait_for(|&stopping| stopping).await;
                reporter.set_not_serving::<WorkerServer<Service>>().await;
                reporter.set_service_status("", tonic_health::ServingStatus::NotServing).await;
            };
            let served = Server::builder()
                .initial_stream_window_size(WINDOW_BYTES)
                .initial_connection_window_size(WINDOW_BYTES)
                .max_frame_size(FRAME_BYTES)
                .max_concurrent_streams(MOST_CALLS)
                // Pings find a client that vanished while nothing was due from it.
                .http2_keepalive_interval(Some(limits.idle))
                .http2_keepalive_timeout(Some(limits.idle))
                .add_service(health)
                .add_service(service)
                .serve_with_incoming_shutdown(ReceiverStream::new(connections), shutdown);
            let _ = done.send(served.await);
        });
        Ok(Worker { address, stop, stopped: Mutex::new(stopped), _background: background })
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
    stop: watch::Sender<bool>,
    /// The mutex only makes the worker `Sync`.
    stopped: Mutex<std::sync::mpsc::Receiver<Result<(), tonic::transport::Error>>>,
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
        self.stop.send_replace(true);
        // A client that does not take its leave in this time is cut off with the runtime.
        let stopped = self.stopped.get_mut().unwrap_or_else(PoisonError::into_inner);
        let _ = stopped.recv_timeout(Duration::from_secs(1));
    }
}
