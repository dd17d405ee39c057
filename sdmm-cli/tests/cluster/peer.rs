//! The wire protocol written afresh on bare HTTP/2, so that tests can break its rules and so that
//! a change to the format shows.

use std::error::Error;
use std::net::SocketAddr;
use std::sync::{Arc, LazyLock};

use h2::{RecvStream, SendStream};
use prost::Message;
use prost::bytes::Bytes;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use tokio::net::TcpStream;
use tokio::runtime::Runtime;
use tokio_rustls::TlsConnector;
use toml::Table;

use crate::process::DEADLINE;

pub(crate) static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

#[derive(Clone, prost::Message)]
pub(crate) struct Task {
    #[prost(string, repeated, tag = "1")]
    pub(crate) primes: Vec<String>,
    #[prost(uint64, tag = "2")]
    pub(crate) rows: u64,
    #[prost(uint64, tag = "3")]
    pub(crate) inner: u64,
    #[prost(uint64, tag = "4")]
    pub(crate) cols: u64,
}

/// A request or a response. `Accepted` is empty, and so reads as a task with no fields.
#[derive(Clone, prost::Message)]
pub(crate) struct Part {
    #[prost(message, optional, tag = "1")]
    pub(crate) head: Option<Task>,
    #[prost(bytes = "vec", optional, tag = "2")]
    pub(crate) chunk: Option<Vec<u8>>,
}

/// A message with gRPC's length prefix.
pub(crate) fn frame(message: &[u8]) -> Bytes {
    [&[0], &(message.len() as u32).to_be_bytes()[..], message].concat().into()
}

pub(crate) fn head(task: Task) -> Bytes {
    frame(&Part { head: Some(task), chunk: None }.encode_to_vec())
}

pub(crate) fn raw_chunk(bytes: Vec<u8>) -> Bytes {
    frame(&Part { head: None, chunk: Some(bytes) }.encode_to_vec())
}

pub(crate) fn chunk(words: &[u64]) -> Bytes {
    raw_chunk(words.iter().flat_map(|word| word.to_le_bytes()).collect())
}

/// The messages of one direction of a call.
pub(crate) struct Messages {
    body: RecvStream,
    buffer: Vec<u8>,
}

impl Messages {
    pub(crate) fn new(body: RecvStream) -> Self {
        Self { body, buffer: Vec::new() }
    }

    pub(crate) async fn next(&mut self) -> Option<Vec<u8>> {
        loop {
            if let Some(([0, length @ ..], rest)) = self.buffer.split_first_chunk::<5>()
                && let Some(message) = rest.get(..u32::from_be_bytes(*length) as usize)
            {
                let message = message.to_vec();
                self.buffer.drain(..5 + message.len());
                return Some(message);
            }
            let data = self.body.data().await?.ok()?;
            self.body.flow_control().release_capacity(data.len()).ok()?;
            self.buffer.extend_from_slice(&data);
        }
    }

    /// The words of all remaining chunks.
    pub(crate) async fn words(&mut self) -> Vec<u64> {
        let mut words = Vec::new();
        while let Some(message) = self.next().await {
            let chunk = Part::decode(&*message).unwrap().chunk.unwrap_or_default();
            words.extend(chunk.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word)));
        }
        words
    }
}

/// The one that the product is built with.
#[allow(deprecated)]
pub(crate) fn provider() -> Arc<rustls::crypto::CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

fn certificate(file: &Table) -> CertificateDer<'static> {
    CertificateDer::from_pem_slice(file["certificate"].as_str().unwrap().as_bytes()).unwrap()
}

/// Shows the file's certificate and signs with its key, whether or not they belong together.
pub(crate) fn credentials(file: &Table) -> Arc<SingleCertAndKey> {
    let key = PrivateKeyDer::from_pem_slice(file["key"].as_str().unwrap().as_bytes()).unwrap();
    let key = rustls::crypto::ring::sign::any_ecdsa_type(&key).unwrap();
    Arc::new(CertifiedKey::new(vec![certificate(file)], key).into())
}

fn wait<T>(future: impl Future<Output = T>) -> T {
    RUNTIME.block_on(async { tokio::time::timeout(DEADLINE, future).await.unwrap() })
}

/// A call to a worker, on a connection of its own.
pub(crate) struct Call {
    requests: SendStream<Bytes>,
    responses: Messages,
}

impl Call {
    pub(crate) const MULTIPLY: &str = "sdmm.worker.v1.Worker/Multiply";
    pub(crate) const HEALTH: &str = "grpc.health.v1.Health/Check";

    /// Connects as ordinary TLS software would, trusting the certificate in the worker's file.
    pub(crate) fn open(
        address: SocketAddr,
        worker: &Table,
        own: Option<&Table>,
        method: &str,
        first: Bytes,
    ) -> Result<Self, Box<dyn Error>> {
        let mut roots = rustls::RootCertStore::empty();
        roots.add(certificate(worker))?;
        let config = rustls::ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()?
            .with_root_certificates(roots);
        let mut config = match own {
            Some(file) => config.with_client_cert_resolver(credentials(file)),
            None => config.with_no_client_auth(),
        };
        config.alpn_protocols = vec![b"h2".to_vec()];
        wait(async {
            let tcp = TcpStream::connect(address).await?;
            let tls = TlsConnector::from(Arc::new(config)).connect("sdmm".try_into()?, tcp).await?;
            let (client, driver) = h2::client::handshake(tls).await?;
            tokio::spawn(driver);
            let request = http::Request::post(format!("https://sdmm/{method}"))
                .header("content-type", "application/grpc")
                .header("te", "trailers");
            let (response, mut requests) =
                client.ready().await?.send_request(request.body(())?, false)?;
            requests.send_data(first, method == Self::HEALTH)?;
            Ok(Self { requests, responses: Messages::new(response.await?.into_body()) })
        })
    }

    /// Sends messages. A worker that has given up no longer takes them, which `status` shows.
    pub(crate) fn send(&mut self, messages: Bytes, is_last: bool) {
        let _ = self.requests.send_data(messages, is_last);
    }

    pub(crate) fn cancel(&mut self) {
        self.requests.send_reset(h2::Reason::CANCEL);
    }

    pub(crate) fn next(&mut self) -> Option<Vec<u8>> {
        wait(self.responses.next())
    }

    pub(crate) fn words(&mut self) -> Vec<u64> {
        wait(self.responses.words())
    }

    /// The gRPC status code that ends the call.
    pub(crate) fn status(&mut self) -> u32 {
        self.words();
        let trailers = wait(self.responses.body.trailers()).unwrap().unwrap();
        trailers["grpc-status"].to_str().unwrap().parse().unwrap()
    }
}
