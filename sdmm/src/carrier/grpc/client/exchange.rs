//! The client's side of a call that sends a share: to multiply, to store, or as a query.

use std::future::poll_fn;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use bytes::Bytes;
use h2::SendStream;

use super::call::{self, Answers, NoReply};
use super::connection::Connection;
use super::link::Attempt;
use crate::carrier::grpc::framing::{self, Frame, Part};
use crate::carrier::grpc::wire::{Accepted, Envelope, method};
use crate::carrier::remote::{Arriving, PACING, stage};
use crate::lock;
use crate::protocol::{ClientError, ShareStream};
use crate::residues::{Residues, WORD, swap_little_endian};

/// A query of up to this many bytes is kept until its reply begins, so that it can be sent again.
const MOST_REPEATED: u64 = 1 << 20;

/// What a worker was last seen doing.
pub(super) type Stage = Arc<Mutex<&'static str>>;

pub(super) struct Exchange {
    method: &'static str,
    head: Envelope,
    share: ShareStream,
    stage: Stage,
    /// All that has been sent of the share, for as long as the call may be made again.
    sent: Mutex<Option<Vec<Bytes>>>,
}

impl Exchange {
    pub(super) fn new(
        method: &'static str,
        head: Envelope,
        share: ShareStream,
        stage: Stage,
    ) -> Self {
        Self { method, head, share, stage, sent: Mutex::new(Some(Vec::new())) }
    }

    /// Waits until the worker takes the task, and gives the bytes in a residue.
    async fn acceptance(&mut self, answers: &mut Answers) -> Result<usize, NoReply> {
        *lock(&self.stage) = "waiting for its turn";
        let Some(Part::Head(accepted)) = answers.part().await? else {
            return Err(NoReply::Malformed("answered without accepting the task".into()));
        };
        *lock(&self.sent) = None;
        let (Accepted { narrow }, task) = (framing::decode(accepted)?, self.share.task());
        Ok(if narrow || self.method == method::STORE {
            task.least_width()
        } else {
            task.limbs() * WORD
        })
    }
}

impl Attempt for Exchange {
    /// The reply, and the bytes in each of its residues.
    type Output = (Residues, usize);

    async fn attempt(&mut self, on: &Connection) -> Result<Self::Output, NoReply> {
        let (mut sender, _permit) = on.admit().await;
        let (requests, mut answers) =
            call::start(&mut sender, self.method, framing::message(&self.head), false)?;
        let width = match self.method {
            method::QUERY => self.share.task().least_width(),
            _ => self.acceptance(&mut answers).await?,
        };
        let is_storing = self.method == method::STORE;
        let reply_len = if is_storing { 0 } else { self.share.task().reply_len() };

        let Self { share, stage, sent, .. } = self;
        *lock(stage) = stage::RECEIVING;
        let (stage, sent) = (&*stage, &*sent);
        let has_begun = || {
            *lock(stage) = stage::REPLYING;
            *lock(sent) = None;
        };
        // Both directions run at once, so that a worker that gives up mid-way is heard.
        let mut reply = std::pin::pin!(receive(&mut answers, reply_len, width, has_begun));
        let reply = tokio::select! {
            biased;
            _requests = send(requests, share, width, sent) => {
                *lock(stage) = if is_storing { "writing its share" } else { stage::WORKING };
                reply.await
            }
            early = &mut reply => early,
        };
        Ok((reply?, width))
    }

    fn can_repeat(&self) -> bool {
        lock(&self.sent).is_some()
    }
}

/// Sends the share and closes the stream. If the stream ends first, its other half says why.
async fn send(
    mut requests: SendStream<Frame>,
    share: &mut ShareStream,
    width: usize,
    sent: &Mutex<Option<Vec<Bytes>>>,
) -> SendStream<Frame> {
    let (len, mut total) = (share.len() * width as u64, 0);
    let mut earlier = lock(sent).clone().unwrap_or_default().into_iter();
    while total < len {
        let chunk = match earlier.next() {
            Some(chunk) => chunk,
            // A later chunk is encoded only when there is room for it, so a stalled worker costs
            // little memory. The first does not wait, so a short query leaves in one write.
            None if total > 0 && framing::room(&mut requests, 1, 1).await.is_none() => break,
            None => {
                let Some(chunk) = next_in_step(share, width).await else {
                    let _ = requests.send_data(framing::nothing(), true);
                    break;
                };
                let mut sent = lock(sent);
                *sent = sent.take().filter(|_| total + chunk.len() as u64 <= MOST_REPEATED);
                sent.iter_mut().for_each(|sent| sent.push(chunk.clone()));
                chunk
            }
        };
        total += chunk.len() as u64;
        let _ = requests.send_data(framing::chunk(chunk), total == len);
    }
    requests
}

/// The next chunk as on the wire, after a short wait for the streams that lag behind.
async fn next_in_step(share: &mut ShareStream, width: usize) -> Option<Bytes> {
    let in_step =
        poll_fn(|cx| if share.is_ahead(cx.waker()) { Poll::Pending } else { Poll::Ready(()) });
    let _ = tokio::time::timeout(PACING, in_step).await;
    let mut chunk = share.next_at(width)?;
    swap_little_endian(&mut chunk, width);
    Some(Bytes::from_owner(chunk))
}

/// The size comes from our own task, never from the worker.
async fn receive(
    answers: &mut Answers,
    len: usize,
    width: usize,
    has_begun: impl Fn(),
) -> Result<Residues, NoReply> {
    let malformed = |problem| NoReply::Malformed(format!("its reply {problem}"));
    let mut next = answers.part().await?;
    has_begun();
    let mut reply =
        Arriving::new(len, width).map_err(|cause| NoReply::Own(ClientError::from(cause).into()))?;
    while let Some(part) = next {
        let Part::Chunk(chunk) = part else {
            return Err(malformed("holds something other than chunks"));
        };
        framing::append_chunk(&mut reply, &chunk, width).map_err(malformed)?;
        // Releasing the chunk lets HTTP/2 reuse its buffer.
        drop(chunk);
        next = answers.part().await?;
    }
    if reply.missing() > 0 {
        return Err(malformed("is shorter than the task requires"));
    }
    let mut reply = reply.into_residues();
    swap_little_endian(&mut reply, width);
    Ok(reply)
}
