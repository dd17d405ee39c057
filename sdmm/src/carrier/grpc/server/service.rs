//! Serving a client's connection: its calls, and what they have in common.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use gf::Parallelism;
use h2::{Ping, PingPong};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{sleep, timeout};
use tokio_rustls::server::TlsStream;

use super::call::Call;
use super::data::DataFolder;
use super::event::{Event, Log};
use super::{Limits, multiply, storage};
use crate::carrier::grpc::framing::Frame;
use crate::carrier::grpc::runtime::boxed;
use crate::carrier::grpc::status::{Code, Status};
use crate::carrier::grpc::tls::Socket;
use crate::carrier::grpc::wire::{
    self, FRAME_BYTES, HealthRequest, HealthResponse, MOST_CALLS, WINDOW_BYTES, method,
};
use crate::carrier::remote::REPLY_CHUNK_BYTES;
use crate::protocol::{Cancel, Workbench};

/// What all of a worker's calls have in common.
pub(super) struct Service {
    pub(super) limits: Limits,
    pub(super) log: Log,
    pub(super) data: Option<Arc<DataFolder>>,
    slots: Arc<Semaphore>,
    jobs: AtomicU64,
}

/// Set when the worker is to stop. The worker waits for all receivers to be dropped.
pub(super) type Stopping = watch::Receiver<bool>;

async fn stop_signal(mut stopping: Stopping) {
    let _ = stopping.wait_for(|&is_stopping| is_stopping).await;
}

impl Service {
    pub(super) fn new(limits: Limits, data: Option<Arc<DataFolder>>, log: Log) -> Self {
        Self {
            limits,
            log,
            data,
            slots: Semaphore::new(limits.jobs).into(),
            jobs: AtomicU64::new(0),
        }
    }

    /// Serves a connection from the client until it closes.
    pub(super) async fn serve(self: Arc<Self>, stream: TlsStream<Socket>, stopping: Stopping) {
        let handshake = h2::server::Builder::new()
            .initial_window_size(WINDOW_BYTES)
            .initial_connection_window_size(WINDOW_BYTES * MOST_CALLS)
            .max_frame_size(FRAME_BYTES)
            .max_send_buffer_size(2 * REPLY_CHUNK_BYTES)
            .max_header_list_size(16 << 10)
            .max_concurrent_streams(MOST_CALLS)
            // The client cancels a spare in every round, for as long as the connection lasts.
            .max_local_error_reset_streams(None)
            .handshake::<_, Frame>(stream);
        let Ok(Ok(mut connection)) = timeout(self.limits.idle, handshake).await else { return };
        let mut vanished = std::pin::pin!(self.ping(connection.ping_pong()));
        let (mut stop, mut is_closing) = (std::pin::pin!(stop_signal(stopping.clone())), false);
        loop {
            tokio::select! {
                accepted = connection.accept() => {
                    let Some(Ok((request, respond))) = accepted else { return };
                    let (head, body) = request.into_parts();
                    let call = Call::new(body, respond, self.limits.idle);
                    tokio::spawn(boxed(self.clone().answer(head.uri, call, stopping.clone())));
                }
                () = &mut vanished => return,
                () = &mut stop, if !is_closing => {
                    connection.graceful_shutdown();
                    is_closing = true;
                }
            }
        }
    }

    /// Returns when a ping goes unanswered, which finds a client that vanished while nothing was
    /// due from it.
    async fn ping(&self, pings: Option<PingPong>) {
        let Some(mut pings) = pings else { return std::future::pending().await };
        loop {
            sleep(self.limits.idle).await;
            let Ok(Ok(_)) = timeout(self.limits.idle, pings.ping(Ping::opaque())).await else {
                return;
            };
        }
    }

