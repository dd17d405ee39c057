//! A worker's side of one call: a share in, a reply out.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use gf::Parallelism;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc, watch};
use tokio::task::spawn_blocking;
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

use super::Limits;
use super::event::{Event, Log};
use super::wire::{self, Accepted, MultiplyRequest, MultiplyResponse, RequestPart, ResponsePart};
use crate::carrier::remote::{Arriving, REPLY_CHUNK_WORDS};
use crate::protocol::{Cancel, Share, Task, work};

type Responses = mpsc::Sender<Result<MultiplyResponse, Status>>;

/// What all of a worker's calls have in common.
#[derive(Clone)]
pub(super) struct Service {
    limits: Limits,
    slots: Arc<Semaphore>,
    calls: Arc<AtomicU64>,
    stopping: watch::Receiver<bool>,
    log: Log,
}

impl Service {
    pub(super) fn new(limits: Limits, stopping: watch::Receiver<bool>, log: Log) -> Self {
        let slots = Arc::new(Semaphore::new(limits.jobs));
        Self { limits, slots, calls: Arc::default(), stopping, log }
    }
}

#[tonic::async_trait]
impl wire::worker_server::Worker for Service {
    type MultiplyStream = ReceiverStream<Result<MultiplyResponse, Status>>;

    async fn multiply(
        &self,
        request: Request<Streaming<MultiplyRequest>>,
    ) -> Result<Response<Self::MultiplyStream>, Status> {
        let (responses, stream) = mpsc::channel(1);
        let job = self.calls.fetch_add(1, Ordering::Relaxed);
        tokio::spawn(Call { service: self.clone(), job, responses }.run(request.into_inner()));
        Ok(Response::new(ReceiverStream::new(stream)))
    }
}

struct Call {
    service: Service,
    job: u64,
    responses: Responses,
}

impl Call {
    async fn run(self, mut requests: Streaming<MultiplyRequest>) {
        let (start, job) = (Instant::now(), self.job);
        let mut stopping = self.service.stopping.clone();
        let result = tokio::select! {
            biased;
            () = self.responses.closed() => Err(cancelled()),
            _ = stopping.wait_for(|&stopping| stopping) => {
                Err(Status::unavailable("the worker is shutting down"))
            }
            result = self.serve(&mut requests) => result,
        };
        match result {
            Ok(()) => (self.service.log)(Event::Replied { job, elapsed: start.elapsed() }),
            Err(status) => {
                (self.service.log)(Event::Dropped { job, reason: status.message().into() });
                let _ = timeout(self.service.limits.idle, self.responses.send(Err(status))).await;
            }
        }
    }

    async fn serve(&self, requests: &mut Streaming<MultiplyRequest>) -> Result<(), Status> {
        let (job, log) = (self.job, &self.service.log);
        let Some(RequestPart::Task(task)) = self.next(requests).await? else {
            return Err(Status::invalid_argument("the first message must be the task"));
        };
        let task = wire::decode_task(&task).map_err(Status::invalid_argument)?;
        self.service.limits.admit(&task).map_err(Status::resource_exhausted)?;
        let slot = self.wait_for_slot().await?;

        log(Event::Accepted { job, share_bytes: 8 * task.share_words() as u64 });
        let words = self.receive(&task, requests).await?;
        log(Event::Working { job });
        let cancel = CancelOnDrop(Cancel::default());
        let signal = cancel.0.clone();
        // The slot travels with the share, so it is not free until a cancelled product has stopped.
        let (reply, _slot) = spawn_blocking(move || {
            let share = Share::new(task, words.into_words());
            (share.and_then(|share| work(&share, Parallelism::Rayon, &signal)), slot)
        })
        .await
        .map_err(|_| Status::aborted("the computation failed"))?;
        let reply = reply.map_err(|error| Status::invalid_argument(error.to_string()))?;

        // Chunks are copies, so one that a stalled client leaves queued keeps no reply alive.
        for chunk in reply.words().chunks(REPLY_CHUNK_WORDS) {
            self.send(ResponsePart::Reply(wire::encode_words(chunk.to_vec()))).await?;
        }
        Ok(())
    }

    /// Slots go to calls in the order they asked.
    async fn wait_for_slot(&self) -> Result<OwnedSemaphorePermit, Status> {
        let Service { slots, limits, log, .. } = &self.service;
        if let Ok(slot) = slots.clone().try_acquire_owned() {
            return Ok(slot);
        }
        log(Event::Queued { job: self.job });
        let slot = timeout(limits.queue, slots.clone().acquire_owned()).await;
        slot.ok().and_then(Result::ok).ok_or_else(|| {
            Status::resource_exhausted(format!(
                "no job slot came free in {} s; try later or raise the worker's jobs",
                limits.queue.as_secs()
            ))
        })
    }

    async fn receive(
        &self,
        task: &Task,
        requests: &mut Streaming<MultiplyRequest>,
    ) -> Result<Arriving, Status> {
        let malformed = |problem| Status::invalid_argument(format!("the share {problem}"));
        let mut share = Arriving::new(task.share_words()).ok_or_else(|| {
            Status::resource_exhausted("there is not enough memory for the share")
        })?;
        self.send(ResponsePart::Accepted(Accepted {})).await?;
        while let Some(part) = self.next(requests).await? {
            let RequestPart::Share(chunk) = part else {
                return Err(malformed("is interrupted by a second task"));
            };
            wire::decode_words(&chunk, &mut share).map_err(malformed)?;
        }
        if share.missing() == 0 { Ok(share) } else { Err(malformed("ended early")) }
    }

    async fn next(
        &self,
        requests: &mut Streaming<MultiplyRequest>,
    ) -> Result<Option<RequestPart>, Status> {
        let malformed = |why: &str| Status::invalid_argument(format!("malformed message: {why}"));
        match timeout(self.service.limits.idle, requests.message()).await {
            Ok(Ok(None)) => Ok(None),
            Ok(Ok(Some(request))) => request.part.map(Some).ok_or_else(|| malformed("it is empty")),
            // Only a failure of the transport has a source.
            Ok(Err(status)) if std::error::Error::source(&status).is_some() => Err(cancelled()),
            Ok(Err(status)) => Err(malformed(status.message())),
            Err(_) => Err(self.stalled()),
        }
    }

    async fn send(&self, part: ResponsePart) -> Result<(), Status> {
        let sent = self.responses.send(Ok(MultiplyResponse { part: Some(part) }));
        let sent = timeout(self.service.limits.idle, sent).await.map_err(|_| self.stalled())?;
        sent.map_err(|_| cancelled())
    }

    fn stalled(&self) -> Status {
        let seconds = self.service.limits.idle.as_secs();
        Status::deadline_exceeded(format!("the client stalled for {seconds} s"))
    }
}

fn cancelled() -> Status {
    Status::cancelled("the client cancelled it")
}

/// Stops the product when the call that wanted it is dropped.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
