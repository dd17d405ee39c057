//! An HTTP/2 connection to one worker, and the watch on whether that worker still answers.

use std::io;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};
use std::time::Duration;

use h2::client::SendRequest;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::JoinHandle;
use tokio_rustls::client::TlsStream;

use super::call::{self, NoReply};
use crate::carrier::grpc::framing::{self, Frame};
use crate::carrier::grpc::runtime::boxed;
use crate::carrier::grpc::tls::Socket;
use crate::carrier::grpc::wire::{FRAME_BYTES, HealthRequest, MOST_CALLS, WINDOW_BYTES, method};

/// What HTTP/2 may have queued for a slow worker before the encoding of its share pauses.
const SEND_BUFFER_BYTES: usize = 64 << 10;

/// One call is left free for the health check.
const CALLS: usize = MOST_CALLS as usize - 1;

/// A connection to a worker that has proved its identity. Dropping it closes it.
pub(super) struct Connection {
    sender: SendRequest<Frame>,
    signs: Arc<Signs>,
    driver: JoinHandle<()>,
}

/// What the watch goes by.
struct Signs {
    /// Bytes have come since the watch last looked.
    heard: AtomicBool,
    /// A call has begun since bytes last came.
    owed: AtomicBool,
    calls: Arc<Semaphore>,
    /// Set if the watch closed the connection.
    verdict: OnceLock<String>,
}

impl Connection {
    /// `patience` is how long the worker may stay silent while something is due from it.
    pub(super) async fn new(stream: TlsStream<Socket>, patience: Duration) -> Result<Self, String> {
        let (heard, owed, verdict) = Default::default();
        let signs = Arc::new(Signs { heard, owed, calls: Semaphore::new(CALLS).into(), verdict });
        let (sender, driver) = h2::client::Builder::new()
            .initial_window_size(WINDOW_BYTES)
            .initial_connection_window_size(WINDOW_BYTES * MOST_CALLS)
            .max_frame_size(FRAME_BYTES)
            .max_send_buffer_size(SEND_BUFFER_BYTES)
            .max_header_list_size(16 << 10)
            .enable_push(false)
            // A spare is cancelled in every round, for as long as the connection lasts.
            .max_local_error_reset_streams(None)
            .handshake(Listening { stream, signs: signs.clone() })
            .await
            .map_err(|cause| format!("does not speak HTTP/2: {cause}"))?;
        let watch = watch(sender.clone(), signs.clone(), patience);
        let driver = tokio::spawn(boxed(async {
            tokio::select! {
                _ = driver => {}
                () = watch => {}
            }
        }));
        Ok(Self { sender, signs, driver })
    }

    pub(super) fn is_open(&self) -> bool {
        !self.driver.is_finished()
    }

    /// Waits until one more call fits. The permit is to be held through it.
    pub(super) async fn admit(&self) -> (SendRequest<Frame>, Option<OwnedSemaphorePermit>) {
        let permit = self.signs.calls.clone().acquire_owned().await.ok();
        self.signs.owed.store(true, Ordering::Relaxed);
        (self.sender.clone(), permit)
    }

    /// Puts the watch's verdict in place of the broken connection that it led to.
    pub(super) fn explain(&self, failure: NoReply) -> NoReply {
        match (failure, self.signs.verdict.get()) {
            (NoReply::Broken(_), Some(verdict)) => NoReply::Lost(verdict.clone()),
            (failure, _) => failure,
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.driver.abort();
    }
}

/// Returns once the worker has been silent too long.
///
/// It asks with a health check, not an HTTP/2 ping: stock gRPC servers hang up on a client that
/// pings more than every five minutes.
async fn watch(sender: SendRequest<Frame>, signs: Arc<Signs>, patience: Duration) {
    const LOOKS: u32 = 8;
    let mut _question = None;
    // The look that follows the last byte heard is the first of them.
    let mut looks = 1;
    while looks < LOOKS {
        tokio::time::sleep(patience / LOOKS).await;
        let is_due = signs.owed.load(Ordering::Relaxed) || signs.calls.available_permits() < CALLS;
        looks = if signs.heard.swap(false, Ordering::Relaxed) || !is_due { 1 } else { looks + 1 };
        if looks == LOOKS / 4 {
            let ask = framing::message(&HealthRequest::default());
            _question = call::start(&mut sender.clone(), method::CHECK, ask, true).ok();
        }
    }
    let _ = signs.verdict.set(format!("answered nothing for {} s", patience.as_secs_f64()));
}

/// A stream that notes when anything comes.
struct Listening {
    stream: TlsStream<Socket>,
    signs: Arc<Signs>,
}

impl AsyncRead for Listening {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        to: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let read = Pin::new(&mut self.stream).poll_read(cx, to);
        if read.is_ready() {
            self.signs.heard.store(true, Ordering::Relaxed);
            self.signs.owed.store(false, Ordering::Relaxed);
        }
        read
    }
}

impl AsyncWrite for Listening {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[io::IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write_vectored(cx, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