    async fn answer(self: Arc<Self>, uri: http::Uri, mut call: Call, stopping: Stopping) {
        let (path, start) = (uri.path(), Instant::now());
        let is_job = matches!(path, method::MULTIPLY | method::STORE | method::QUERY);
        let job =
            Job { service: &self, number: self.jobs.fetch_add(is_job.into(), Ordering::Relaxed) };
        let work = async {
            match path {
                method::MULTIPLY => multiply::multiply(job, &mut call).await,
                method::STORE => storage::store(job, &mut call).await,
                method::QUERY => storage::query(job, &mut call).await,
                method::DROP => storage::delete(&self, &mut call).await,
                method::LIST => storage::list(&self, &mut call).await,
                method::CHECK | method::WATCH => health(&mut call, path == method::WATCH).await,
                _ => Err(Status::new(Code::UNIMPLEMENTED, "there is no such method")),
            }
        };
        let outcome = tokio::select! {
            biased;
            () = stop_signal(stopping) => Err(Status::new(Code::UNAVAILABLE, "the worker is shutting down")),
            outcome = work => outcome,
        };
        let event = match &outcome {
            Ok(()) => Event::Replied { job: job.number, elapsed: start.elapsed() },
            Err(status) => Event::Dropped { job: job.number, reason: status.message.clone() },
        };
        if path == method::WATCH
            && outcome.as_ref().is_err_and(|status| status.code == Code::UNAVAILABLE)
        {
            let _ = call.send(&HealthResponse::NOT_SERVING);
        }
        call.finish(outcome);
        if is_job {
            (self.log)(event);
        }
    }
}

/// The standard health check. A watch goes on until the worker stops.
async fn health(call: &mut Call, is_watch: bool) -> Result<(), Status> {
    let HealthRequest { service } = call.question().await?;
    if !["", wire::SERVICE].contains(&service.as_str()) {
        return Err(Status::new(Code::NOT_FOUND, "there is no such service"));
    }
    call.send(&HealthResponse::SERVING)?;
    if is_watch { call.unless_cancelled(std::future::pending()).await } else { Ok(()) }
}

/// A call that takes a slot.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) service: &'a Service,
    pub(super) number: u64,
}

impl Job<'_> {
    /// Waits for a slot, which go to calls in the order they asked, for a share of this size.
    pub(super) async fn begin(
        self,
        call: &mut Call,
        share_bytes: usize,
    ) -> Result<OwnedSemaphorePermit, Status> {
        let Service { slots, limits, log, .. } = self.service;
        let mut slot = slots.clone().try_acquire_owned().ok();
        if slot.is_none() {
            log(Event::Queued { job: self.number });
            let wait = timeout(limits.queue, slots.clone().acquire_owned());
            slot = call.unless_cancelled(wait).await?.ok().and_then(Result::ok);
        }
        let seconds = limits.queue.as_secs();
        let none = || {
            format!("no job slot came free in {seconds} s; try later or raise the worker's jobs")
        };
        let slot = slot.ok_or_else(|| Status::new(Code::RESOURCE_EXHAUSTED, none()))?;
        log(Event::Accepted { job: self.number, share_bytes: share_bytes as u64 });
        Ok(slot)
    }

    /// Runs a product off the network's threads, and stops it if the call ends.
    ///
    /// The slot travels with the product, so it is not free until a cancelled one has stopped.
    pub(super) async fn compute<T: Send + 'static>(
        self,
        call: &mut Call,
        slot: OwnedSemaphorePermit,
        product: impl FnOnce(Workbench<'_>) -> Result<T, Status> + Send + 'static,
    ) -> Result<(T, OwnedSemaphorePermit), Status> {
        struct CancelOnDrop(Cancel);
        impl Drop for CancelOnDrop {
            fn drop(&mut self) {
                self.0.cancel();
            }
        }
        (self.service.log)(Event::Working { job: self.number });
        let guard = CancelOnDrop(Cancel::new());
        let cancel = guard.0.clone();
        let work = move || {
            Ok((product(Workbench { parallelism: Parallelism::Rayon, cancel: &cancel })?, slot))
        };
        call.unless_cancelled(blocking(work)).await?
    }
}

/// Runs `work` on a thread that may block. It runs to its end even if nobody waits any more.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    // One type of task for all work, as with `boxed`.
    let work: Box<dyn FnOnce() -> Box<dyn Any + Send> + Send> = Box::new(|| Box::new(work()));
    // Tokio panics if the system refuses it a first thread for this.
    let spawn = std::panic::AssertUnwindSafe(|| tokio::task::spawn_blocking(work));
    let refused =
        |_| Status::new(Code::RESOURCE_EXHAUSTED, "out of memory: no thread could be started");
    let task = std::panic::catch_unwind(spawn).map_err(refused)?;
    match task.await.map(|outcome| outcome.downcast()) {
        Ok(Ok(outcome)) => *outcome,
        _ => Err(Status::new(Code::ABORTED, "the computation failed")),
    }
}
