//! Reaching a worker, and proving who each side is.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use rustls::pki_types::ServerName;
use tokio::io::AsyncBufReadExt;
use tokio::net::TcpStream;
use tokio::task::JoinSet;
use tokio::time::timeout;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;

use crate::carrier::grpc::Address;
use crate::carrier::grpc::tls::{self, Socket};

/// The time allowed for the look-up, TCP and TLS together.
const CONNECT_TIME: Duration = Duration::from_secs(30);
/// How long one address of a name has to itself before the next is tried beside it (RFC 8305).
const HEAD_START: Duration = Duration::from_millis(250);

type Dialled = Result<TlsStream<Socket>, String>;

/// Connects, or says why not.
pub(super) async fn dial(address: &Address, tls: &TlsConnector) -> Dialled {
    let connect =
        async { race(resolve(address).await.map_err(unreachable)?, &address.host(), tls).await };
    let silent = |_| Err(format!("no answer to a connection in {} s", CONNECT_TIME.as_secs()));
    timeout(CONNECT_TIME, connect).await.unwrap_or_else(silent)
}

fn unreachable(cause: io::Error) -> String {
    format!("unreachable: {cause}")
}

/// Looks a name up on a detached thread. On the runtime's own pool, a stalled look-up would delay
/// its end.
async fn resolve(address: &Address) -> io::Result<Vec<SocketAddr>> {
    if let Some(socket) = address.literal() {
        return Ok(vec![socket]);
    }
    let (address, (sender, answer)) = (address.clone(), tokio::sync::oneshot::channel());
    std::thread::Builder::new().spawn(move || sender.send(address.resolve()))?;
    answer.await.map_err(io::Error::other)?
}

/// The first of these sockets to complete a handshake, so that a silent one hides no other.
async fn race(sockets: Vec<SocketAddr>, host: &str, tls: &TlsConnector) -> Dialled {
    let (mut sockets, mut attempts) = (sockets.into_iter(), JoinSet::new());
    let mut reason = "unreachable: the name has no address".to_owned();
    loop {
        if let Some(socket) = sockets.next() {
            attempts.spawn(handshake(socket, host.to_owned(), tls.clone()));
        }
        match timeout(HEAD_START, attempts.join_next()).await {
            Ok(None) => return Err(reason),
            Ok(Some(Ok(Ok(stream)))) => return Ok(stream),
            // A refused key says more than a closed port does.
            Ok(Some(Ok(Err(why)))) if reason.starts_with("unreachable") => reason = why,
            _ => {}
        }
    }
}

async fn handshake(socket: SocketAddr, host: String, tls: TlsConnector) -> Dialled {
    let tcp = TcpStream::connect(socket).await.map_err(unreachable)?;
    tcp.set_nodelay(true).map_err(unreachable)?;
    // The name only guides proxies that route by it. The pinned key is what is verified.
    let name = ServerName::try_from(host).unwrap_or(socket.ip().into());
    let refused = |cause| tls::describe(&cause);
    let mut stream = tls.connect(name, tls::socket(tcp)).await.map_err(refused)?;
    // In TLS 1.3 a refusal of our key arrives after the handshake, in place of the worker's first
    // bytes. Writing first could lose that reason to a connection reset.
    if let Ok(Err(cause)) = timeout(Duration::from_secs(1), stream.fill_buf()).await {
        return Err(refused(cause));
    }
    stream.get_mut().1.set_buffer_limit(Some(tls::BUFFER_BYTES));
    Ok(stream)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::carrier::grpc::{Cluster, WorkerConfig, init};

    #[test]
    fn a_silent_address_does_not_hide_the_next() {
        let (folder, silent) =
            (tempfile::tempdir().unwrap(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
        init(folder.path(), &[silent.local_addr().unwrap().into()]).unwrap();
        let config = WorkerConfig::open(folder.path().join("worker-0.toml")).unwrap();
        let worker = config.with_listen("127.0.0.1:0".parse().unwrap()).serve(drop).unwrap();
        let cluster = Cluster::open(folder.path().join("client.toml")).unwrap();

        let (sockets, tls) = (
            vec![silent.local_addr().unwrap(), worker.address()],
            cluster.links()[0].connector().unwrap(),
        );
        let race = async { timeout(CONNECT_TIME, race(sockets, "localhost", &tls)).await };
        let stream = cluster.runtime().unwrap().block_on(race).unwrap().unwrap();
        assert_eq!(stream.get_ref().0.get_ref().peer_addr().unwrap(), worker.address());
    }
}
