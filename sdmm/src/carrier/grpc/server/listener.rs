//! A worker's door: only connections from its client get past it.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::task::AbortHandle;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use super::event::Event;
use super::service::{Service, Stopping};
use crate::carrier::grpc::runtime::boxed;
use crate::carrier::grpc::tls;

/// Beyond this many unfinished handshakes the oldest is dropped. Refusing the newest instead
/// would let a few silent strangers lock the client out.
const MOST_HANDSHAKES: usize = 256;

/// Accepts connections for ever, and serves those that prove the client's key in time.
pub(super) async fn admit(
    listener: TcpListener,
    tls: TlsAcceptor,
    service: Arc<Service>,
    stopping: Stopping,
) {
    let patience = service.limits.handshake;
    let mut handshakes = VecDeque::<AbortHandle>::new();
    loop {
        let Ok((tcp, peer)) = listener.accept().await else {
            // Most likely out of file descriptors, which only time mends.
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        handshakes.retain(|handshake| !handshake.is_finished());
        if handshakes.len() >= MOST_HANDSHAKES
            && let Some(oldest) = handshakes.pop_front()
        {
            oldest.abort();
        }

        // This fails only on a dead socket, which the handshake will find.
        let _ = tcp.set_nodelay(true);
        let (handshake, service, stopping) =
            (tls.accept(tls::socket(tcp)), service.clone(), stopping.clone());
        let task = tokio::spawn(boxed(async move {
            let reason = match timeout(patience, handshake).await {
                Ok(Ok(mut stream)) => {
                    stream.get_mut().1.set_buffer_limit(Some(tls::BUFFER_BYTES));
                    return drop(tokio::spawn(boxed(service.serve(stream, stopping))));
                }
                // Port probes and clients that no longer need us hang up, and are not news.
                Ok(Err(cause)) if has_hung_up(&cause) => return,
                Ok(Err(cause)) => tls::describe(&cause),
                Err(_) => format!("did not finish the handshake in {} s", patience.as_secs()),
            };
            (service.log)(Event::Refused { peer, reason });
        }));
        handshakes.push_back(task.abort_handle());
    }
}

fn has_hung_up(cause: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionReset, UnexpectedEof};
    matches!(cause.kind(), UnexpectedEof | ConnectionReset | BrokenPipe)
}
