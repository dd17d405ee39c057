//! The client's connection to one worker. It is made once and never re-made, so no layer can
//! retry a call.

use std::io;
use std::net::SocketAddr;
use std::task::{Context, Poll};
use std::time::Duration;

use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::client::conn::http2;
use hyper::{Request, Response, Uri};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use rustls::pki_types::ServerName;
use tokio::io::AsyncBufReadExt;
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsConnector;
use tonic::body::Body;
use tonic::codegen::{BoxFuture, Service};

use super::wire::{FRAME_BYTES, WINDOW_BYTES};
use super::{Address, tls};

/// The time allowed for the look-up, TCP and TLS together.
const CONNECT_TIME: Duration = Duration::from_secs(30);
/// A worker answers pings while it computes, so one that stays silent this long is gone.
const PING_INTERVAL: Duration = Duration::from_secs(30);
const PING_TIME: Duration = Duration::from_secs(120);
/// What HTTP/2 may queue for a slow worker before the encoding of its share pauses.
const SEND_BUFFER_BYTES: usize = 256 << 10;

/// An HTTP/2 connection to a worker that has proved its identity.
pub(super) struct Connection(http2::SendRequest<Body>);

impl Connection {
    /// Connects, or says why not.
    pub(super) async fn open(address: &Address, tls: &TlsConnector) -> Result<Self, String> {
        timeout(CONNECT_TIME, Self::connect(address, tls)).await.unwrap_or_else(|_| {
            Err(format!("no answer to a connection in {} s", CONNECT_TIME.as_secs()))
        })
    }

    /// The scheme and authority of every request. Workers ignore them.
    pub(super) fn origin() -> Uri {
        Uri::from_static("https://sdmm")
    }

    async fn connect(address: &Address, tls: &TlsConnector) -> Result<Self, String> {
        let unreachable = |cause| format!("unreachable: {cause}");
        let sockets = resolve(address).await.map_err(unreachable)?;
        let tcp = TcpStream::connect(sockets.as_slice()).await.map_err(unreachable)?;
        tcp.set_nodelay(true).map_err(unreachable)?;
        // The name only guides proxies that route by it. The pinned key is what is verified.
        let name = match ServerName::try_from(address.host()) {
            Ok(name) => name,
            Err(_) => tcp.peer_addr().map_err(unreachable)?.ip().into(),
        };

        let refused = |cause| tls::describe(&cause);
        let mut stream = tls.connect(name, tcp).await.map_err(refused)?;
        // In TLS 1.3 a refusal of our key arrives after the handshake, in place of the worker's
        // first bytes. Writing first could lose that reason to a connection reset.
        if let Ok(Err(cause)) = timeout(Duration::from_secs(1), stream.fill_buf()).await {
            return Err(refused(cause));
        }

        let (sender, driver) = http2::Builder::new(TokioExecutor::new())
            .timer(TokioTimer::new())
            .initial_stream_window_size(WINDOW_BYTES)
            .initial_connection_window_size(WINDOW_BYTES)
            .max_frame_size(FRAME_BYTES)
            .max_send_buf_size(SEND_BUFFER_BYTES)
            .keep_alive_interval(PING_INTERVAL)
            .keep_alive_timeout(PING_TIME)
            .handshake(TokioIo::new(stream))
            .await
            .map_err(|cause| format!("does not speak HTTP/2: {cause}"))?;
        tokio::spawn(driver);
        Ok(Self(sender))
    }
}

/// Looks a name up on a detached thread. On the runtime's own pool, a stalled look-up would delay
/// the end of the job.
async fn resolve(address: &Address) -> io::Result<Vec<SocketAddr>> {
    if let Some(socket) = address.literal() {
        return Ok(vec![socket]);
    }
    let (address, (sender, answer)) = (address.clone(), tokio::sync::oneshot::channel());
    std::thread::Builder::new().spawn(move || sender.send(address.resolve()))?;
    answer.await.map_err(io::Error::other)?
}

impl Service<Request<Body>> for Connection {
    type Response = Response<Body>;
    type Error = hyper::Error;
    type Future = BoxFuture<Self::Response, Self::Error>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<hyper::Result<()>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        let response = self.0.send_request(request);
        Box::pin(async { response.await.map(without_details) })
    }
}

/// tonic panics on status details that are not base64, which a worker must not be able to cause.
fn without_details(mut response: Response<Incoming>) -> Response<Body> {
    const DETAILS: &str = "grpc-status-details-bin";
    response.headers_mut().remove(DETAILS);
    response.map(|body| {
        Body::new(body.map_frame(|mut frame| {
            if let Some(trailers) = frame.trailers_mut() {
                trailers.remove(DETAILS);
            }
            frame
        }))
    })
}
