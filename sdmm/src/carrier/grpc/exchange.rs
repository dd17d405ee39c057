//! The client's side of one call: a share out, a reply back.

use std::error::Error;

use tokio::sync::mpsc;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Status, Streaming};

use super::connection::Connection;
use super::wire::worker_client::WorkerClient;
use super::wire::{self, MultiplyRequest, MultiplyResponse, RequestPart, ResponsePart};
use crate::carrier::remote::{Arriving, stage};
use crate::protocol::{Reply, ShareStream};

/// Why a worker gave no reply to check.
pub(super) enum NoReply {
    /// It sent something that no honest worker sends.
    Malformed(String),
    /// It died, refused the task or could not be reached.
    Lost(String),
}

impl From<Status> for NoReply {
    fn from(status: Status) -> Self {
        // Only a failure of the transport has a source. Any other text may be the worker's own.
        if let Some(cause) = std::iter::successors(status.source(), |&cause| cause.source()).last()
        {
            return Self::Lost(format!("lost its connection: {}", printable(&cause.to_string())));
        }
        let message = printable(status.message());
        match status.code() {
            // These are what tonic makes of a message that is too long or does not parse.
            Code::OutOfRange | Code::Internal => {
                Self::Malformed(format!("sent a malformed message: {message}"))
            }
            Code::Unimplemented => Self::Lost("does not serve sdmm.worker.v1".into()),
            _ => Self::Lost(format!("gave up: {message}")),
        }
    }
}

/// A worker's text, cut short and stripped of anything that could drive a terminal or forge a line.
fn printable(text: &str) -> String {
    const MOST_CHARACTERS: usize = 240;
    let plain = |c: char| if c.is_ascii_graphic() { c } else { ' ' };
    text.chars().take(MOST_CHARACTERS).map(plain).collect()
}

/// Sends the share, once the worker has accepted the task, and collects the reply.
pub(super) async fn exchange(
    connection: Connection,
    share: ShareStream,
    reached: impl Fn(&'static str),
) -> Result<Reply, NoReply> {
    reached("waiting for its turn");
    let (task, words) = (wire::encode_task(share.task()), share.task().reply_words());
    let header = MultiplyRequest { part: Some(RequestPart::Task(task)) };
    let (chunks, queue) = mpsc::channel(1);
    let mut responses = WorkerClient::with_origin(connection, Connection::origin())
        .max_decoding_message_size(wire::MOST_MESSAGE_BYTES)
        .multiply(tokio_stream::once(header).chain(ReceiverStream::new(queue)))
        .await?
        .into_inner();
    let Some(MultiplyResponse { part: Some(ResponsePart::Accepted(_)) }) =
        responses.message().await?
    else {
        return Err(NoReply::Malformed("answered without accepting the task".into()));
    };

    reached(stage::RECEIVING);
    // Both directions run at once, so that a worker that gives up mid-way is heard.
    let mut reply = std::pin::pin!(receive(&mut responses, words, &reached));
    tokio::select! {
        early = &mut reply => early,
        () = send(share, chunks) => {
            reached(stage::WORKING);
            reply.await
        }
    }
}

async fn send(mut share: ShareStream, chunks: mpsc::Sender<MultiplyRequest>) {
    // A chunk is encoded only when there is room for it, so a stalled worker costs no memory.
    while let Ok(room) = chunks.reserve().await
        && let Some(chunk) = share.next_chunk()
    {
        room.send(MultiplyRequest { part: Some(RequestPart::Share(wire::encode_words(chunk))) });
    }
}

/// The size comes from our own task, never from the worker.
async fn receive(
    responses: &mut Streaming<MultiplyResponse>,
    words: usize,
    reached: &impl Fn(&'static str),
) -> Result<Reply, NoReply> {
    let malformed = |problem| NoReply::Malformed(format!("its reply {problem}"));
    let mut next = responses.message().await?;
    reached(stage::REPLYING);
    let mut reply = Arriving::new(words)
        .ok_or_else(|| NoReply::Lost("replied when the client was out of memory".into()))?;
    while let Some(response) = next {
        let Some(ResponsePart::Reply(chunk)) = response.part else {
            return Err(malformed("holds something other than chunks"));
        };
        wire::decode_words(&chunk, &mut reply).map_err(malformed)?;
        // Releasing the chunk lets the decoder reuse its buffer.
        drop(chunk);
        next = responses.message().await?;
    }
    match reply.missing() {
        0 => Ok(Reply::new(reply.into_words())),
        _ => Err(malformed("is shorter than the task requires")),
    }
}
