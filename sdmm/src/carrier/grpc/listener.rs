//! A worker's door: only connections from its client get past it.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::task::AbortHandle;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use super::event::{Event, Log};
use super::tls;

/// Beyond this many unfinished handshakes the oldest is dropped. Refusing the newest instead
/// would let a few silent strangers lock the client out.
const MOST_HANDSHAKES: usize = 256;

/// Accepts connections for ever, and passes on those that prove the client's key in time.
pub(super) async fn admit(
    listener: TcpListener,
    tls: TlsAcceptor,
    patience: Duration,
    admitted: mpsc::Sender<io::Result<TlsStream<TcpStream>>>,
    log: Log,
) {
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
        let (handshake, admitted, log) = (tls.accept(tcp), admitted.clone(), log.clone());
        let task = tokio::spawn(async move {
            let reason = match timeout(patience, handshake).await {
                Ok(Ok(stream)) => return drop(admitted.send(Ok(stream)).await),
                // Port probes and clients that no longer need us hang up, and are not news.
                Ok(Err(cause)) if has_hung_up(&cause) => return,
                Ok(Err(cause)) => tls::describe(&cause),
                Err(_) => format!("did not finish the handshake in {} s", patience.as_secs()),
            };
            log(Event::Refused { peer, reason });
        });
        handshakes.push_back(task.abort_handle());
    }
}

fn has_hung_up(cause: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionReset, UnexpectedEof};
    matches!(cause.kind(), UnexpectedEof | ConnectionReset | BrokenPipe)
}
